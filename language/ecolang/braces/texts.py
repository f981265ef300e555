"""`misspelt-name`: a text that is given in one spelling, and tested or given in another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ecolang.braces.bounds import Arithmetic
from ecolang.braces.findings import Findings
from ecolang.braces.steps import Step
from ecolang.core.source import Span
from ecolang.core.spellings import Spelling, misspelt_name, places_by_text, stray_texts
from ecolang.core.suggest import is_slip, one_edit_away


def check_texts(
    findings: Findings,
    arithmetic: Arithmetic,
    steps: Iterable[Step],
    handed: Iterable[tuple[str, Step]] = (),
) -> None:
    """`handed` has the values that names get otherwise than by assignment, as parameters do."""
    stored = list(handed)
    compared: list[tuple[str, Step]] = []
    for step in steps:
        if (change := arithmetic.assignment(step)) and (name := arithmetic.name(change[0])):
            stored.append((name, change[1]))
        compared += _equalities(arithmetic, step)
    every_given, every_tested = _by_name(arithmetic, stored), _by_name(arithmetic, compared)
    anywhere = {text for given in every_given.values() for text in given}
    for name, given in every_given.items():
        tested = every_tested.get(name, {})
        for found in stray_texts(name, given, tested):
            findings.report(found)
        # A text that anything else is given may be copied from there.
        for text in sorted(tested.keys() - anywhere):
            if meant := next((it for it in one_edit_away(text, given) if is_slip(text, it)), None):
                message = f'`{name}` is given "{meant}" but never "{text}"'
                other = Spelling(meant, [*given[meant], *tested.get(meant, ())])
                found = misspelt_name(tested[text][0], message, Spelling(text, tested[text]), other)
                findings.report(found)


def _equalities(arithmetic: Arithmetic, step: Step) -> Iterator[tuple[str, Step]]:
    """The name on each side of an `==` or `!=`, with the other side."""
    left, operations = arithmetic.operations(step)
    if len(operations) == 1 and operations[0][0] in ("==", "!="):
        right = operations[0][1]
        for side, other in ((left, right), (right, left)):
            if name := arithmetic.name(side):
                yield name, other


def _by_name(
    arithmetic: Arithmetic, values: Iterable[tuple[str, Step]]
) -> dict[str, dict[str, list[Span]]]:
    written: dict[str, list[tuple[str, Span]]] = defaultdict(list)
    for name, value in values:
        if (text := arithmetic.text(value)) is not None:
            span = value.span
            written[name].append((text, span._replace(start=span.start + 1, end=span.end - 1)))
    return {name: places_by_text(texts) for name, texts in written.items()}
