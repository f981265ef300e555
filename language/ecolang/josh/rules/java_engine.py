"""`java-engine`: what the authors' engine refuses, or runs differently."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity
from ecolang.core.source import Span
from ecolang.josh.checked import Checked, is_everywhere
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import AttributeDecl, EntityDecl, HandlerDecl, word_span
from ecolang.josh.model.layer_stanza import SOURCE_AGGREGATE, SOURCE_LOCATION, SOURCE_MONTHS
from ecolang.josh.model.merging import LOCATION, SPINS
from ecolang.josh.model.summary import sole_value
from ecolang.josh.program.expressions import Builtin, Time, Trait
from ecolang.josh.program.model import INIT, REMOVE, SETUP, STATE, STEP_EVENTS, EntityKind
from ecolang.josh.program.walk import nodes_of
from ecolang.josh.rules.java_expressions import inside
from ecolang.josh.simulation_keys import CORNER_LENGTHS
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import DEGREE, KILOMETRE

_SKIPPED = (EntityKind.AGENT, EntityKind.SIMULATION)


def check(checked: Checked) -> Iterator[Diagnostic]:
    for attribute in checked.model.attributes():
        yield from _rival_handlers(attribute)
        if finding := _setting(checked, attribute):
            yield _differs(attribute.handlers[0].name_span, *finding)
    for handler, record in checked.records.items():
        yield from (
            _differs(handler.span(at.start, at.end), *how) for at, how in inside(handler, record)
        )
    yield from _across_handlers(checked)
    for patch in checked.model.of_kind(EntityKind.PATCH):
        if LOCATION in patch.extras and not is_everywhere(patch.extras[LOCATION]):
            advice = "it gives every cell the patch type `grid.patch`"
            yield _differs(patch.extras[LOCATION].head, "ignores `location`", advice)
    yield from _skipped_events(checked)
    yield from _later_versions(checked)


def _differs(span: Span, how: str, help: str = "", related: tuple[Label, ...] = ()) -> Diagnostic:
    message = f"the Java engine {how}"
    return Diagnostic(Severity.WARNING, Code.JAVA_ENGINE, span, message, related=related, help=help)


def _rival_handlers(attribute: AttributeDecl) -> Iterator[Diagnostic]:
    last = {(each.event, each.state, each.origin): each for each in attribute.handlers}
    for handler in attribute.handlers:
        rival = last[handler.event, handler.state, handler.origin]
        general = last.get((handler.event, None, None)) if handler.state is not None else None
        if handler.event == REMOVE:
            yield _differs(handler.head, "ignores the `remove` event")
        elif rival is not handler:
            how = "keeps only the last handler for one attribute and event, and drops this one"
            advice = "join them into one, with `:if` and `:elif`"
            yield _differs(handler.head, how, advice, (Label(rival.head, "it keeps this one"),))
        elif general:
            how = "lets the general handler beat this one"
            advice = "move the general handler's work into each state"
            yield _differs(handler.head, how, advice, (Label(general.head, "this one wins there"),))


def _setting(checked: Checked, attribute: AttributeDecl) -> tuple[str, str] | None:
    name, kind = attribute.name, attribute.entity.kind
    if kind is EntityKind.EXTERNAL and name == SOURCE_LOCATION:
        return "does not read an external stanza's file", "prepare a `.jshd` file for it"
    if kind is EntityKind.EXTERNAL and name in (SOURCE_AGGREGATE, SOURCE_MONTHS):
        return f"lacks `{name}`", "prepare a `.jshd` file with `ecolsp run -o`"
    if kind is EntityKind.PATCH and any(each.event == SETUP for each in attribute.handlers):
        return "refuses a patch attribute with no event", f"write `{name}.init`"
    if kind is not EntityKind.SIMULATION:
        return None
    if name in (*CORNER_LENGTHS, "grid.start", "grid.end"):
        return f"ignores `{name}`", "give `grid.low` and `grid.high` as `… latitude, … longitude`"
    if name in ("exportFiles.agent", "exportFiles.organism"):
        return f"writes no file for `{name}`", "write `exportFiles.entity`"
    if name == "grid.size" and checked.types[attribute].ty.unit == KILOMETRE:
        return "refuses a `grid.size` in km", "give it in m"
    if name.partition(".")[0] == "sampling":
        effect = "" if name == "sampling.general" else ", and builds every agent"
        return f"ignores `{name}`{effect}", ""
    return None


def _skipped_events(checked: Checked) -> Iterator[Diagnostic]:
    if checked.model.open:
        return
    met = {h.event for each, h, _ in checked.handlers if each.entity.kind is EntityKind.PATCH}
    for attribute, handler, _ in checked.handlers:
        event = handler.event
        if attribute.entity.kind in _SKIPPED and event in STEP_EVENTS and event not in met:
            met.add(event)
            how = f"skips `{event}` altogether, since no patch has a handler for it"
            yield _differs(handler.head, how, f"give a patch any `.{event}` handler")


def _later_versions(checked: Checked) -> Iterator[Diagnostic]:
    """Spin-up, the calendar and `through`, which only some versions of that engine have."""
    clocks = {}
    for simulation in checked.model.of_kind(EntityKind.SIMULATION):
        for kind in SPINS:
            for path, section in simulation.sections(kind):
                yield _differs(
                    word_span(path, section.kind), f"has dropped `{kind}` in its latest versions"
                )
        if any(simulation.sections("spinup")):
            clocks[Trait.STEP_COUNT] = "makes `meta.stepCount` negative during spin-up"
        if "time.type" in simulation.attributes:
            clocks[Trait.YEAR] = "gives the number of the step as `meta.year`, with a calendar"
    for handler, record in checked.records.items():
        for node in nodes_of(record.statements):
            if isinstance(node, Builtin) and node.trait in clocks:
                yield _differs(handler.span(node.start, node.end), clocks[node.trait])
    for entity in checked.model.of_kind(EntityKind.AGENT):
        inits = [
            it for each in entity.attributes.values() for it in each.handlers if it.event == INIT
        ]
        for origin in dict.fromkeys(each.origin for each in inits if each.origin is not None):
            named = {each.attribute for each in inits if each.origin == origin}
            for each in inits:
                if each.origin is None and each.attribute not in named:
                    how = f'does not run this for agents that are made `through "{origin}"`'
                    yield _differs(
                        each.head, how, f'repeat it under `start init through "{origin}"`'
                    )


def _across_handlers(checked: Checked) -> Iterator[Diagnostic]:
    for simulation in checked.model.of_kind(EntityKind.SIMULATION):
        if not {"steps.high", "time.high"} & simulation.attributes.keys():
            yield _differs(simulation.span, "runs to step 100, and not 10", "set `steps.high`")
        yield from _corners(checked, simulation)
    for path, stanza in checked.model.units:
        if stanza.name and stanza.name.text in ("percent", "%") and stanza.handlers:
            span = Span(path, stanza.name.start, stanza.name.end)
            yield _differs(span, "does not apply a conversion from `percent`")
    for attribute, handler, record in checked.handlers:
        if attribute.name == STATE and handler.event == "step" and _acts_by_state(attribute):
            how = "lets a state that is changed in `step` take effect within that event"
            yield _differs(handler.head, how, "change it in `start` or `end`")
        if _has_another_unit(checked, attribute, handler):
            how = "does not convert between the handlers of one attribute"
            yield _differs(handler.head, how, "give them all one unit")
        for use in record.uses:
            span, target = handler.span(use.start, use.end), checked.attribute(*use[:2])
            changes = any(each.event == handler.event for each in target.handlers)
            is_agents = use.via is Via.OTHERS and target.entity.kind is EntityKind.AGENT
            if use.time is Time.SO_FAR:
                yield _differs(
                    span, "refuses to read an attribute's own value so far", "use `prior`"
                )
            elif use.time is Time.PRIOR and is_agents and changes and target.name != STATE:
                how = f"gives the new `{use.attribute}` here, and not that from before the event"
                yield _differs(span, how, "read it in a later event, such as `end`")


def _acts_by_state(state: AttributeDecl) -> bool:
    others = (each for each in state.entity.attributes.values() if each is not state)
    return any(
        it.state is not None and it.event == "step" for each in others for it in each.handlers
    )


def _has_another_unit(checked: Checked, attribute: AttributeDecl, handler: HandlerDecl) -> bool:
    own, types = checked.types[attribute].ty.unit, checked.records[handler].types
    values = (arm.value for arm in handler.placed.handler.arms)
    units = (ty.unit for each in values if (ty := types.get((each.start, each.end))))
    return bool(own) and any(unit and unit != own for unit in units)


def _corners(checked: Checked, simulation: EntityDecl) -> Iterator[Diagnostic]:
    names = ("grid.low", "grid.top_left", "grid.high", "grid.bottom_right")
    places = []
    for handler in (each.handlers[-1] for each in map(simulation.attributes.get, names) if each):
        position, values = sole_value(handler.placed.handler), checked.records[handler].values
        if isinstance(position, nodes.Position):
            parts = (
                values.get((it.start, it.end)) for it in (position.latitude, position.longitude)
            )
            places += [
                it.number for it in parts if it and it.ty.unit == DEGREE and it.number is not None
            ]
    if len(places) == 4 and (places[0] < places[2] or places[1] > places[3]):
        how = "lays the grid outside the box, unless the north-west corner comes first"
        yield _differs(handler.head, how, "give the north-west corner first")
