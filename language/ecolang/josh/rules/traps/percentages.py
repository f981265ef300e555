"""`percent-or-fraction`: 50 written for 50%, and a percentage that is rounded to 0 or 1."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Fix, Label
from ecolang.core.source import Span
from ecolang.josh.program.model import INIT
from ecolang.josh.rules.setting_reads import SettingRead
from ecolang.josh.rules.terms import Term, Terms, guess, warning
from ecolang.josh.rules.traps.meetings import Meeting, Relation, meetings
from ecolang.josh.rules.traps.numbers import Numbers, Written
from ecolang.josh.rules.traps.shares import Shares
from ecolang.josh.settings.values import show_content
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import PLAIN

_ROUNDINGS = ("round", "floor", "ceil")
_MARGIN = 10
"""Beside a percentage that passes 100%, only a number this many times as large is suspect."""


def check(terms: Terms) -> Iterator[Diagnostic]:
    return _Percentages(terms).check()


class _Percentages:
    """Blames each number once, however many percentages it meets."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._shares = Shares(terms)
        self._numbers = Numbers(terms)
        self._blamed: set[Span | str] = set()

    def check(self) -> Iterator[Diagnostic]:
        for read in self._numbers.settings.values():
            yield from self._replaced_setting(read)
        for meeting in meetings(self._terms):
            yield from self._plain_numbers(meeting)
        for term, chain in self._terms.beside_plain_numbers.of_kind(nodes.Chain):
            if chain.operators[0].text in ("+", "-"):
                yield from self._sum(term, chain)
            elif chain.operators[0].text in ("*", "/"):
                yield from _scaled_again(term, chain)
        for term, call in self._terms.of_kind(nodes.Call):
            is_rounding = call.function.text in _ROUNDINGS and len(call.arguments) == 1
            if is_rounding and self._shares.size(share := term.part(call.arguments[0])) <= 1:
                yield _rounded(term, call.function.text, share)

    def _blame(self, numbers: list[Written], above: float) -> list[Written]:
        """Those of the numbers that are too large, and have not been reported yet."""
        large = {each.identity: each for each in numbers if abs(each.value) > above}
        fresh = [each for identity, each in large.items() if identity not in self._blamed]
        self._blamed.update(large)
        return fresh

    def _replaced_setting(self, read: SettingRead) -> Iterator[Diagnostic]:
        """A file's 30 in place of a default of 10%, or `--set` giving 30 in place of either."""
        term, default, in_file = read.term, read.default, read.in_file
        if term.ty.unit != PLAIN or term.number is None or not (in_file or read.override):
            return
        if in_file and read.override and show_content(in_file.content).endswith(("%", "percent")):
            replaced = Label(in_file.value_span, "the file gives a percentage")
        elif default and self._shares.size(default) <= 1:
            replaced = Label(default.span, "the default is a percentage")
        else:
            return
        for number in self._blame([self._numbers.written(term)], 1):
            found = _report(
                number.span, [number], f"takes the place of a percentage for `{read.key}`"
            )
            yield found._replace(related=(replaced,))

    def _plain_numbers(self, meeting: Meeting, in_sum: bool = False) -> Iterator[Diagnostic]:
        relation, members = meeting
        is_compared = relation is Relation.COMPARED
        plain = [each for each in members if each.ty.unit == PLAIN and not each.ty.like_percent]
        if not plain:
            return
        shares = [e for e in members if e.ty.is_percentage and not (is_compared and e.number == 0)]
        layer = next(filter(_is_from_layer, members), None)
        above: float
        if layer and relation is not Relation.REPLACES:
            # The file holds 0 to 100, so even 0.5 may be on its scale. `1 - cover` is surely not.
            above, what = int(in_sum), f"{layer.quoted}, which comes from a layer in percent"
        elif shares:
            share = max(shares, key=lambda each: (self._shares.size(each), each.number is None))
            size, what = self._shares.size(share), f"the percentage {share.quoted}"
            above = 1 if size <= 1 else size * _MARGIN
        elif is_compared and not plain[0].in_assertion and 1 in map(_top_of_draw, plain):
            above, what = 1, "a draw from 0 to 1"
        else:
            return
        found: dict[Span, list[Written]] = {}
        for member in plain:
            numbers = self._numbers.behind(member)
            if shares and is_compared and _top_of_draw(member) == 100:
                numbers = [self._numbers.written(_draw(member).parts()[1])]
            if numbers := self._blame(numbers, above):
                found[member.span] = numbers
        if found:
            numbers = [number for each in found.values() for number in each]
            yield _report(next(iter(found)), numbers, f"{relation.value} {what}")

    def _sum(self, term: Term, chain: nodes.Chain) -> Iterator[Diagnostic]:
        """Finds `100 - cover`, `prior.cover + 5` and `layer + 5`, which are surely on one scale."""
        first, second = term.part(chain.operands[0]), term.part(chain.operands[1])
        has_layer = first.ty.percent_layers or second.ty.percent_layers
        if first.number == 100 and chain.operators[0].text == "-":
            yield from self._plain_numbers(Meeting(Relation.BOUNDS, [first, second]), in_sum=True)
        elif (first.ty.is_percentage and first.is_own_value) or has_layer:
            yield from self._plain_numbers(Meeting(Relation.BOUNDS, term.parts()), in_sum=True)
        elif first.ty.unit == PLAIN and second.ty.is_percentage and first.is_own_value:
            yield from self._added_to_amount(first, second)

    def _added_to_amount(self, amount: Term, change: Term) -> Iterator[Diagnostic]:
        """`prior.deer + 5%` adds 0.05 deer, and 0.05 to a cover that starts at 50."""
        if not 0 < (change.number or 0) <= 1 or isinstance(change.node, nodes.Chain):
            return
        use = amount.reads()[0]
        handlers = self._terms.checked.attribute(use.entity, use.attribute).handlers
        given = (each for one in handlers if one.event == INIT for each in self._terms.results(one))
        starts = [number for each in given for number in self._numbers.behind(each)]
        name, relative = use.attribute, f"{amount.text} * {change.operand}"
        for start in self._blame(starts[:1], 1):
            yield warning(
                Code.PERCENT_OR_FRACTION,
                change.span,
                f"{change.quoted} changes `{name}` by just {change.number:g}, "
                f"though `{name}` starts at {start.value:g}",
                f"for a share of `{name}`, write `{relative}`",
                guess(f"Change it by a share of `{name}`", change.replaced(relative)),
                guess(f"Start `{name}` at {start.value:g}%", start.times(1, "%")),
                related=(Label(start.span, "this is a plain number"),),
            )


def _is_from_layer(term: Term) -> bool:
    """Whether this is the value of a layer in `percent`, or a total of such values."""
    is_total = isinstance(term.node, nodes.Call) and term.node.function.text == "sum"
    return any(each.ty.percent_layers for each in (term.parts() if is_total else [term]))


def _scaled_again(product: Term, chain: nodes.Chain) -> Iterator[Diagnostic]:
    """`cover / 100` gives a fraction in the Java engine, where a layer keeps its 0 to 100."""
    parts = product.parts()
    for index, (operator, part) in enumerate(zip(chain.operators, parts[1:], strict=True), 1):
        layer = next((each for each in parts[:index] if each.ty.percent_layers), None)
        if layer and operator.text == "/" and part.number == 100 and part.ty.unit == PLAIN:
            yield warning(
                Code.PERCENT_OR_FRACTION,
                part.span,
                f"{layer.quoted} is a fraction already, so dividing by 100 makes 60% into 0.6%",
                "a layer in percent is divided by 100 as it is read",
                guess("Divide by 100%, which changes nothing", part.replaced("100%")),
                guess("Keep it, as 10000%", part.replaced("10000%")),
            )


def _draw(term: Term) -> Term:
    term = term.resolved()
    return term.part(term.node.source) if isinstance(term.node, nodes.Sample) else term


def _top_of_draw(term: Term) -> float | None:
    """The upper end of a uniform draw of plain numbers that starts from 0."""
    draw = _draw(term)
    if not isinstance(draw.node, nodes.Distribution) or draw.node.family != "uniform":
        return None
    low, high = draw.parts()
    return high.number if low.number == 0 and draw.ty.unit == PLAIN else None


def _report(span: Span, numbers: list[Written], situation: str) -> Diagnostic:
    value, override = numbers[0].value, numbers[0].override
    written = f"--set {override}={value:g}%" if override else f"{value:g}%"
    fixes: list[Fix] = []
    if not any(each.override for each in numbers):
        fixes = [
            guess(f"Change to {value:g}%", *(each.times(1, "%") for each in numbers)),
            guess(f"Keep it, as {value * 100:g}%", *(each.times(100, "%") for each in numbers)),
        ]
    return warning(
        Code.PERCENT_OR_FRACTION,
        span,
        f"{value:g}{' from `--set`' if override else ''} means {value * 100:g}%, "
        f"and it {situation}",
        f"100% is the plain number 1, so for {value:g} percent write `{written}`",
        *fixes,
        related=tuple(Label(e.span, f"this is {e.value:g}") for e in numbers if e.span != span),
    )


def _rounded(call: Term, function: str, share: Term) -> Diagnostic:
    in_points = f"{function}({share.operand} / 1%)"
    return warning(
        Code.PERCENT_OR_FRACTION,
        call.span,
        f"`{function}` makes the percentage {share.quoted} either 0% or 100%",
        f"80% is the plain number 0.8; for whole percentages, write `{in_points} * 1%`",
        guess("Round to a whole percentage", call.replaced(f"({in_points} * 1%)")),
        guess("Give a whole number from 0 to 100", call.replaced(in_points)),
        guess("Keep it as 0 or 1", call.replaced(f"{function}({share.operand} / 100%)")),
    )
