"""`greedy-operand`: a draw takes in a term that was meant to follow it, or a date leaves one out.

The last operand of a distribution runs on through arithmetic, while the step of a layer is one
word. Both readings of either are in use, so the rule speaks only where the text favours the other.
"""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Edit
from ecolang.josh.builtins.distributions import DISTRIBUTIONS, Role
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind
from ecolang.josh.program.walk import nodes_of
from ecolang.josh.rules.terms import Term, Terms, guess, quoted, warning
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import PLAIN
from ecolang.josh.units.known import known

_ADDITIVE, _SCALING = ("+", "-"), ("*", "/")
_SLICES_IN_A_YEAR = (12, 52, 365)
_CLOCKS = (ir.Trait.YEAR, ir.Trait.STEP_COUNT)


def check(terms: Terms) -> Iterator[Diagnostic]:
    for term, node in terms.of_kind(nodes.Distribution):
        last = node.parameters[-1]
        if isinstance(last, nodes.Chain) and (cut := _likelier_end(term, node, last)):
            yield _taken_in(term, last, cut)
    for term, external in terms.of_kind(nodes.External):
        if external.at and not isinstance(external.at, nodes.Group):
            yield from _left_out(terms, term, term.part(external.at))


def _likelier_end(draw: Term, node: nodes.Distribution, last: nodes.Chain) -> int | None:
    """Returns how many operands of the last parameter seem to be meant for it, unless all are."""
    others = [draw.part(each) for each in node.parameters[:-1]]
    operands = [draw.part(each) for each in last.operands]
    signs = [operator.text for operator in last.operators]
    role = DISTRIBUTIONS[node.family].parameters[-1].role
    if signs[0] in _SCALING:
        return 1 if others and _is_a_factor(others[0], operands[0], operands[1], role) else None
    if signs[0] not in _ADDITIVE:
        return None
    # In `from h - 1 m to h + 1 m`, the sum is plainly the bound.
    elsewhere = {use[:2] for each in others for use in each.uses()}
    for index, (sign, term) in enumerate(zip(signs, operands[1:], strict=True), 1):
        is_start = sign == "+" and term.is_own_value and term.reads()[0][:2] not in elsewhere
        if is_start or isinstance(term.node, nodes.Sample | nodes.Distribution):
            return index
    is_whole = bool(others) and _is_whole_without(others[0], operands[0], signs[0], role)
    return 1 if is_whole and _is_offset(operands[1], others[0], operands[0], role) else None


def _is_whole_without(first: Term, head: Term, sign: str, role: Role) -> bool:
    """Whether the distribution reads as complete, with written numbers, before the sign."""
    if not isinstance(head.node, nodes.Number) or head.number is None:
        return False
    if first.number is None:
        return role is Role.SHARE
    is_complement = sign == "-" and head.number == 1 and first.number == 0
    return not is_complement and (role is not Role.LEVEL or head.number > first.number)


def _is_offset(term: Term, first: Term, head: Term, role: Role) -> bool:
    """`0.1 + 0.05 * height` is a formula for a spread or a chance, where `+ height` is none."""
    if role is Role.SHARE:
        is_count = isinstance(term.node, nodes.Call) and term.node.function.text in ("count", "sum")
        return is_count or (term.number or 0) >= 1
    is_noise = role is Role.LEVEL and first.number == -(head.number or 0)
    return is_noise or not isinstance(term.written, nodes.Chain)


def _is_a_factor(first: Term, head: Term, scaled: Term, role: Role) -> bool:
    """Whether the draw looks like one to multiply by, as in `from 0.9 to 1.1 * prior.n`.

    From zero, or round a mean of zero, both readings give the same draws.
    """
    low, high = first.number, head.number
    if not low or high is None or not isinstance(head.node, nodes.Number) or role is Role.SHARE:
        return False
    if role is Role.SPREAD:
        return scaled.is_own_value or (low == 1 and first.ty.unit != scaled.ty.unit)
    is_round_one = 0 < low < 1 <= high and first.ty.unit == head.ty.unit
    return low < high and (low == -high or is_round_one or scaled.is_own_value)


def _taken_in(draw: Term, last: nodes.Chain, cut: int) -> Diagnostic:
    handler, end = draw.handler, last.operands[cut - 1].end
    start = next((e.start for e in draw.ancestors()[:1] if _samples(e, draw)), draw.node.start)
    rest = handler.span(last.operators[cut - 1].start, last.end)
    assert isinstance(draw.node, nodes.Distribution)
    word = DISTRIBUTIONS[draw.node.family].parameters[-1].word
    text = handler.placed.text
    bracketed = f"({text[start:end]}){text[end : last.end]}"
    what = "the upper bound" if word == "to" else f"the `{word}`"
    return warning(
        Code.GREEDY_OPERAND,
        rest,
        f"this is part of {what}, which is {draw.part(last).quoted}; it does not apply to the draw",
        f"if it should, put the draw in brackets: {quoted(bracketed)}",
        guess("Apply it to the draw", *_brackets(draw, start, end)),
        guess(f"Keep it in {what}", *_brackets(draw, last.start, last.end)),
    )


def _samples(holder: nodes.Node, draw: Term) -> bool:
    return isinstance(holder, nodes.Sample) and holder.source is draw.node


def _left_out(terms: Terms, read: Term, date: Term) -> Iterator[Diagnostic]:
    chains = (each for each in read.ancestors() if isinstance(each, nodes.Chain))
    following = [
        (operator, read.part(chain.operands[index + 1]))
        for chain in chains
        for index, operator in enumerate(chain.operators)
        if chain.operands[index].end == read.node.end
    ]
    for operator, term in following if date.ty.kind is Kind.NUMBER else ():
        if _shifts(terms, read, date, operator.text, term):
            end = term.written.end
            yield warning(
                Code.GREEDY_OPERAND,
                read.handler.span(operator.start, end),
                f"this applies to the value that is read, and the layer is read at {date.quoted}",
                "to read another time, put the whole of it in brackets: `at (meta.year - 2)`",
                guess("Make it part of the time", *_brackets(read, date.node.start, end)),
                guess("Keep it for the value", *_brackets(read, read.node.start, read.node.end)),
            )


def _shifts(terms: Terms, read: Term, date: Term, sign: str, term: Term) -> bool:
    """Whether a term after a layer's step looks more like a time than like the layer's values."""
    if term.ty.kind is not Kind.NUMBER or isinstance(term.node, nodes.External):
        return False
    if _is_time(term) and _is_time(read):
        return False  # The layer holds ages or dates, so adding years to its value makes sense.
    value = term.resolved().value
    clocks = nodes_of(value.expr) if value else ()
    is_clock = any(isinstance(each, ir.Builtin) and each.trait in _CLOCKS for each in clocks)
    if sign not in _ADDITIVE:
        is_index = isinstance(read.node, nodes.External) and read.node.when == "index"
        is_stride = term.number in _SLICES_IN_A_YEAR or (is_clock and date.number is not None)
        return sign == "*" and is_index and is_stride
    if date.number is not None:
        return is_clock and (term.ty.unit == PLAIN or _is_time(term)) and not _is_scaled(term)
    numbers = [source.term.number for source in terms.sources(term) or ()]
    is_whole = bool(numbers) and all(each is not None and each.is_integer() for each in numbers)
    return _is_time(term) or (term.ty.unit == PLAIN and is_whole)


def _is_scaled(term: Term) -> bool:
    """`0.02 * meta.stepCount` is a trend in the value, and no number of steps."""
    parts = term.parts() if isinstance(term.node, nodes.Chain) else []
    return any(each.number is not None and not each.number.is_integer() for each in parts)


def _is_time(term: Term) -> bool:
    unit = known(term.ty.unit or PLAIN)
    return unit is not None and unit.quantity == "time"


def _brackets(term: Term, start: int, end: int) -> tuple[Edit, Edit]:
    span = term.handler.span
    return Edit(span(start, start), "("), Edit(span(end, end), ")")
