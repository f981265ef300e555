"""Findings whose offsets count from a piece of text, so that they survive when it moves."""

from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Safety, Severity
from ecolang.core.source import Source

Change = tuple[int, int, str]
_LONGEST_QUOTATION = 40


class Mend(NamedTuple):
    title: str
    changes: tuple[Change, ...]
    safety: Safety


class Problem(NamedTuple):
    start: int
    end: int
    message: str
    help: str = ""
    mends: tuple[Mend, ...] = ()
    code: Code = Code.SYNTAX
    severity: Severity = Severity.ERROR

    def moved(self, offset: int) -> "Problem":
        def move(mend: Mend) -> Mend:
            changes = ((start + offset, end + offset, text) for start, end, text in mend.changes)
            return mend._replace(changes=tuple(changes))

        mends = tuple(map(move, self.mends))
        return self._replace(start=self.start + offset, end=self.end + offset, mends=mends)

    def placed(self, source: Source) -> Diagnostic:
        def edit(start: int, end: int, text: str) -> Edit:
            return Edit(source.span(start, end), text.replace("\n", source.newline))

        return Diagnostic(
            self.severity,
            self.code,
            source.span(self.start, self.end),
            self.message,
            help=self.help,
            fixes=tuple(
                Fix(mend.title, tuple(edit(*change) for change in mend.changes), mend.safety)
                for mend in self.mends
            ),
        )


def rewrite(start: int, end: int, text: str, safety: Safety, title: str = "") -> tuple[Mend, ...]:
    """A single mend of a single change."""
    if not title:
        verb = "Add" if start == end else "Change to"
        title = f"{verb} {shown(text.strip())}" if text else "Remove it"
    return (Mend(title, ((start, end, text),), safety),)


def shown(text: str) -> str:
    """Source text as a message quotes it."""
    text = " ".join(text.split())
    if len(text) > _LONGEST_QUOTATION:
        text = text[: _LONGEST_QUOTATION - 1] + "…"
    return "`" + "".join(c if c.isprintable() else f"U+{ord(c):04X}" for c in text) + "`"
