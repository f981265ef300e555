"""The closing lines of a check, on stderr: what was found, and what to try next."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence

from ecolang.core.diagnostics import Safety, Severity
from ecolang.fixing import Findings, usable_fix
from ecolsp.shared.text import counted


def summarise(findings: Findings, paths: Sequence[str], *, mended: int, held_back: bool) -> None:
    counts = Counter(found.severity for found in findings.diagnostics)
    tally = [counted(counts[severity], severity) for severity in Severity if counts[severity]]
    found = " and ".join(filter(None, [", ".join(tally[:-1]), *tally[-1:]])) or "no problems"
    applied = f"Applied {counted(mended, 'fix', 'fixes')}. " if mended else ""
    lines = [f"{applied}Checked {counted(len(paths), 'file')} and found {found}."]
    if held_back:
        lines.append("  --hints shows the hints.")
    lines += (f"  {line}" for line in _advice(findings, set(paths)))
    print("\n".join(lines), file=sys.stderr)


def _advice(findings: Findings, paths: set[str]) -> Iterator[str]:
    def fixable(*allowed: Safety) -> int:
        return sum(bool(usable_fix(found, allowed, paths)) for found in findings.diagnostics)

    safe = fixable(Safety.SAFE)
    if safe:
        yield f"--fix mends {safe}."
    if guesses := fixable(Safety.SAFE, Safety.UNSAFE) - safe:
        yield f"--fix --unsafe-fixes makes a guess at {guesses}{' more' if safe else ''}."
    if hidden := sum(found.severity is Severity.ERROR for found in findings.hidden):
        yield f"{counted(hidden, 'ignored error')} would still stop a run."
    gravest = (
        found.code
        for severity in (Severity.ERROR, Severity.WARNING)
        for found in findings.diagnostics
        if found.severity is severity
    )
    if code := next(gravest, None):
        yield f"`ecolsp explain {code}` says more."
