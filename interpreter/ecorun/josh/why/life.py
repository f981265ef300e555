"""An agent's life story: its birth, its changes of state, and what removed it."""

from typing import NamedTuple

from ecolang.core.source import Span
from ecolang.josh.program.expressions import Create
from ecolang.josh.program.model import DEFAULT_STATE, STATE
from ecolang.josh.program.walk import nodes_of
from ecorun.josh.engine.inspection.snapshots import Snapshot
from ecorun.josh.engine.inspection.values import Individual
from ecorun.josh.replay import Replay
from ecorun.josh.why.tree import calls_of


class Milestone(NamedTuple):
    kind: str
    """`born`, `state` or `removed`."""
    step: int | None
    event: str
    text: str
    path: str | None
    line: int | None


class Biographer:
    """Watches for one agent as the events of a run go by."""

    def __init__(self, replay: Replay, agent_id: int, start: int = 0) -> None:
        """`start` is a position no later than the agent's birth."""
        self.who: Individual | None = None
        self.born_at: int | None = None
        self.removed_at: int | None = None
        self._replay, self._id, self._next = replay, agent_id, start
        self._maker = ""
        self._states: list[tuple[int, str]] = []

    def see(self, position: int, snapshot: Snapshot) -> None:
        if position != self._next or self.removed_at is not None:
            return
        self._next += 1
        if self.who is None and snapshot.state.next_ids[0] <= self._id:
            return
        ref = snapshot.find(self.who) if self.who else snapshot.agent(self._id)
        assert ref is not None
        if self.who is None:
            self.who, self.born_at = snapshot.individual(ref), position
            self._maker = snapshot.birthplace(ref)
        state = str(snapshot.read(ref, STATE))
        if state != (self._states[-1][1] if self._states else DEFAULT_STATE):
            self._states.append((position, state))
        if not snapshot.is_alive(ref):
            self.removed_at = position

    def follow_to(self, end: int) -> None:
        """Sees every event up to a position, or until the agent is removed."""
        if self._next > end or self.removed_at is not None:
            return
        for position, recording in self._replay.timeline.scan(self._next):
            self.see(position, recording.snapshot())
            if position >= end or self.removed_at is not None:
                return

    def story(self) -> list[Milestone]:
        self.follow_to(self._replay.timeline.end)
        if self.who is None or self.born_at is None:
            return []
        story = [self._birth(self.born_at)]
        for position, state in self._states:
            span = self._setter(position, self.who, STATE)
            verb = "began in" if position == self.born_at else "entered"
            story.append(self._milestone("state", position, f'{verb} the state "{state}"', span))
        if self.removed_at is not None:
            story.append(self._removal(self.removed_at, self.who))
        return story

    def _birth(self, position: int) -> Milestone:
        assert self.who is not None
        for entity in self._replay.entities.values():
            for attribute in entity.attributes.values():
                for handler in attribute.all_handlers:
                    if handler.name == self._maker:
                        creates = [
                            node
                            for node in nodes_of(handler.statements)
                            if isinstance(node, Create) and self.who.entity in node.type.species
                        ]
                        span = handler.place(creates[0]) if len(creates) == 1 else handler.span
                        text = f"was made by the handler of `{attribute.name}`"
                        return self._milestone("born", position, text, span)
        return self._milestone("born", position, "was made", None)

    def _removal(self, position: int, who: Individual) -> Milestone:
        recording = self._replay.timeline.record(position)
        assert recording is not None
        snapshot = recording.snapshot()
        ref = snapshot.find(who)
        assert ref is not None
        for holder, attribute in snapshot.prior_holders(ref):
            individual = snapshot.individual(holder)
            name = self._replay.title(individual)
            if not snapshot.is_alive(holder):
                text = f"was removed along with {name}, which held it"
                return self._milestone("removed", position, text, None)
            text = f"was removed, since `{attribute}` of {name} no longer held it"
            span = self._setter(position, individual, attribute)
            return self._milestone("removed", position, text, span)
        return self._milestone("removed", position, "was removed: no attribute kept it", None)

    def _setter(self, position: int, who: Individual, attribute: str) -> Span | None:
        """Finds the handler that gave an attribute its last value in the event at a position."""
        _, calls = calls_of(self._replay, position, {who})
        fired = [call for call in calls if call.attribute == attribute and call.fired]
        return fired[-1].handler.span if fired else None

    def _milestone(self, kind: str, position: int, text: str, span: Span | None) -> Milestone:
        step, event = self._replay.plan.moment(position)
        place = (span.path, self._replay.line(span)) if span else (None, None)
        return Milestone(kind, step, event, text, *place)
