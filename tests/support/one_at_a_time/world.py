"""The order of events, and the births and deaths in them."""

from dataclasses import dataclass, field

from ecolang.josh.program.expressions import Time
from ecolang.josh.program.types import Kind
from tests.support.one_at_a_time.handling import Handling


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
    def __init__(self, program, simulation, layers=None):
        """`layers` has the numbers of each layer by year and cell, as its file holds them."""
        self.layers = layers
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
