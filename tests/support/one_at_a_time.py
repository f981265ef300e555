"""A slow, plain reading of Josh's rules: one entity at a time, on demand, with no arrays.

It shares no code with the engine. It draws nothing, so it runs only models that leave nothing to
chance.
"""

import math
import operator
from dataclasses import dataclass, field

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Curve, Time, Trait, Whom
from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Kind, Shape

NAN = math.nan


class FaultError(Exception):
    pass


@dataclass(eq=False)
class Thing:
    entity: object
    cell: int
    origin: str | None = None
    event: "Event | None" = None
    gone: bool = False
    at_step_start: dict = field(default_factory=dict)

    def __post_init__(self):
        attributes = self.entity.attributes.values()
        self.now = {a.name: [] for a in attributes if a.type.kind is Kind.ENTITY}
        self.now["state"] = "default"
        self.before = self.now


@dataclass(eq=False)
class Event:
    name: str
    outer: "Event | None" = None
    members: list = field(default_factory=list)
    begun: set = field(default_factory=set)

    def add(self, thing):
        thing.before, thing.now, thing.event = thing.now, dict(thing.now), self
        self.members.append(thing)


class Reference:
    def __init__(self, program, simulation):
        self.program, self.simulation, self.grid = program, simulation, simulation.grid
        self.count, self.started = 0, False
        self.meta = Thing(program.entities[simulation.entity], 0)
        self.patches, self.agents = [], []

    def steps(self):
        """For each step, the exports of each patch."""
        self.happen("setup", [self.meta])
        self.happen("init", [self.meta])
        self.patches = [self.patch(cell) for cell in range(self.grid.columns * self.grid.rows)]
        for name in ("setup", "init"):
            self.happen(name, self.patches + self.agents)
        self.started = True
        for count in range(self.simulation.last_step - self.simulation.first_step + 1):
            self.count = count
            self.forget_the_gone()
            for name in self.simulation.events:
                self.happen(name, self.everyone())
            yield [
                {name[7:]: patch.now.get(name) for name in exports(patch.entity)}
                for patch in self.patches
            ]

    def everyone(self):
        return [self.meta, *self.patches, *(agent for agent in self.agents if not agent.gone)]

    def forget_the_gone(self):
        self.agents = [agent for agent in self.agents if not agent.gone]
        for thing in self.everyone():
            for name, attribute in thing.entity.attributes.items():
                if attribute.type.kind is Kind.ENTITY:
                    thing.now[name] = [other for other in thing.now[name] if not other.gone]
            thing.at_step_start = dict(thing.now)

    def patch(self, cell):
        for entity in self.program.entities.values():
            thing = Thing(entity, cell)
            if entity.location and Handling(self, thing).run(entity.location.statements):
                return thing
        return Thing(self.program.entities[self.simulation.default_patch], cell)

    def happen(self, name, things):
        self.work_through(Event(name), things)
        self.remove_unheld([self.meta, *self.patches], self.agents, None)

    def work_through(self, event, things):
        for thing in things:
            event.add(thing)
        for thing in event.members:  # It grows as agents are born.
            for name in thing.entity.attributes:
                self.work_out(thing, name)
        for thing in event.members:
            thing.before, thing.event = thing.now, None
        return event.members

    def remove_unheld(self, holders, agents, outer):
        held, queue = set(), list(holders)
        for holder in queue:
            for name, attribute in holder.entity.attributes.items():
                if attribute.type.kind is Kind.ENTITY and not attribute.type.seen_afar:
                    queue += [other for other in holder.now[name] if other not in held]
                    held.update(holder.now[name])
        going = [agent for agent in agents if not agent.gone and agent not in held]
        for agent in self.work_through(Event("remove", outer), going):
            agent.gone = True

    def work_out(self, thing, name):
        event = thing.event
        if (thing, name) in event.begun or name not in thing.entity.attributes:
            return
        event.begun.add((thing, name))
        attribute = thing.entity.attributes[name]
        handlers = attribute.handlers.get(event.name, ())
        own = [h for h in handlers if h.origin == thing.origin]
        for handler in own or [h for h in handlers if h.origin is None]:
            if handler.state is None or handler.state == self.state_of(thing, name):
                value = Handling(self, thing, attribute.type).run(handler.statements)
                if value is not None:
                    thing.now[name] = value

    def state_of(self, thing, asking):
        if thing.event.name != "init" or asking == "state":
            return thing.before["state"]
        self.work_out(thing, "state")
        return thing.now["state"]

    def values(self, reader, thing, name, time):
        """The attributes of `thing` as `reader` sees them."""
        if time is Time.STEP_START:
            return thing.at_step_start
        if time is Time.PRIOR:
            return thing.before
        if time is Time.CURRENT and thing.event:
            if thing.event is not reader.event and reader.event.name not in ("setup", "init"):
                return thing.before
            self.work_out(thing, name)
        return thing.now

    def create(self, parent, species, origin):
        present = parent.event
        family = [Thing(self.program.entities[species], parent.cell, origin)]
        self.agents += family
        events = ["setup", "init", *self.simulation.events]
        for name in events[: events.index(present.name)]:
            family = self.work_through(Event(name, present), family)
            self.remove_unheld(family[:1], family[1:], present)
            family = [member for member in family if not member.gone]
        for member in family:
            present.add(member)
        return family[0]


def exports(entity):
    return [name for name in entity.attributes if name.startswith("export.")]


class Handling:
    """One handler, run for one entity. Collections are lists."""

    def __init__(self, world, thing, result=None):
        self.world, self.thing, self.result = world, thing, result
        self.constants, self.input = {}, None

    def run(self, statements, result=None):
        for statement in statements:
            if isinstance(statement, ir.Let):
                self.constants[statement.slot] = self.of(statement.value)
            elif isinstance(statement, ir.Return):
                return self.as_type(statement.value, result or self.result)
            else:
                holding = (i for i, test in enumerate(statement.conditions) if self.of(test))
                index = next(holding, len(statement.conditions))
                body = statement.bodies[index] if index < len(statement.bodies) else ()
                if (value := self.run(body, result)) is not None:
                    return value
        return None

    def as_type(self, node, wanted):
        value = self.of(node)
        if node.type.seen_afar and not wanted.seen_afar:
            return [thing for thing in value if not thing.gone]
        return value

    def of(self, node):
        return getattr(self, f"on_{type(node).__name__.lower()}")(node)

    def each(self, function, *nodes):
        values = [self.of(node) for node in nodes]
        sizes = {len(value) for value in values if isinstance(value, list)}
        if not sizes:
            return function(*values)
        (size,) = sizes
        columns = [value if isinstance(value, list) else [value] * size for value in values]
        return [function(*row) for row in zip(*columns, strict=True)]

    def on_literal(self, node):
        return node.value

    def on_local(self, node):
        return self.constants[node.slot]

    def on_input(self, _):
        return self.input

    def convert(self, formula, number):
        inner = Handling(self.world, self.thing)
        inner.input = number
        return inner.of(formula)

    def on_convert(self, node):
        return self.each(lambda number: self.convert(node.formula, number), node.value)

    def on_entities(self, node):
        if node.whom is Whom.PATCHES:
            return [p for p in self.world.patches if p.entity.name in node.type.species]
        if node.whom is Whom.HERE:
            return self.world.patches[self.thing.cell]
        return self.thing if node.whom is Whom.SELF else self.world.meta

    def on_read(self, node):
        of, found = self.of(node.of), []
        for thing in of if isinstance(of, list) else [of]:
            values = self.world.values(self.thing, thing, node.attribute, node.time)
            if node.attribute not in values:
                if node.time is Time.STEP_START:
                    continue
                raise FaultError(f"{node.attribute} is not set")
            value, formula = values[node.attribute], node.conversions.get(thing.entity.name)
            members = value if isinstance(value, list) else [value]
            found += [self.convert(formula, m) for m in members] if formula else members
        return found[0] if node.type.shape is Shape.ONE else found

    def on_builtin(self, node):
        world, grid = self.world, self.world.grid
        traits = {
            Trait.X: lambda thing: grid.x + (thing.cell % grid.columns + 0.5) * grid.pitch,
            Trait.Y: lambda thing: grid.y + (thing.cell // grid.columns + 0.5) * grid.pitch,
            Trait.WEIGHT: lambda _: 1.0,
            Trait.STEP_COUNT: lambda _: float(world.count),
            Trait.YEAR: lambda _: float(world.simulation.first_step + world.count),
        }
        return self.each(traits[node.trait], node.of)

    def on_within(self, node):
        grid = self.world.grid
        radius = self.of(node.radius) / (1 if node.in_cells else grid.size)
        if radius < 0:
            raise FaultError("negative radius")
        y, x = divmod(self.thing.cell, grid.columns)

        def reaches(cell):
            j, i = divmod(cell, grid.columns)
            return math.hypot(max(abs(i - x) - 0.5, 0), max(abs(j - y) - 0.5, 0)) <= radius + 1e-9

        patches = self.world.patches if self.world.started else []
        return [p for p in patches if p.entity.name in node.type.species and reaches(p.cell)]

    def on_unary(self, node):
        return self.each(UNARY[node.operator], node.operand)

    def on_binary(self, node):
        if node.type.shape is Shape.ONE and node.operator == "and":
            return self.of(node.left) and self.of(node.right)
        if node.type.shape is Shape.ONE and node.operator == "or":
            return self.of(node.left) or self.of(node.right)
        return self.each(BINARY[node.operator], node.left, node.right)

    def on_combine(self, node):
        left = self.as_type(node.left, node.type)
        if node.operator == "without":
            right = self.of(node.right)
            return [thing for thing in dict.fromkeys(left) if thing not in right]
        both = left + self.as_type(node.right, node.type)
        return list(dict.fromkeys(both)) if node.operator == "union" else both

    def on_limit(self, node):
        def limit(value, *bounds):
            if any(map(math.isnan, (value, *bounds))):
                return NAN
            value = max(value, bounds[0]) if node.low else value
            return min(value, bounds[-1]) if node.high else value

        return self.each(limit, node.value, *filter(None, (node.low, node.high)))

    def on_map(self, node):
        def mapped(x, a, b, c, d):
            return c + CURVES[node.curve](divide(x - a, b - a)) * (d - c)

        ends = (node.from_low, node.from_high, node.to_low, node.to_high)
        return self.each(mapped, node.value, *ends)

    def on_choose(self, node):
        for condition, value in zip(node.conditions, node.values, strict=False):
            if self.of(condition):
                return self.as_type(value, node.type)
        return self.as_type(node.values[-1], node.type)

    def on_point(self, node):
        return self.of(node.latitude), self.of(node.longitude)

    def on_box(self, node):
        return [self.of(node.value)]

    def on_reduce(self, node):
        members = self.of(node.source)
        if node.function == "count":
            return float(len(members))
        if node.function == "sum":
            return math.fsum(members)
        if not members or any(map(math.isnan, members)):
            return NAN
        mean = math.fsum(members) / len(members)
        squares = math.fsum((member - mean) ** 2 for member in members)
        spread = math.sqrt(squares / max(len(members) - 1, 1))
        return {"mean": mean, "std": spread, "min": min(members), "max": max(members)}[
            node.function
        ]

    def on_filter(self, node):
        members = self.constants[node.slot] = self.of(node.subject)
        wanted = self.of(node.condition)
        if not isinstance(wanted, list):
            return members if wanted else []
        if len(wanted) != len(members):
            raise FaultError("the condition is about another collection")
        return [member for member, keep in zip(members, wanted, strict=True) if keep]

    def on_create(self, node):
        count, (species,) = self.of(node.count), node.type.species
        assert self.world.program.entities[species].kind is EntityKind.AGENT
        count = 0 if math.isnan(count) else int(count + 1e-12)
        return [self.world.create(self.thing, species, node.origin) for _ in range(count)]

    def on_block(self, node):
        return self.run(node.statements, node.type)


def divide(a, b):
    if b == 0:
        raise FaultError("division by zero")
    return a / b


def logarithm(function):
    def checked(number):
        if number <= 0:
            raise FaultError("no logarithm")
        return function(number)

    return checked


def whole(function):
    return lambda number: number if math.isnan(number) else float(function(number))


def equal(a, b):
    return math.isclose(a, b, rel_tol=1e-12, abs_tol=1e-12) if isinstance(a, float) else a == b


def logistic(x):
    return 1 / (1 + math.exp(min(x, 700)))


UNARY = {
    "-": operator.neg,
    "abs": abs,
    "ln": logarithm(math.log),
    "log10": logarithm(math.log10),
    "floor": whole(math.floor),
    "ceil": whole(math.ceil),
    "round": whole(lambda x: math.copysign(math.floor(abs(x) + 0.5), x)),
    "truth": lambda number: abs(number) > 0,
    "number": float,
}
BINARY = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": divide,
    "^": math.pow,
    "==": equal,
    "!=": lambda a, b: a == a and b == b and not equal(a, b),
    "<": lambda a, b: a < b and not equal(a, b),
    ">": lambda a, b: a > b and not equal(a, b),
    "<=": lambda a, b: a < b or equal(a, b),
    ">=": lambda a, b: a > b or equal(a, b),
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "join": operator.add,
}
CURVES = {
    Curve.LINEAR: lambda t: t,
    Curve.PEAK: lambda t: 1 - (2 * t - 1) ** 2,
    Curve.TROUGH: lambda t: (2 * t - 1) ** 2,
    Curve.RISING: lambda t: logistic(6 - 12 * t),
    Curve.FALLING: lambda t: logistic(12 * t - 6),
}
