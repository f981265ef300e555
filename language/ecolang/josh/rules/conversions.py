"""`suspect-conversion`: a formula between well-known units that contradicts the real world."""

import math
from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Safety, Severity, replacement
from ecolang.josh.checked import Checked
from ecolang.josh.program.evaluate import evaluate
from ecolang.josh.units.known import KnownUnit, known_name, true_formula

_TRIALS = (0.0, 1.0, 100.0)
_DEGREES_OFF = 0.3
"""273 for 273.15 is a rounding; 272.15 is a slip."""


def check(checked: Checked) -> Iterator[Diagnostic]:
    for conversion in checked.conversions:
        source, target = (_known(checked, unit) for unit in conversion[:2])
        formula, handler = conversion.formula, conversion.handler
        if not (source and target and formula) or conversion.context:
            continue
        for value in _TRIALS if source.quantity == target.quantity else ():
            got, real = evaluate(formula, value), source.converted(value, target)
            if got is not None and not _agrees(got, real, source, target):
                written = handler.placed.handler.arms[0].value
                span, right = handler.span(written.start, written.end), true_formula(source, target)
                yield Diagnostic(
                    Severity.WARNING,
                    Code.SUSPECT_CONVERSION,
                    span,
                    f"this turns {value:g} in {source.spoken} into {got:g} in {target.spoken}, "
                    f"but it is really {real:.6g}",
                    help=f"the usual formula is `{right}`, where `current` is in {source.spoken}",
                    fixes=(replacement(span, right, Safety.UNSAFE),),
                )
                break


def _known(checked: Checked, unit: tuple[tuple[str, object], ...]) -> KnownUnit | None:
    """By any of its names, unless they disagree."""
    if len(unit) != 1 or unit[0][1] != 1:
        return None
    names = [unit[0][0], *checked.units.names_of(unit[0][0])]
    meanings = set(filter(None, map(known_name, names)))
    return meanings.pop() if len(meanings) == 1 else None


def _agrees(got: float, real: float, source: KnownUnit, target: KnownUnit) -> bool:
    if source.quantity == "temperature":
        return abs(got - real) <= _DEGREES_OFF / target.scale + 0.005 * abs(
            real - source.converted(0, target)
        )
    return math.isclose(got, real, rel_tol=max(source.leeway, target.leeway), abs_tol=1e-12)
