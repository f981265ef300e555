"""Did you mean."""

from collections.abc import Iterable

from ecolang.core.diagnostics import Code, Diagnostic, Safety, Severity, replacement
from ecolang.core.source import Span


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is likeliest to be a slip for, if any is close."""
    allowed = max(1, len(name) // 3) if len(name) > 2 else 0
    letters = set(name.lower())
    possible = [
        other
        for other in known
        if other != name
        and abs(len(other) - len(name)) <= allowed
        and len(letters.symmetric_difference(other.lower())) <= 2 * allowed
    ]
    if not possible:
        return None
    from rapidfuzz.distance import OSA  # Only programs with mistakes pay for the import.

    distance, _, best = min(
        (OSA.distance(name.lower(), other.lower()), OSA.distance(name, other), other)
        for other in possible
    )
    return best if distance <= allowed else None


def misspelt(
    span: Span,
    name: str,
    message: str,
    known: Iterable[str],
    *,
    near: str | None = None,
    otherwise: str = "",
    code: Code = Code.UNKNOWN_NAME,
    severity: Severity = Severity.ERROR,
) -> Diagnostic:
    """A finding that offers the nearest known name, or the help `otherwise` if none is near."""
    near = near or nearest(name, known)
    if near is None:
        return Diagnostic(severity, code, span, message, help=otherwise)
    fix = replacement(span, near, Safety.UNSAFE)
    return Diagnostic(severity, code, span, message, help=f"did you mean `{near}`?", fixes=(fix,))
