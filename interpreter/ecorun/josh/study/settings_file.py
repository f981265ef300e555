"""Writes fitted values as a settings file."""

from collections.abc import Sequence

from ecolang.core.source import Source
from ecolang.josh.settings.file import parse_jshc
from ecorun.job import UsageError
from ecorun.josh.study.factors import Factor


def file_named_by(factors: Sequence[Factor], entities: Sequence[str]) -> str:
    """The one settings file that all the factors belong to. Raises UsageError."""
    owners = sorted({factor.name.partition(".")[0] for factor in factors})
    if len(owners) > 1 or owners[0] in entities:
        raise UsageError(
            "`--write` makes one settings file, so every `--vary` must name a key of the same one"
        )
    return owners[0]


def with_values(original: Source | None, factors: Sequence[Factor], values: Sequence[float]) -> str:
    """The original's text, comments and other keys included, with the new values."""
    text = original.text if original else ""
    known = parse_jshc(original).settings if original else {}
    edits, added = [], []
    for factor, value in zip(factors, values, strict=True):
        key = factor.name.partition(".")[2]
        is_word = factor.is_percent or not factor.unit or factor.unit.isidentifier()
        written = factor.written(value) if is_word else f'{value:.15g} "{factor.unit}"'
        if key in known:
            edits.append((known[key].value_span, written))
        else:
            added.append(f"{key} = {written}")
    for span, written in sorted(edits, reverse=True):
        text = text[: span.start] + written + text[span.end :]
    newline = original.newline if original else "\n"
    return newline.join([*filter(None, [text.rstrip("\r\n")]), *added, ""])
