"""`java-engine`: what the authors' engine refuses, or runs differently."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity
from ecolang.core.source import Span
from ecolang.josh.checked import Checked, is_everywhere
from ecolang.josh.inference.record import Record
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl, unit_symbol
from ecolang.josh.model.layer_stanza import SOURCE_LOCATION
from ecolang.josh.model.merging import LOCATION
from ecolang.josh.model.summary import dotted, ungrouped
from ecolang.josh.program.model import REMOVE, STEP_EVENTS, EntityKind
from ecolang.josh.program.types import Kind
from ecolang.josh.simulation.keys import CORNER_LENGTHS
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk
from ecolang.josh.units.algebra import KILOMETRE, show

_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


def check(checked: Checked) -> Iterator[Diagnostic]:
    for attribute in checked.model.attributes():
        yield from _rival_handlers(attribute)
        if finding := _setting(checked, attribute):
            yield _differs(attribute.handlers[0].name_span, *finding)
    for handler, record in checked.records.items():
        yield from _inside(handler, record)
    for patch in checked.model.of_kind(EntityKind.PATCH):
        if LOCATION in patch.extras and not is_everywhere(patch.extras[LOCATION]):
            advice = "it gives every cell the patch type `grid.patch`"
            yield _differs(patch.extras[LOCATION].head, "lacks `location`", advice)
    yield from _skipped_events(checked)


def _differs(span: Span, how: str, help: str = "", related: tuple[Label, ...] = ()) -> Diagnostic:
    message = f"the Java engine {how}"
    return Diagnostic(Severity.WARNING, Code.JAVA_ENGINE, span, message, related=related, help=help)


def _rival_handlers(attribute: AttributeDecl) -> Iterator[Diagnostic]:
    last = {(each.event, each.state, each.origin): each for each in attribute.handlers}
    for handler in attribute.handlers:
        rival = last[handler.event, handler.state, handler.origin]
        general = last.get((handler.event, None, None)) if handler.state is not None else None
        if handler.event == REMOVE:
            yield _differs(handler.head, "lacks the `remove` event")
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
    if kind is not EntityKind.SIMULATION:
        return None
    if name in CORNER_LENGTHS:
        return f"ignores `{name}`", "give each corner as `… latitude, … longitude`"
    if name == "grid.size" and checked.types[attribute].ty.unit == KILOMETRE:
        return "refuses a `grid.size` in km", "give it in m"
    return ("lacks `sampling`", "") if name.partition(".")[0] == "sampling" else None


def _skipped_events(checked: Checked) -> Iterator[Diagnostic]:
    if checked.model.open:
        return
    met = {h.event for each, h, _ in checked.handlers if each.entity.kind is EntityKind.PATCH}
    for attribute, handler, _ in checked.handlers:
        event = handler.event
        if attribute.entity.kind is EntityKind.AGENT and event in STEP_EVENTS and event not in met:
            met.add(event)
            how = f"skips `{event}` for all agents, since no patch has a handler for it"
            yield _differs(handler.head, how, f"give a patch any `.{event}` handler")


def _inside(handler: HandlerDecl, record: Record) -> Iterator[Diagnostic]:
    for conversion in record.conversions:
        if conversion.leftward:
            how = f"converts only to the right-hand unit, so not this to {show(conversion.unit)}"
            advice = "swap the two sides, or convert with `as`"
            yield _differs(handler.span(conversion.start, conversion.end), how, advice)
    units = {(each.start, each.symbol) for each in record.mentions}
    for node in walk(handler.placed.handler):
        if isinstance(node, nodes.Name) and (node.start, unit_symbol(node.text)) in units:
            finding = "refuses a unit with no number", f"write `1 {node.text}`"
            yield _differs(handler.span(node.start, node.end), *finding)
        elif found := _construct(node, record):
            yield _differs(handler.span(node.start, node.end), *found)


def _construct(node: nodes.Node, record: Record) -> tuple[str, str] | None:
    match node:
        case nodes.Near():
            return "lacks `~=`", "compare `abs(a - b)` with the tolerance"
        case nodes.Within():
            return "finds nothing with `within` on the first step", ""
        case nodes.Chain(operands=[nodes.Sample(), *_]) if node.operators[0].text in _COMPARISONS:
            return "refuses to compare a draw that has no brackets", "write `(sample …) < x`"
        case nodes.Call(function=nodes.Word(text="difference")):
            return "lacks `difference`", "write `abs(a - b)`"
        case nodes.Call(arguments=[argument]):
            return _reduction(node.function.text, ungrouped(argument), record)
    return None


def _reduction(name: str, argument: nodes.Expression, record: Record) -> tuple[str, str] | None:
    if name == "count" and isinstance(argument, nodes.Within):
        words = dotted(argument.subject)
        ty = record.types.get((argument.start, argument.end))
        if words and ty and ty.kind is Kind.ENTITY and not _is_patch_type(words[0], record):
            return "counts the cells in reach here, not the agents", ""
    is_filtered = isinstance(argument, nodes.Member) and isinstance(argument.target, nodes.Filter)
    if name in ("mean", "std", "min", "max", "sum") and is_filtered:
        return f"stops at a `{name}` of nothing", "test the `count` of the filter first"
    return None


def _is_patch_type(word: nodes.Word, record: Record) -> bool:
    return any(
        each.start == word.start and each.symbol.startswith("entity:") for each in record.mentions
    )
