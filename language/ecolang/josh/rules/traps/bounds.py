"""`never-true`: bounds that exclude each other, in one condition or across branches."""

from collections.abc import Iterator, Sequence

from ecolang.core.conditions import (
    COMPARISONS,
    MIRRORED,
    MOST_TESTS,
    AllOf,
    AnyOf,
    Comparison,
    Condition,
    Not,
    beaten_by,
    contradiction,
)
from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Label
from ecolang.core.source import Span
from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.inference.conversion import formula
from ecolang.josh.program.evaluate import evaluate
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.rules.terms import Term, Terms, guess, warning
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk
from ecolang.josh.units.algebra import Unit, is_plain

_Branch = tuple[Term, Span]
"""A condition, and what it chooses."""


def check(terms: Terms) -> Iterator[Diagnostic]:
    reported: list[Span] = []
    for term, chain in terms.of_kind(nodes.Chain):
        if chain.operators[0].text in ("and", "or") and not _overlaps(term.span, reported):
            for found in _impossible(terms, term, chain):
                reported.append(term.span)
                yield found
    for branches in _choices(terms):
        if not any(_overlaps(test.span, reported) for test, _ in branches):
            yield from _unreached(terms, branches)
    for term, limit in terms.of_kind(nodes.Limit):
        if limit.low is not None and limit.high is not None:
            yield from _crossed(terms, term.part(limit.low), term.part(limit.high))
    for term, distribution in terms.of_kind(nodes.Distribution):
        if DISTRIBUTIONS[distribution.family].has_bounds:
            yield from _crossed_by_units(terms, *term.parts())


def _overlaps(span: Span, others: list[Span]) -> bool:
    return any(o.path == span.path and o.start < span.end and span.start < o.end for o in others)


class _Translator:
    """Turns conditions of one handler into the shared logic, with each subject in one unit."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._units: dict[str, Unit | None] = {}

    def condition(self, term: Term) -> Condition:
        node = term.node
        if isinstance(node, nodes.Chain) and len(node.operands) <= MOST_TESTS:
            signs = {operator.text for operator in node.operators}
            if signs in ({"and"}, {"or"}):
                parts = [self.condition(each) for each in term.parts()]
                return AllOf(parts) if signs == {"and"} else AnyOf(parts)
            if len(node.operands) == 2 and signs <= COMPARISONS.keys():
                left, right = term.parts()
                return self._comparison(term, left, signs.pop(), right)
        is_flag = term.ty.kind is Kind.TRUTH and _is_repeatable(term)
        return Comparison(_spelling(term), "==", "true", term.span) if is_flag else None

    def _comparison(self, whole: Term, subject: Term, sign: str, bound: Term) -> Condition:
        if _constancy(subject) > _constancy(bound):
            subject, sign, bound = bound, MIRRORED[sign], subject
        if _constancy(subject) == _constancy(bound) or not _is_repeatable(subject):
            return None
        name = _spelling(subject)
        if isinstance(bound.node, nodes.Text):
            return Comparison(name, sign, bound.node.value, whole.span)
        number = _in_unit(self._terms, bound, self._units.setdefault(name, bound.ty.unit))
        return None if number is None else Comparison(name, sign, number, whole.span)


def _constancy(term: Term) -> int:
    """2 for a value that is written out, 1 for another known number, and 0 for the rest."""
    node = term.node.operand if isinstance(term.node, nodes.Negate) else term.node
    return 2 if isinstance(node, nodes.Number | nodes.Text) else term.number is not None


def _spelling(term: Term) -> str:
    return " ".join(term.text.split()).removeprefix("current.")


def _is_repeatable(term: Term) -> bool:
    """Whether the expression gives the same value each time that its handler works it out."""
    return term.ty.kind is not Kind.UNKNOWN and not any(
        isinstance(node, nodes.Sample | nodes.Create) or term.part(node).ty.shape is Shape.VIRTUAL
        for node in walk(term.node)
        if isinstance(node, nodes.Expression)
    )


def _in_unit(terms: Terms, bound: Term, unit: Unit | None) -> float | None:
    """A known number in another unit, if it converts."""
    own, number = bound.ty.unit, bound.number
    if number is None or own is None or unit is None:
        return None
    if own == unit or is_plain(own) or is_plain(unit):
        return number if own == unit or is_plain(own) == is_plain(unit) or number == 0 else None
    steps = terms.checked.queries.route(own, unit, None)
    converted = None if steps is None else evaluate(formula(steps), number)
    # Rounding keeps 100 cm from differing from 1 m in the last bit.
    return None if converted is None else float(f"{converted:.12g}")


def _impossible(terms: Terms, term: Term, chain: nodes.Chain) -> Iterator[Diagnostic]:
    is_and = chain.operators[0].text == "and"
    condition = _Translator(terms).condition(term)
    if is_and:
        clash = contradiction(condition, with_missing=True)
    else:
        # An `or` over every number is the way to ask whether one is missing.
        clash = contradiction(Not(condition))
        clash = clash if all(test.operator == "!=" for test in clash) else []
    if not clash or term.in_assertion:
        return
    other = "or" if is_and else "and"
    joints = (Edit(term.handler.span(each.start, each.end), other) for each in chain.operators)
    fixes = [guess(f"Change to `{other}`", *joints)] if len(clash) == len(chain.operands) else []
    if is_and and len(clash) == len(chain.operands) == 2:
        fixes += _between(term, clash)
    subject = f"`{clash[0].subject}`" if len(str(clash[0].subject)) < 48 else "the value"
    yield warning(
        Code.NEVER_TRUE,
        term.span,
        f"this is never true, since {subject} cannot meet these conditions at once"
        if is_and
        else f"this is always true, since {subject} always differs from one of these",
        "`and` needs all of its parts to hold, and `or` needs only one",
        *fixes,
    )


def _between(term: Term, clash: list[Comparison]) -> Iterator[Fix]:
    """The fix that turns `x > 5 and x < 3` into `x < 5 and x > 3`."""
    tests = [each.node for each in term.parts() if isinstance(each.node, nodes.Chain)]
    signs = [test.operators[0] for test in tests]
    is_range = {test.operator[0] for test in clash} == {"<", ">"} and len(signs) == 2
    if is_range and clash[0].constant != clash[1].constant:
        edits = (Edit(term.handler.span(s.start, s.end), MIRRORED[s.text]) for s in signs)
        yield guess("Test for the range between the two", *edits)


def _choices(terms: Terms) -> Iterator[Sequence[_Branch]]:
    """Every run of two or more conditions of which the first that holds is taken."""

    def branches(
        term: Term, tests: Sequence[nodes.Expression], chosen: Sequence[nodes.Node]
    ) -> list[_Branch]:
        pairs = zip(tests, chosen, strict=False)
        return [(term.part(test), term.handler.span(each.start, each.end)) for test, each in pairs]

    for handler, record in terms.checked.records.items():
        if len(written := handler.placed.handler.arms) > 1:
            term = Term(handler, record, written[0].value)
            arms = [(arm.condition, arm.value) for arm in written if arm.condition]
            yield branches(term, [test for test, _ in arms], [value for _, value in arms])
    for term, conditional in terms.of_kind(nodes.Conditional):
        yield branches(term, conditional.conditions, conditional.values)
    for term, statement in terms.of_kind(nodes.If):
        yield branches(term, statement.conditions, statement.bodies)


def _unreached(terms: Terms, branches: Sequence[_Branch]) -> Iterator[Diagnostic]:
    if len(branches) < 2:
        return
    translator = _Translator(terms)
    earlier: list[Condition] = []
    for test, chosen in branches:
        condition = translator.condition(test)
        if rivals := [branches[each] for each in beaten_by(condition, earlier, with_missing=True)]:
            rival, its_choice = rivals[0]
            text = terms.checked.files.sources[chosen.path].text
            pairs = ((test.span, rival.span), (chosen, its_choice))
            swap = [Edit(a, text[b.start : b.end]) for pair in pairs for a, b in (pair, pair[::-1])]
            is_repeat = _spelling(test) == _spelling(rival)
            yield warning(
                Code.NEVER_TRUE,
                test.span,
                f"this branch is never taken, as an earlier one holds whenever {test.quoted} does",
                "the first condition that holds wins, so put the narrowest first",
                guess("Try this branch first", *swap)
                if len(rivals) == 1 and not is_repeat
                else None,
                related=tuple(Label(each.span, "this is tried first") for each, _ in rivals),
            )
            return
        earlier.append(condition)


def _crossed_by_units(terms: Terms, low: Term, high: Term) -> Iterator[Diagnostic]:
    """A draw takes its bounds in either order, but in `0.3 m to 5 mm` they only look in order."""
    if low.number is None or high.number is None or low.number > high.number:
        return
    least, most = _in_unit(terms, low, high.ty.unit), _in_unit(terms, high, low.ty.unit)
    if (least is not None and least > high.number) or (most is not None and most < low.number):
        message = f"{high.quoted} is less than {low.quoted}, so no draw is above the first bound"
        help = "check the units; if they are right, put the lower bound first"
        yield _out_of_order(low, high, message, help)


def _crossed(terms: Terms, low: Term, high: Term) -> Iterator[Diagnostic]:
    least, most = _in_unit(terms, low, high.ty.unit), high.number
    if least is not None and most is not None and least > most:
        message = f"no value lies within these bounds, so the result is always {high.quoted}"
        help = "the lower bound comes first"
        yield _out_of_order(low, high, message, help)


def _out_of_order(low: Term, high: Term, message: str, help: str) -> Diagnostic:
    swap = guess("Swap the bounds", low.replaced(high.text), high.replaced(low.text))
    return warning(Code.NEVER_TRUE, low.span._replace(end=high.span.end), message, help, swap)
