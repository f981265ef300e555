"""`ambiguous-power`: powers that Josh groups otherwise than mathematics does."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Edit
from ecolang.josh.rules.terms import Term, Terms, guess, warning
from ecolang.josh.syntax import nodes


def check(terms: Terms) -> Iterator[Diagnostic]:
    for term, chain in terms.of_kind(nodes.Chain):
        if chain.operators[0].text != "^":
            continue
        base, power = chain.operands[:2]
        if len(chain.operands) > 2:
            yield _stacked(term, chain)
        elif isinstance(base, nodes.Number) and base.value < 0:
            exponent = term.part(power).number
            if exponent is None or exponent % 2 != 1:
                yield _negative(term, base)


def _brackets(term: Term, start: int, end: int) -> tuple[Edit, Edit]:
    return Edit(term.handler.span(start, start), "("), Edit(term.handler.span(end, end), ")")


def _stacked(term: Term, chain: nodes.Chain) -> Diagnostic:
    first, *later = chain.operands
    downwards = (_brackets(term, each.start, chain.end) for each in later[:-1])
    upwards = (_brackets(term, first.start, each.end) for each in later[:-1])
    return warning(
        Code.AMBIGUOUS_POWER,
        term.span,
        "Josh works these powers out from the left, while mathematics starts from the right",
        "put brackets round the power that comes first",
        guess("Start from the right", *(edit for pair in downwards for edit in pair)),
        guess("Start from the left", *(edit for pair in upwards for edit in pair)),
    )


def _negative(term: Term, base: nodes.Number) -> Diagnostic:
    return warning(
        Code.AMBIGUOUS_POWER,
        term.span,
        "this power raises the minus sign too, while in mathematics the minus comes last",
        f"for a negative result, write `-({term.text[1:]})`",
        guess("Apply the minus last", *_brackets(term, base.start + 1, term.node.end)),
        guess("Raise the minus too", *_brackets(term, base.start, base.end)),
    )
