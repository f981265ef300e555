"""Answers a question about a run: finds the value that is meant, and explains it."""

import math
from collections.abc import Callable
from contextlib import closing
from typing import Any, NamedTuple

from ecolang.core.suggest import nearest
from ecolang.josh.probes import ExpressionError
from ecolang.josh.program.expressions import Read
from ecolang.josh.program.model import EXPORT, EntityKind
from ecolang.josh.program.walk import nodes_of
from ecorun.checking import CheckedModel
from ecorun.job import RunOptions, UsageError
from ecorun.josh.engine.inspection.snapshots import Snapshot, UnsetError
from ecorun.josh.engine.inspection.values import Ref
from ecorun.josh.engine.run import Run
from ecorun.josh.engine.state.stamps import Stamp
from ecorun.josh.replay import Replay
from ecorun.josh.why.inputs import attribute_node
from ecorun.josh.why.life import Biographer, Milestone
from ecorun.josh.why.nodes import Node
from ecorun.josh.why.tree import calls_of, grow, root_node
from ecorun.josh.wording import moment_in_words

_MEMORY = 96 * 2**20
"""The bytes that checkpoints may take, so that a long run needs no more than a short one."""


class Question(NamedTuple):
    name: str
    step: int | None = None
    cell: tuple[int, int] | None = None
    agent: int | None = None
    first: str | None = None
    depth: int = 3


class Answer(NamedTuple):
    root: Node
    life: list[Milestone]
    remarks: list[str]
    """What was guessed about the question, and what the reader should know about the run."""
    seed: int
    replicate: int

    def as_json(self) -> dict[str, Any]:
        life = [milestone._asdict() for milestone in self.life]
        run = {"seed": self.seed, "replicate": self.replicate}
        return self.root.as_json() | run | {"remarks": self.remarks, "life": life}


class NoAnswerError(Exception):
    """The question is well put, but the run has no such value."""


def answer(
    checked: CheckedModel,
    options: RunOptions,
    question: Question,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Answer:
    """Asks about the first replicate of the options. Raises UsageError or NoAnswerError."""
    with closing(Replay(checked, options, _MEMORY)) as replay:
        return _Search(replay, question, progress).answer()


class _Search:
    def __init__(
        self, replay: Replay, question: Question, progress: Callable[[int, int], None]
    ) -> None:
        self._replay, self._question, self._timeline = replay, question, replay.timeline
        self._entities, self._attribute = _meant(replay, question.name)
        self._kind = replay.entities[self._entities[0]].kind
        self._cell = question.cell and replay.cell_at(*question.cell)
        self._remarks: list[str] = []
        self._biographer: Biographer | None = None
        steps = replay.plan.steps
        if question.step is not None and question.step not in steps:
            raise UsageError(
                f"there is no step {question.step}: they run from {steps[0]} to {steps[-1]}"
            )
        self._end = replay.last_position_of(steps[-1] if question.step is None else question.step)
        if question.agent is not None:
            if self._kind is not EntityKind.AGENT:
                raise UsageError("`--agent` goes with an agent's attribute, such as `Tree.height`")
            self._biographer = Biographer(replay, question.agent)
        self._progress = progress
        self._is_searching = True
        self._timeline.on_event = self._passed

    def answer(self) -> Answer:
        replay, question = self._replay, self._question
        position, snapshot, ref = self._first(question.first) if question.first else self._last()
        root = self._root(position, snapshot, ref)
        who = snapshot.individual(ref)
        del snapshot
        self._is_searching = False
        grow(replay, root, question.depth)
        if self._biographer is None and who.id is not None:
            self._biographer = Biographer(replay, who.id, self._timeline.birth_of(who.id))
        life = self._biographer.story() if self._biographer else []
        if replay.is_new_seed and self._timeline.has_drawn:
            self._remarks.append(
                f"No seed was given, so this is a new run, with seed {replay.job.seed}. "
                "To look into a run that you have seen, give its `--seed`."
            )
        return Answer(root, life, self._remarks, replay.job.seed, self._timeline.replicate.number)

    def _report(self, position: int) -> None:
        if self._is_searching:
            events = len(self._replay.job.simulation.events)
            self._progress(position // events, self._end // events)

    def _passed(self, run: Run) -> None:
        self._report(run.position)
        if self._biographer:
            self._biographer.see(run.position, Snapshot(run.plan, run.state))

    def _last(self) -> tuple[int, Snapshot, Ref]:
        """Finds the entity as the step ends, or as the run or the agent's life does before that."""
        if self._biographer:
            return self._last_of_agent(self._biographer)
        recording = self._timeline.record(self._end) or self._timeline.record(
            self._timeline.end - 1
        )
        assert recording is not None
        position = min(self._end, self._timeline.end - 1)
        self._note_fault(position)
        if found := self._in_trouble(position):
            return found
        snapshot = recording.snapshot()
        refs = [
            Ref(entity, int(row))
            for entity in self._entities
            for row in snapshot.living(entity, self._cell)[:1]
        ]
        if not refs:
            where = (
                "" if self._cell is None else " in cell {},{}".format(*self._question.cell or ())
            )
            raise NoAnswerError(
                f"there is no {' or '.join(self._entities)}{where} {self._when(position)}"
            )
        ref = min(refs, key=lambda each: snapshot.individual(each).cell)
        if self._kind is EntityKind.AGENT:
            self._remarks.append("This is the first such agent; `--agent ID` picks another.")
        elif (
            self._cell is None
            and self._kind is EntityKind.PATCH
            and snapshot.state.space.cell_count > 1
        ):
            self._remarks.append("This is the first cell; `--cell COLUMN,ROW` picks another.")
        return position, snapshot, ref

    def _last_of_agent(self, life: Biographer) -> tuple[int, Snapshot, Ref]:
        life.follow_to(self._end)
        position = min(self._end, self._timeline.end - 1)
        if life.who is None:
            raise NoAnswerError(
                f"no agent has the id {self._question.agent} {self._when(position)}"
            )
        if life.who.entity not in self._entities or self._cell not in (None, life.who.cell):
            raise NoAnswerError(f"the agent with that id is {self._replay.title(life.who)}")
        if life.removed_at is not None:
            position = life.removed_at
            self._remarks.append(f"It was removed {self._when(position)}; this is its last value.")
        self._note_fault(position)
        recording = self._timeline.record(position)
        assert recording is not None
        snapshot = recording.snapshot()
        ref = snapshot.find(life.who)
        assert ref is not None
        return position, snapshot, ref

    def _in_trouble(self, position: int) -> tuple[int, Snapshot, Ref] | None:
        """Finds the entity for which this attribute met a fault or a warning in this step."""
        step = self._replay.plan.moment(position).step
        for site in list(self._timeline.replicate.sites.values()):
            is_meant = site.entity in self._entities and site.attribute == self._attribute
            is_here = site.step == step or (site.step is None and self._question.step is None)
            if is_meant and is_here and self._cell in (None, site.cell):
                recording = self._timeline.record(site.position)
                assert recording is not None
                return site.position, recording.snapshot(), Ref(site.entity, site.row)
        return None

    def _first(self, condition: str) -> tuple[int, Snapshot, Ref]:
        replay, step = self._replay, self._question.step
        start = 0 if step is None else replay.last_position_of(step - 1) + 1
        try:
            for entity in self._entities:
                self._remarks += replay.condition(entity, condition).warnings
            for position, recording in self._timeline.scan(start):
                self._report(position)
                snapshot = recording.snapshot()
                if self._biographer:
                    self._biographer.see(position, snapshot)
                if ref := self._holds(snapshot, condition):
                    self._remarks.append(f"`{condition}` first holds {self._when(position)}.")
                    return self._once_set(position, snapshot, ref, condition)
                if position == self._end:
                    break
        except ExpressionError as error:
            raise UsageError(f"`--first`: {error}") from error
        fault = self._timeline.fault
        until = f" before the run stops ({fault.message})" if fault else ""
        raise NoAnswerError(f"`{condition}` never holds{until}")

    def _holds(self, snapshot: Snapshot, condition: str) -> Ref | None:
        found = []
        for entity in self._entities:
            rows = snapshot.living(entity, self._cell)
            if self._biographer:
                own = self._biographer.who and snapshot.find(self._biographer.who)
                rows = rows[rows == own.row] if own and own.entity == entity else rows[:0]
            found.append(self._replay.first_where(snapshot, entity, rows, condition))
        return min(filter(None, found), key=lambda ref: snapshot.individual(ref).cell, default=None)

    def _once_set(
        self, position: int, snapshot: Snapshot, ref: Ref, condition: str
    ) -> tuple[int, Snapshot, Ref]:
        """Goes on to the event that sets the attribute, if that comes later in the same step."""
        replay, events = self._replay, self._replay.job.simulation.events
        statements = replay.condition(ref.entity, condition).handler.statements
        read = {node.attribute for node in nodes_of(statements) if isinstance(node, Read)}
        declared = replay.entities[ref.entity].attributes.get(self._attribute)
        if self._attribute in read or declared is None:
            return position, snapshot, ref
        later = range(position + 1, math.ceil(position / len(events)) * len(events) + 1)
        if not position and not snapshot.stamp(ref, self._attribute):
            later = range(1, len(events) + 1)
        setting = [p for p in later if replay.plan.moment(p).event in declared.handlers]
        recording = self._timeline.record(setting[-1]) if setting else None
        after = recording and recording.snapshot()
        found = after and after.find(snapshot.individual(ref))
        return (setting[-1], after, found) if after and found else (position, snapshot, ref)

    def _root(self, position: int, snapshot: Snapshot, ref: Ref) -> Node:
        replay, name, who = self._replay, self._question.name, snapshot.individual(ref)
        fault = self._timeline.fault if position == self._timeline.end - 1 else None
        site = fault and self._timeline.replicate.sites.get(fault)
        if fault and site and (site.entity, site.row, site.attribute) == (*ref, self._attribute):
            _, calls = calls_of(replay, position, {who})
            event = next(c.event for c in calls if c.faulted and c.attribute == self._attribute)
            node = attribute_node(replay, name, who, self._attribute, None, Stamp(position, event))
            node.notes.append(f"it got no value: {fault.message}")
            return node
        try:
            node = root_node(replay, snapshot, ref, self._attribute, name)
        except UnsetError:
            message = f"`{name}` has no value yet for {replay.title(who)} {self._when(position)}"
            raise NoAnswerError(message) from None
        step = replay.plan.moment(position).step
        if node.setter and node.step != step and node.event != "setup":
            node.notes.append(f"no handler has changed it since, up to step {step}")
        return node

    def _note_fault(self, position: int) -> None:
        fault = self._timeline.fault
        if fault is None or position != self._timeline.end - 1:
            return
        if self._question.step not in (None, self._replay.plan.moment(position).step):
            raise NoAnswerError(f"the run stops before step {self._question.step}: {fault.message}")
        self._remarks.append(f"The run stops here: {fault.message}.")

    def _when(self, position: int) -> str:
        return moment_in_words(*self._replay.plan.moment(position))


def _meant(replay: Replay, name: str) -> tuple[list[str], str]:
    """Returns the entities that a name may be about, and the attribute. Raises UsageError."""
    known: dict[str, tuple[list[str], str]] = {}
    entities = sorted(replay.entities.values(), key=lambda each: each.kind is not EntityKind.PATCH)
    for entity in entities:
        own = entity.name.rpartition(" ")[2]
        prefixes = {EntityKind.PATCH: ["", "here."], EntityKind.SIMULATION: ["meta.", ""]}
        for attribute in entity.attributes:
            for prefix in (*prefixes.get(entity.kind, ()), f"{own}."):
                owners, _ = known.setdefault(prefix + attribute, ([], attribute))
                if not owners or replay.entities[owners[0]].kind is entity.kind:
                    owners.append(entity.name)
    if found := known.get(name) or known.get(EXPORT + name):
        return found
    near = next((each for each in known if each.endswith(f".{name}")), None) or nearest(name, known)
    advice = f"did you mean `{near}`?" if near else "name one as `water`, or as `Tree.height`"
    raise UsageError(f"the model has no attribute `{name}`; {advice}")
