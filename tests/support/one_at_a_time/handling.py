"""The value of each kind of expression."""

import math
import statistics

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Time, Trait, Whom
from ecolang.josh.program.layer_reads import When
from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Shape
from tests.support.one_at_a_time.arithmetic import (
    BINARY,
    CERTAIN_DRAWS,
    CURVES,
    FUNCTIONS,
    NAN,
    UNARY,
    FaultError,
    divide,
    quantile,
)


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
            Trait.FOUNDER: lambda _: not world.started,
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

    def on_call(self, node):
        return self.each(FUNCTIONS[node.function], *node.arguments)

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

    def on_draweach(self, node):
        return self.each(CERTAIN_DRAWS[node.family], *node.parameters)

    def on_layerread(self, node):
        """The first step reads the year before if there is one, and otherwise its own."""
        by_year, year = self.world.layers[node.layer], self.world.simulation.first_step
        year += self.world.count
        if node.when is When.PRIOR and (self.world.count or year - 1 in by_year):
            year -= 1
        return by_year[year][self.thing.cell]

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
        if node.function == "mode":
            return min(statistics.multimode(members))
        if node.function in ("median", "quantile"):
            return quantile(members, self.of(node.arguments[0]) if node.arguments else 0.5)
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
