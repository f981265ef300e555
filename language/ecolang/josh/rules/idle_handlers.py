"""Handlers whose event keeps them from doing anything, as happens when it is the wrong one."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Label
from ecolang.josh.checked import Checked
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.model.summary import dotted, sole_value
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import (
    ASSERTION,
    DEFAULT_STATE,
    EXPORT,
    INIT,
    REMOVE,
    SETUP,
    STATE,
    STEP_EVENTS,
    EntityKind,
)
from ecolang.josh.rules.states import Machine
from ecolang.josh.rules.terms import guess, warning
from ecolang.josh.simulation_keys import is_setting

_ONCE = (SETUP, INIT)


def check(checked: Checked, machines: dict[str, Machine]) -> Iterator[Diagnostic]:
    yield from _in_absent_events(checked)
    for machine in machines.values():
        if machine.certain and machine.sections and not checked.model.is_library:
            yield from _before_their_state(checked, machine)
            yield from _reset_each_step(checked, machine)
    for attribute, handler, _ in () if checked.model.open else checked.handlers:
        if handler.event in _ONCE and handler.state is None and not attribute.doubtful:
            yield from _before_any_agents(checked, attribute, handler)
            yield from _frozen_export(checked, attribute, handler)
        elif handler.event == STEP_EVENTS[0] and not attribute.doubtful:
            yield from _restarted(checked, attribute, handler)


def _in_absent_events(checked: Checked) -> Iterator[Diagnostic]:
    """Finds a `step` where phases take its place, and a `remove` of what is never removed."""
    simulations = checked.model.of_kind(EntityKind.SIMULATION)
    events = dict.fromkeys(event for each in simulations for event in each.phases or STEP_EVENTS)
    for attribute, handler, _ in checked.handlers:
        entity, event = attribute.entity, handler.event
        if event == REMOVE and entity.kind is not EntityKind.AGENT:
            message = f"this never runs, since the {entity.label} {entity.name} is never removed"
            yield warning(Code.UNREACHABLE_CODE, handler.head, message, "only agents have `remove`")
        elif events and event in checked.model.events and event not in (*events, INIT, REMOVE):
            message = f"this never runs, since phases take the place of `{event}`"
            advice = "the phases are " + ", ".join(f"`{each}`" for each in events)
            yield warning(Code.UNREACHABLE_CODE, handler.head, message, advice)


def _before_their_state(checked: Checked, machine: Machine) -> Iterator[Diagnostic]:
    """Finds an `init` in a state that is entered only later, and so never runs."""
    for handler, _ in checked.records_of(machine.entity):
        if handler.state is None or handler.event not in _ONCE:
            continue
        # `state.init` runs first, and the handlers with no event before even that.
        is_first = handler.event == SETUP or handler.attribute == STATE
        possible = {DEFAULT_STATE} if is_first else machine.initial
        if is_first and handler.event == INIT:
            possible |= {each.to.text for each in machine.changes if each.handler.event == SETUP}
        is_early = handler.state not in possible and handler.state in machine.reachable()
        if is_early and not handler.broken and not is_setting(handler.attribute):
            what = "a handler with no event" if handler.event == SETUP else "`init`"
            yield warning(
                Code.UNREACHABLE_CODE,
                handler.head,
                f"this never runs: {what} comes only once, before {machine.entity.name} "
                f'can be in the state "{handler.state}"',
                f"`{handler.attribute}.step` runs in each step that begins in this state",
                _with_event(handler, "step"),
            )


def _reset_each_step(checked: Checked, machine: Machine) -> Iterator[Diagnostic]:
    """Finds a `state.start = "seed"`, after which no other state can pick a handler."""
    handlers = [handler for handler, _ in checked.records_of(machine.entity)]
    setters = [each for each in handlers if each.attribute == STATE and each.event not in _ONCE]
    for reset in setters:
        record, head = checked.records[reset], f"{STATE}.{reset.event}"
        is_alone = sum(each.event == reset.event for each in setters) == 1
        if is_alone and reset.state is None and isinstance(record.constant, str):
            events = checked.model.events
            following = events[events.index(reset.event) + 1 :][:1]
            own = (None, record.constant)
            missed = [
                each for each in handlers if each.event in following and each.state not in own
            ]
            if missed and reset.event != STEP_EVENTS[-1]:
                yield warning(
                    Code.UNREACHABLE_CODE,
                    reset.head,
                    f'`{head}` makes the state "{record.constant}" again in every step, so what '
                    f'is written for "{missed[0].state}" never runs',
                    f"for the first state, write `{STATE}.{INIT}`",
                    _with_event(reset, INIT),
                    related=(Label(missed[0].head, "this never runs"),),
                )


def _before_any_agents(
    checked: Checked, attribute: AttributeDecl, handler: HandlerDecl
) -> Iterator[Diagnostic]:
    """Finds `export.trees = count(Trees)`, which is worked out once, while there are none."""
    if attribute.name.startswith(ASSERTION):
        return
    record = checked.records[handler]
    for use in record.uses:
        held = checked.attribute(use.entity, use.attribute)
        if use.via is not Via.SELF or not checked.types[held].ty.species or held.doubtful:
            continue
        by_now = _ONCE[: _ONCE.index(handler.event) + (use.time is Time.CURRENT)]
        is_filled = any(each.event in by_now and each is not handler for each in held.handlers)
        # A later handler brings the value up to date, and `prior.Trees | create …` adds to none.
        is_final = all(each.event in _ONCE for each in attribute.handlers)
        is_meant = bool(record.births) if held is attribute else not is_final
        if not (is_filled or is_meant or use.time is Time.SO_FAR or held.entity.open):
            yield warning(
                Code.UNSET_READ,
                handler.span(use.start, use.end),
                f"`{held.name}` is always empty here, as this runs once, before it is filled",
                f"to work it out in every step, write `{attribute.name}.step`",
                _with_event(handler, "step"),
                related=(Label(held.handlers[0].head, "it is first set here"),),
            )
            return


def _frozen_export(
    checked: Checked, export: AttributeDecl, handler: HandlerDecl
) -> Iterator[Diagnostic]:
    """Finds `export.cover.init = cover`, whose column keeps the first cover for the whole run."""
    value = sole_value(handler.placed.handler)
    name = ".".join(word.text for word in dotted(value)) if value else ""
    source = export.entity.attributes.get(name)
    if source is None or export.name != EXPORT + name or len(export.handlers) > 1:
        return
    if changers := [each for each in source.handlers if each.event not in (*_ONCE, REMOVE)]:
        yield warning(
            Code.NO_EFFECT,
            handler.head,
            f"this runs only once, so the column `{name}` does not follow `{name}` as it changes",
            "export it in every step, or give the column a name that says it is the first value",
            _with_event(handler, changers[-1].event),
            related=(Label(changers[-1].head, "it changes here"),),
        )


def _restarted(
    checked: Checked, attribute: AttributeDecl, reset: HandlerDecl
) -> Iterator[Diagnostic]:
    """Finds `age.start = 0 years`, where `start` is taken for the start of the run.

    A tally that is cleared in `start` is left alone, since it has a first value as well, or else a
    handler that adds to it only sometimes or in several events.
    """
    record = checked.records[reset]
    later = [each for each in attribute.handlers if each is not reset]
    if record.constant is None or reset.state or len({each.event for each in later}) != 1:
        return
    builds_on_it = all(
        each.event in STEP_EVENTS[1:]
        and checked.records[each].always_fires
        and any(
            (use.attribute, use.via, use.time) == (attribute.name, Via.SELF, Time.PRIOR)
            for use in checked.records[each].uses
        )
        for each in later
    )
    if builds_on_it:
        yield warning(
            Code.NO_EFFECT,
            reset.head,
            f"`start` comes in every step, so `{attribute.name}` begins anew each time "
            "and nothing builds up",
            f"for its first value, write `{attribute.name}.{INIT}`",
            _with_event(reset, INIT),
            related=(Label(later[0].head, "this builds on it"),),
        )


def _with_event(handler: HandlerDecl, event: str) -> Fix:
    head = f"{handler.attribute}.{event}"
    return guess(f"Change to `{head}`", Edit(handler.head, head))
