"""The expressions that the Java engine refuses, or works out differently."""

from collections.abc import Iterator

from ecolang.core.conditions import COMPARISONS
from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.builtins.functions import function_for
from ecolang.josh.inference.record import Record
from ecolang.josh.inference.values import UNKNOWN, Located, Ty
from ecolang.josh.model.declarations import HandlerDecl, unit_symbol
from ecolang.josh.model.summary import dotted, elementwise_operands, ungrouped
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import EXPORT, Reading
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.program.walk import nodes_of
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk
from ecolang.josh.units.algebra import show
from ecolang.josh.units.known import known

Difference = tuple[str, str]
"""What that engine does, to follow "the Java engine", and then advice."""

Constants = dict[str, nodes.Expression]

_PERCENT = "keeps a layer in `percent` as 0 to 100"


def inside(handler: HandlerDecl, record: Record) -> Iterator[tuple[Located, Difference]]:
    for conversion in record.conversions:
        if conversion.leftward:
            how = f"converts only to the right-hand unit, so not this to {show(conversion.unit)}"
            yield conversion, (how, "swap the two sides, or convert with `as`")
    for word in record.additions:
        yield word, (f"lacks `{word.text}`", "write the number out")
    for use in record.layers:
        if use.request.reading is Reading.BY_KEY:
            yield use.word, ("cannot look up a row of a table", "")
    for each in nodes_of(record.statements):
        if isinstance(each, ir.Builtin) and each.trait is ir.Trait.FOUNDER:
            yield each, ("counts agents that are born in the first step as founders too", "")
        elif isinstance(each, ir.DrawEach) and not DISTRIBUTIONS[each.family].addition:
            how = "picks one member as the parameter, and does not draw for each"
            yield each, (how, "let each agent make its own draw, in a handler of its own")
    if handler.attribute.startswith(EXPORT) and record.ty.percent_layers:
        yield handler.placed.handler.arms[0].value, (f"{_PERCENT}, and exports it so", "")
    units = {(each.start, each.symbol) for each in record.mentions}
    constants: Constants = {}
    for node in walk(handler.placed.handler):
        if isinstance(node, nodes.Const):
            constants[node.name.text] = node.value
        elif isinstance(node, nodes.Name) and (node.start, unit_symbol(node.text)) in units:
            yield node, ("refuses a unit with no number", f"write `1 {node.text}`")
        elif found := (
            _addition(node) or _percent_layer(node, record) or _construct(node, record, constants)
        ):
            yield node, found


def _addition(node: nodes.Node) -> Difference | None:
    match node:
        case nodes.Call():
            function = function_for(node.function.text, len(node.arguments))
            return (f"lacks `{function.label}`", "") if function and function.addition else None
        case nodes.Distribution() if DISTRIBUTIONS[node.family].addition:
            return f"lacks the `{node.family}` distribution", ""
        case nodes.Not():
            return "lacks `not`", "compare with `false`"
        case nodes.CreateFrom():
            return "cannot create agents from a table", ""
        case nodes.External(variable=nodes.Word()):
            return "cannot pick a variable after a dot", "prepare a `.jshd` file for each"
        case nodes.Number(unit=nodes.Word(text=text)) if "²" in text or "³" in text:
            return "lacks `²` and `³`", 'write the unit in quotes, as in "m^2"'
    return None


def _percent_layer(node: nodes.Node, record: Record) -> Difference | None:
    """A zero, a whole number that is read as percent, and another such layer agree in both."""
    if not isinstance(node, nodes.Chain | nodes.Call | nodes.Cast | nodes.Limit | nodes.Map):
        return None
    operands = elementwise_operands(node)[: 3 if isinstance(node, nodes.Map) else None]
    name = node.function.text if isinstance(node, nodes.Call) else ""
    if isinstance(node, nodes.Call) and name == "sum":
        operands = node.arguments
    if name == "debug" or not any(_type(each, record).percent_layers for each in operands):
        return None
    signs = {each.text for each in node.operators} if isinstance(node, nodes.Chain) else set()
    compares = isinstance(node, nodes.Limit | nodes.Map) or name in ("min", "max")
    if compares or not signs.isdisjoint(COMPARISONS):
        reread = {each.start for each in record.percentages}
        values = (record.values.get((each.start, each.end)) for each in operands)
        if all(
            each is None or each.ty.percent_layers or each.number == 0 or each.expr.start in reread
            for each in values
        ):
            return None
        return (
            f"{_PERCENT}, while `60%` is 0.6",
            "set it against a plain whole number, such as `60`",
        )
    are_layers = all(_type(each, record).percent_layers for each in operands)
    is_ratio = signs == {"/"} and len(operands) == 2 and are_layers
    if is_ratio or signs & {"and", "or", "xor"}:
        return None
    return f"{_PERCENT}, so it works with 100 times this", "give the layer in another unit"


def _construct(node: nodes.Node, record: Record, constants: Constants) -> Difference | None:
    match node:
        case nodes.Near():
            return "lacks `~=`", "compare `abs(a - b)` with the tolerance"
        case nodes.Within():
            return "finds nothing with `within` on the first step", ""
        case nodes.Conditional(conditions=[_, _, *_]):
            return "groups `a if c else b if d else e` to the left", "bracket all after each `else`"
        case nodes.Negate():
            return "refuses a minus before a name", "write `0 - x`, with the unit after the 0"
        case nodes.Number(unit=None) if node.value < 0:
            return "refuses a minus before a number with no unit", "put `count` after it"
        case nodes.External(when="prior"):
            return "refuses `at prior` on a layer", ""
        case nodes.Map(method=nodes.Word(text="logarithmically" | "logarithmic")):
            return "refuses to map `logarithmically`", ""
        case nodes.Cast(forced=False, unit=nodes.Word(text="km")):
            return "refuses `as km`", "divide by 1000, and write `force … as km`"
        case nodes.Chain():
            return _chain(
                node, _type(node, record), [_type(each, record) for each in node.operands]
            )
        case nodes.Call(function=nodes.Word(text="difference")):
            return "lacks `difference`", "write `abs(a - b)`"
        case nodes.Call(arguments=[argument]):
            return _reduction(node.function.text, ungrouped(argument), record, constants)
    return None


def _chain(node: nodes.Chain, result: Ty, types: list[Ty]) -> Difference | None:
    sign, kinds = node.operators[0].text, {ty.kind for ty in types}
    if sign in COMPARISONS and isinstance(node.operands[0], nodes.Sample):
        return "gives 0, or fails, for a draw compared without brackets", "write `(sample …) < x`"
    if sign == "|" and result.kind is Kind.TEXT and result.shape is Shape.ONE:
        return "picks one of these texts at random, and does not join them", ""
    if sign == "|" and len({ty.species for ty in types if ty.species}) > 1:
        return "refuses to join two species", ""
    if sign in "+-" and Kind.ENTITY in kinds:
        return f"refuses `{sign}` on agents", "join with `|`, and remove with a filter"
    if sign in "+-*/^" and sum(ty.shape is Shape.MANY for ty in types) > 1:
        return "refuses arithmetic between two collections", "work it out in each agent"
    measures = {found for ty in types if ty.unit and (found := known(ty.unit))}
    if sign in "*/" and len({each.quantity for each in measures}) < len(measures):
        return "does not convert units when it multiplies or divides", "give both one unit"
    return None


def _reduction(
    name: str, argument: nodes.Expression, record: Record, constants: Constants
) -> Difference | None:
    nearby = _within_behind(argument, constants)
    if name in ("count", "sum") and nearby:
        words = dotted(nearby.subject)
        is_agents = _type(nearby, record).kind is Kind.ENTITY or len(words) > 1
        if words and is_agents and not _is_patch_type(words[0], record):
            how = "counts the cells in reach" if name == "count" else "gives too small a sum"
            return f"{how} here", "keep a total on each patch, and sum that over the cells"
    is_filtered = isinstance(argument, nodes.Member) and isinstance(argument.target, nodes.Filter)
    if name in ("mean", "std", "min", "max", "sum") and is_filtered:
        return f"stops at a `{name}` of nothing", "test the `count` of the filter first"
    return None


def _within_behind(node: nodes.Expression, constants: Constants) -> nodes.Within | None:
    """The `within` that an argument reads, directly or through a constant."""
    while isinstance(node, nodes.Member):
        node = ungrouped(node.target)
    if isinstance(node, nodes.Name):
        node = ungrouped(constants.get(node.text, node))
    return node if isinstance(node, nodes.Within) else None


def _type(node: nodes.Node, record: Record) -> Ty:
    return record.types.get((node.start, node.end), UNKNOWN)


def _is_patch_type(word: nodes.Word, record: Record) -> bool:
    return any(
        each.start == word.start and each.symbol.startswith("entity:") for each in record.mentions
    )
