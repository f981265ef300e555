"""What the debugger shows of one entity at one event: its attributes, and expressions."""

from collections.abc import Iterator, Sequence
from functools import partial

from ecolang.core.source import Span
from ecolang.josh.inference.values import species_name
from ecolang.josh.probes import ExpressionError
from ecolang.josh.program.model import EntityKind
from ecolang.josh.simulation_keys import is_setting
from ecorun.debugging import DebugError, Frame, Variable
from ecorun.josh.engine.inspection.snapshots import Snapshot, UnsetError
from ecorun.josh.engine.inspection.values import Individual, Members, Ref, Seen
from ecorun.josh.replay import Replay
from ecorun.josh.wording import in_words


class View:
    def __init__(self, replay: Replay, snapshot: Snapshot, ref: Ref) -> None:
        self._replay = replay
        self._snapshot = snapshot
        self._ref = ref
        self.who = snapshot.individual(ref)

    def frame(self, name: str, span: Span) -> Frame:
        scopes = [
            Variable(title, "", partial(self._attributes, ref)) for title, ref in self._outwards()
        ]
        return Frame(name, span, scopes, self.evaluate)

    def evaluate(self, text: str) -> Variable:
        try:
            value, probe = self._replay.evaluate(self._snapshot, self._ref, text)
        except ExpressionError as error:
            raise DebugError(str(error)) from error
        return self._variable(text, value, probe.unit)

    def _outwards(self) -> Iterator[tuple[str, Ref]]:
        """The entity itself, then its patch and the simulation.

        An editor remembers by its title whether a scope is open, so titles name no individual.
        """
        kind, title = self._replay.entities[self._ref.entity].kind, species_name(self._ref.entity)
        if kind is EntityKind.AGENT:
            yield title, self._ref
        has_cell = kind in (EntityKind.PATCH, EntityKind.AGENT)
        if has_cell and (patch := self._snapshot.patch(self.who.cell)):
            yield "Patch", patch
        if kind is EntityKind.EXTERNAL:
            yield title, self._ref
        if simulation := self._snapshot.find(Individual(self._replay.job.simulation.entity)):
            yield "Simulation", simulation

    def _attributes(self, ref: Ref, _: range, prior: bool = False) -> Sequence[Variable]:
        entity, found = self._replay.entities[ref.entity], []
        for name, attribute in entity.attributes.items():
            if entity.kind is EntityKind.SIMULATION and is_setting(name):
                continue
            try:
                found.append(
                    self._variable(
                        name, self._snapshot.read(ref, name, prior), attribute.shown_unit
                    )
                )
            except UnsetError:
                found.append(Variable(name, "not set yet"))
        if prior:
            return found
        earlier = Variable("prior", "before this event", partial(self._attributes, ref, prior=True))
        clock = ["meta.year", "meta.stepCount"] if entity.kind is EntityKind.SIMULATION else []
        return [*found, *map(self.evaluate, clock), *([earlier] if found else [])]

    def _variable(self, name: str, value: Seen, unit: str) -> Variable:
        if isinstance(value, Ref):
            title = self._replay.title(self._snapshot.individual(value))
            return Variable(name, title, partial(self._attributes, value))
        if isinstance(value, Members) and len(value):

            def members(page: range) -> list[Variable]:
                return [self._variable(str(index), value[index], unit) for index in page]

            return Variable(name, in_words(value, unit), members, len(value))
        return Variable(name, in_words(value, unit))
