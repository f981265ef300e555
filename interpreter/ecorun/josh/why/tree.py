"""Grows the tree of an explanation, by replaying the events in which its values were set."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ecolang.josh.program.model import STATE
from ecorun.josh.engine.inspection.recording import Evaluation
from ecorun.josh.engine.inspection.snapshots import Snapshot, find
from ecorun.josh.engine.inspection.values import Individual, Ref
from ecorun.josh.engine.state import stamps
from ecorun.josh.replay import Replay
from ecorun.josh.why.inputs import Inputs, attribute_node, is_lost
from ecorun.josh.why.nodes import Condition, Node, Origin, Setter
from ecorun.josh.wording import moment_in_words

_MOST_NODES = 5_000


def root_node(replay: Replay, snapshot: Snapshot, ref: Ref, attribute: str, name: str) -> Node:
    """Makes the node of an attribute as a snapshot has it. Raises UnsetError."""
    who, value = snapshot.individual(ref), snapshot.read(ref, attribute)
    node = attribute_node(replay, name, who, attribute, value, snapshot.stamp(ref, attribute))
    if is_lost(value) and (lost := snapshot.stamp(ref, attribute, stamps.LOST)):
        node.lost = Setter(who, attribute, lost)
    return node


def grow(replay: Replay, root: Node, depth: int) -> None:
    """Finds inputs down to a depth, a level at a time, since one replay serves many nodes."""
    level, count = [root], 0
    for remaining in range(depth, -1, -1):
        count += len(level)
        is_last = not remaining or count > _MOST_NODES
        open_nodes(replay, [node for node in level if not (is_last and _locate(replay, node))])
        if is_last:
            break
        level = [inner for node in level for inner in node.inputs]
    for node in level:
        node.is_cut, node.inputs = bool(node.inputs or node.setter), []


def open_nodes(replay: Replay, nodes: Iterable[Node]) -> None:
    """Finds the handler, the conditions and the inputs of each node that has a setter."""
    by_position: dict[int, list[Node]] = defaultdict(list)
    for node in nodes:
        if node.setter and node.lost and node.lost.stamp.position < node.setter.stamp.position:
            _skip_to_loss(replay, node, node.setter, node.lost)
        if node.setter:
            by_position[node.setter.stamp.position].append(node)
    for position, waiting in sorted(by_position.items()):
        followed = {node.setter.who for node in waiting if node.setter}
        snapshot, calls = calls_of(replay, position, followed)
        for node in waiting:
            _open(replay, snapshot, position, node, calls)


def calls_of(
    replay: Replay, position: int, followed: set[Individual]
) -> tuple[Snapshot, list[Evaluation]]:
    """Replays an event, and returns every call of a handler for the followed entities."""
    run = replay.timeline.before(position)
    assert run is not None
    refs = [find(run.state, who) for who in followed]
    if None in refs:  # Some are born in this event, and have no rows until it has run.
        first = replay.timeline.record(position)
        assert first is not None
        refs = list(map(first.snapshot().find, followed))
    recording = replay.timeline.record(position, list(filter(None, refs)))
    assert recording is not None
    return recording.snapshot(), recording.evaluations


def _skip_to_loss(replay: Replay, node: Node, setter: Setter, lost: Setter) -> None:
    """Dates a missing or infinite value by when it became so, and skips the steps since."""
    last = moment_in_words(node.step, setter.stamp.event)
    node.step, node.event = replay.plan.moment(lost.stamp.position).step, lost.stamp.event
    node.notes.append(f"it has had no finite value since then, and was last set {last}")
    node.setter, node.lost = lost, None


def _locate(replay: Replay, node: Node) -> bool:
    """Gives a node its line without a replay, if only one handler can have set it."""
    if node.setter is None:
        return True
    who, attribute, stamp, _ = node.setter
    handlers = replay.entities[who.entity].attributes[attribute].handlers[stamp.event]
    if len(handlers) == 1:
        span = handlers[0].span
        node.path, node.line, node.source = span.path, replay.line(span), replay.text(span)
    return len(handlers) == 1


def _open(
    replay: Replay, snapshot: Snapshot, position: int, node: Node, every: Sequence[Evaluation]
) -> None:
    assert node.setter is not None
    (who, attribute, stamp, before), node.setter = node.setter, None
    wanted = (snapshot.find(who), attribute, stamp.event)
    calls = [call for call in every if (call.ref, call.attribute, call.event) == wanted]
    if before:
        calls = calls[: [call.handler.name for call in calls].index(before)]
    decisive = [index for index, call in enumerate(calls) if call.fired or call.faulted]
    if not decisive:
        node.notes.append("the run stopped before any handler gave it a value")
        return
    handler = calls[decisive[-1]].handler
    span = handler.span
    node.path, node.line, node.source = span.path, replay.line(span), replay.text(span)
    if handler.state:
        node.conditions.append(Condition(f'{STATE} == "{handler.state}"', True, node.line))
    # Later handlers would have won, so the conditions that held them back are reasons too.
    for index, call in enumerate(calls[decisive[-1] :], decisive[-1]):
        inputs = Inputs(replay, snapshot, position, call, so_far=decisive[0] < index)
        node.conditions += inputs.conditions()
        known = {each.name for each in node.inputs if each.origin is not Origin.DRAW}
        node.inputs += (each for each in inputs.nodes() if each.name not in known)
    for each in node.inputs:
        if each.setter and each.step != node.step and not each.name.startswith("prior."):
            each.notes += ["no handler has changed it since"] * (each.event != "setup")
