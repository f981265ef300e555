"""`percent-or-fraction`: a layer of fractions meets numbers above 1, as if it were in percent."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Label
from ecolang.core.source import Span
from ecolang.josh.rules.terms import Term, Terms, guess, warning
from ecolang.josh.rules.traps.meetings import meetings
from ecolang.josh.rules.traps.numbers import Numbers, Written
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import PLAIN, show

_FRACTIONS = ((("ratio", 1),), (("fraction", 1),))
_MOST_FOLLOWED = 200


def check(terms: Terms) -> Iterator[Diagnostic]:
    if not terms.checked.layers:
        return
    numbers = Numbers(terms)
    groups = [meeting.members for meeting in meetings(terms)]
    groups += (
        term.parts()
        for term, _ in terms.of_kind(nodes.Chain)
        if term.ty.unit in _FRACTIONS and _is_sum(term)
    )
    by_layer: dict[tuple[str, str], dict[Span, Written]] = {}
    for members in groups:
        fraction = next((each for each in members if each.ty.unit in _FRACTIONS), None)
        plain = [each for each in members if fraction and each.ty.unit == PLAIN]
        large = [number for each in plain for number in numbers.behind(each) if number.value > 1]
        if fraction and large and (layer := _layer_behind(terms, fraction)):
            found = by_layer.setdefault((layer, show(fraction.ty.unit or PLAIN)), {})
            found.update((number.span, number) for number in large)
    for (layer, unit), found in by_layer.items():
        yield _report(layer, unit, [found[span] for span in sorted(found)])


def _is_sum(term: Term) -> bool:
    return isinstance(term.node, nodes.Chain) and term.node.operators[0].text in ("+", "-")


def _layer_behind(terms: Terms, fraction: Term) -> str | None:
    """The layer that a value gets its unit from. None if it may be scaled up on the way."""
    pending, seen = [fraction], {fraction.span}
    for term in pending:
        if len(pending) > _MOST_FOLLOWED or _may_enlarge(term):
            return None
        sources = [source.term for source in terms.sources(term) or ()]
        inner = [each for each in sources if each.span != term.span] or term.parts()
        onward = [each for each in inner if each.ty.unit == term.ty.unit and each.span not in seen]
        read = [
            use.request.key
            for use in term.record.layers
            if term.node.start <= use.word.start < term.node.end
        ]
        if read and not onward:
            return read[0]
        seen.update(each.span for each in onward)
        pending += onward
    return None


def _may_enlarge(term: Term) -> bool:
    """Whether this is a total, or a product such as `external cover * 100`."""
    if isinstance(term.node, nodes.Call):
        return term.node.function.text == "sum"
    if not isinstance(term.node, nodes.Chain) or _is_sum(term):
        return False
    signs = ["*", *(operator.text for operator in term.node.operators)]
    return any(
        not part.number or (part.number > 1 if sign == "*" else part.number < 1)
        for sign, part in zip(signs, term.parts(), strict=True)
        if part.ty.unit != term.ty.unit
    )


def _report(layer: str, unit: str, numbers: list[Written]) -> Diagnostic:
    listed = [f"{value:g}" for value in sorted({each.value for each in numbers})]
    values = " and ".join(filter(None, [", ".join(listed[:-1]), listed[-1]]))
    first = numbers[0].value
    return warning(
        Code.PERCENT_OR_FRACTION,
        numbers[0].span,
        f"the layer `{layer}` is in `{unit}`, which runs from 0 to 1, but is set against {values}",
        f"for {first:g} percent, write `{first / 100:g}`; "
        f"if the layer does pass 1, write `{first:g} {unit}`",
        guess("Divide these numbers by 100", *(each.times(0.01, "") for each in numbers)),
        guess(f"Keep them, in `{unit}`", *(each.times(1, f" {unit}") for each in numbers)),
        related=tuple(Label(each.span, "this is above 1 too") for each in numbers[1:]),
    )
