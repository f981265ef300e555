"""`unset-read`: a value is read before anything can have set it.

The first step is the test, since an attribute keeps its value from then on.
"""

from collections.abc import Iterator
from enum import IntEnum

from ecolang.core.diagnostics import Code, Diagnostic, Fix, Label, Safety, Severity
from ecolang.josh.checked import Checked
from ecolang.josh.inference.record import Guard, Use
from ecolang.josh.inference.values import Ty, Via
from ecolang.josh.model.declarations import AttributeDecl, EntityDecl, HandlerDecl
from ecolang.josh.model.editing import insert_before
from ecolang.josh.model.merging import LOCATION
from ecolang.josh.model.summary import ungrouped
from ecolang.josh.model.unit_stanzas import written
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import INIT, REMOVE, SETUP, STATE, EntityKind
from ecolang.josh.program.types import Kind
from ecolang.josh.rules.states import Machine
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import show


class Risk(IntEnum):
    NONE = 0
    POSSIBLE = 1
    CERTAIN = 2


def check(checked: Checked, machines: dict[str, Machine]) -> Iterator[Diagnostic]:
    """One finding for each attribute, at its worst read."""
    timeline = _Timeline(checked, machines)
    worst: dict[AttributeDecl, tuple[tuple[Risk, bool], HandlerDecl, Use]] = {}
    for reader, handler, record in checked.handlers:
        for use in record.uses:
            target = checked.attribute(use.entity, use.attribute)
            if risk := timeline.risk(reader.entity, handler, use, target):
                weight = (risk, reader is target)
                if target not in worst or weight > worst[target][0]:
                    worst[target] = (weight, handler, use)
    for target, ((risk, _), handler, use) in worst.items():
        yield _report(checked, target, risk, handler, use)
    yield from _read_by_locations(checked)


class _Timeline:
    def __init__(self, checked: Checked, machines: dict[str, Machine]) -> None:
        self._checked = checked
        self._machines = machines
        self._ranks = {event: rank for rank, event in enumerate((SETUP, *checked.model.events))}
        self._sure_from: dict[AttributeDecl, int] = {}

    def risk(
        self, reader: EntityDecl, handler: HandlerDecl, use: Use, target: AttributeDecl
    ) -> Risk:
        if use.time is Time.STEP_START or handler.event not in self._ranks:
            return Risk.NONE
        latest = self._ranks[handler.event] - (use.time is not Time.CURRENT)
        if use.via is not Via.SELF and handler.event == SETUP:
            latest += 1  # What holds an entity is already in its `init`.
        if target not in self._sure_from:
            self._sure_from[target] = self._when_sure(target)
        if self._sure_from[target] <= latest or handler.event == REMOVE:
            return Risk.NONE
        follows_the_clock = reader.kind is EntityKind.EXTERNAL and use.time is Time.CURRENT
        if follows_the_clock or not self._happens_at_once(reader, use):
            return Risk.NONE
        risk = self._risk_before_sure(reader, handler, use, target, latest)
        exists = reader.kind is not EntityKind.AGENT or reader.key in self._checked.births
        return risk if exists and not self._checked.model.is_library else min(risk, Risk.POSSIBLE)

    def _risk_before_sure(
        self, reader: EntityDecl, handler: HandlerDecl, use: Use, target: AttributeDecl, latest: int
    ) -> Risk:
        setters = [each for each in target.handlers if self._ranks[each.event] <= latest]
        if use.time is Time.SO_FAR:
            in_turn = sorted(target.handlers, key=lambda each: each.state is not None)
            earlier = in_turn[: in_turn.index(handler)] if handler in in_turn else []
            setters += [each for each in earlier if each.event == handler.event]
        guard = max(use.guard, self._state_guard(reader, handler))
        if not setters:
            if guard is Guard.NONE:
                return Risk.CERTAIN
            if self._only_builds_on_itself(target):
                return Risk.CERTAIN if use.guard is Guard.NONE else Risk.POSSIBLE
            is_for_later = guard is Guard.CLOCK or handler.state is not None
            return Risk.NONE if is_for_later else Risk.POSSIBLE
        if use.guard is not Guard.NONE or handler.state is not None or use.via is Via.OTHERS:
            return Risk.NONE
        is_set = any(self._always(each) or each.origin is not None for each in setters)
        return Risk.NONE if is_set else Risk.POSSIBLE

    def _always(self, handler: HandlerDecl) -> bool:
        is_general = handler.state is None and handler.origin is None
        return is_general and self._checked.records[handler].always_fires

    def _when_sure(self, attribute: AttributeDecl) -> int:
        """The rank of the first event after which it is taken to have a value."""
        kind = self._checked.types[attribute].ty.kind
        is_unclear = attribute.doubtful or attribute.entity.open or self._checked.model.incomplete
        is_unclear = is_unclear or attribute in self._checked.from_tables
        if is_unclear or kind is Kind.ENTITY or attribute.name == STATE:
            return -1
        machine = self._machines[attribute.entity.key]
        in_turn = sorted(attribute.handlers, key=lambda each: self._ranks[each.event])
        states: set[str] = set()
        subjects: list[str] = []
        for handler in in_turn:
            if self._always(handler):
                return self._ranks[handler.event]
            if handler.state is not None and self._checked.records[handler].always_fires:
                states.add(handler.state)
            subjects += _tested(handler)
            # Two tests of one thing, such as `x > 1` and `x <= 1`, may leave no gap.
            covers_states = states and (states >= machine.initial or not machine.certain)
            if covers_states or len(set(subjects)) < len(subjects):
                return self._ranks[handler.event]
        return len(self._ranks)

    def _happens_at_once(self, reader: EntityDecl, use: Use) -> bool:
        """Whether the read, if of another entity, can come as early as the first step."""
        if use.via is Via.SELF:
            return True
        if reader.kind is EntityKind.AGENT and not self._founders(reader.key):
            return False
        if use.via is not Via.OTHERS:
            return True
        return use.holder is not None and self._checked.attribute(*use.holder) in self._founders(
            use.entity
        )

    def _founders(self, species: str) -> list[AttributeDecl]:
        """The attributes that hold agents of a species from the start."""
        return [
            attribute
            for attribute, handler, birth in self._checked.births.get(species, ())
            if birth.at_once and handler.event == INIT and attribute.entity.kind is EntityKind.PATCH
        ]

    def _state_guard(self, reader: EntityDecl, handler: HandlerDecl) -> Guard:
        machine = self._machines[reader.key]
        if handler.state is None or (machine.certain and machine.initial == {handler.state}):
            return Guard.NONE
        return Guard.CONDITION

    def _only_builds_on_itself(self, attribute: AttributeDecl) -> bool:
        def builds(handler: HandlerDecl) -> bool:
            record = self._checked.records[handler]
            is_plain = len(handler.placed.handler.arms) == 1
            level = Guard.NONE if record.always_fires else Guard.CLOCK
            own = [u for u in record.uses if u.via is Via.SELF and u.attribute == attribute.name]
            return is_plain and any(use.guard <= level for use in own)

        return all(map(builds, attribute.handlers))


def _tested(handler: HandlerDecl) -> Iterator[str]:
    """What each of a handler's conditions is about."""
    for arm in handler.placed.handler.arms:
        test = arm.condition and ungrouped(arm.condition)
        while isinstance(test, nodes.Chain):
            test = ungrouped(test.operands[0])
        if test:
            yield handler.placed.text[test.start : test.end].removeprefix("current.")


def _report(
    checked: Checked, target: AttributeDecl, risk: Risk, handler: HandlerDecl, use: Use
) -> Diagnostic:
    name, first = target.name, target.handlers[0]
    is_certain = risk is Risk.CERTAIN
    when = "in `init`" if handler.event in (SETUP, INIT) else "on the first step"
    message = f"`{name}` {'has' if is_certain else 'may have'} no value yet when it is read {when}"
    line = f"{name}.init = {_zero(checked.types[target].ty)}"
    help = f"give it a starting value, such as `{line}`"
    fixes: tuple[Fix, ...] = ()
    if any(each.event == INIT and each.origin is None for each in target.handlers):
        help = _advice_with_init(handler, use)
    else:
        fixes = _add_init(checked, target, line)
    related = (Label(first.head, "it is first set here"),) if first is not handler else ()
    severity = Severity.ERROR if is_certain else Severity.WARNING
    span = handler.span(use.start, use.end)
    return Diagnostic(severity, Code.UNSET_READ, span, message, "", related, help, fixes)


def _advice_with_init(handler: HandlerDecl, use: Use) -> str:
    if handler.event == SETUP:
        return (
            f"an attribute without an event comes before `init`; write `{handler.attribute}.init`"
        )
    if handler.event == INIT and use.time is not Time.CURRENT:
        return "nothing comes before `init`, so it cannot build on an earlier value"
    return f"add an `:else` to `{use.attribute}.init`, so that it always has a value"


def _zero(ty: Ty) -> str:
    if ty.kind is Kind.TRUTH:
        return "false"
    if ty.kind is Kind.TEXT:
        return '""'
    unit = written(show(ty.unit)) if ty.unit is not None else ""
    return "0%" if unit == "%" else f"0 {unit}".strip()


def _add_init(checked: Checked, target: AttributeDecl, line: str) -> tuple[Fix, ...]:
    """Above its first handler, or above the state that holds that."""
    first = target.handlers[0]
    start = first.placed.offset
    for path, stanza in target.entity.stanzas:
        for section in stanza.sections:
            if path == first.path and section.start <= start < section.end:
                start = section.start
    edit = insert_before(checked.files.sources[first.path], start, line)
    return (Fix(f"Add `{line}`", (edit,), Safety.UNSAFE),)


def _read_by_locations(checked: Checked) -> Iterator[Diagnostic]:
    for patch in checked.model.of_kind(EntityKind.PATCH):
        handler = patch.extras.get(LOCATION)
        if handler is None or handler not in checked.records:
            continue
        for use in checked.records[handler].uses:
            target = checked.attribute(use.entity, use.attribute)
            if use.via is Via.SELF and checked.types[target].constant is None:
                yield Diagnostic(
                    Severity.ERROR,
                    Code.UNSET_READ,
                    handler.span(use.start, use.end),
                    f"`{use.attribute}` has no value yet, since `location` comes before the patch",
                    help="`location` can use data layers, `here.x`, `here.y` and `meta`",
                )
