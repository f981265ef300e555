"""Edits that add text to a model, laid out like what is round it."""

from ecolang.core.diagnostics import Edit
from ecolang.core.source import Source, Span


def append_stanza(source: Source, kind: str, name: str, *lines: str) -> Edit:
    end = len(source.text)
    gap = [""] if source.text.endswith(("\n", "\r")) else ["", ""]
    body = [*gap, f"start {kind} {name}", *(f"  {line}" for line in lines), f"end {kind}", ""]
    return Edit(source.span(end, end), source.newline.join(body))


def insert_before(source: Source, offset: int, *lines: str) -> Edit:
    """New lines above the text at `offset`, indented like it."""
    break_ = source.newline + source.indent_at(offset)
    return Edit(source.span(offset, offset), "".join(line + break_ for line in lines))


def insert_below(source: Source, offset: int, *lines: str, deeper: bool = False) -> Edit:
    """New lines after the text that ends at `offset`, and after any comment on its line."""
    line, column = source.position(offset)
    rest = source.line(line)[column:]
    if rest.lstrip().startswith("#") or not rest.strip():
        offset += len(rest)
    break_ = source.newline + source.indent_at(offset) + ("  " if deeper else "")
    return Edit(source.span(offset, offset), "".join(break_ + each for each in lines))


def define_constant(
    source: Source, value: Span, host: Span, is_statement: bool, name: str
) -> tuple[Edit, ...]:
    """Edits that give `value` a name with `const`.

    `host` is the statement above which the constant goes, or else the expression that becomes a
    body to hold it.
    """
    text = source.text
    definition = f"const {name} = {text[value.start : value.end]}"
    if is_statement:
        return insert_before(source, host.start, definition), Edit(value, name)
    rest = text[host.start : value.start] + name + text[value.end : host.end]
    break_ = source.newline + source.indent_at(host.start)
    return (Edit(host, f"{{{break_}  {definition}{break_}  return {rest}{break_}}}"),)
