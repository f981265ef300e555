"""Comments such as `# ecolsp: ignore[unused]`, written in each language's own way.

After code, one silences its own line. On a line of its own, it silences the next line of code.
`ignore-file` silences the whole file. With no brackets, either silences every code.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic, Edit
from ecolang.core.language import Language, TokenKind
from ecolang.core.source import Source
from ecolang.languages import language_of

_DIRECTIVE = re.compile(
    r"\becolsp\s*:\s*ignore(?P<file>-file)?\s*(?:\[(?P<codes>[\w\s,-]*)\]|(?=\*/|$))"
)
_ALL = "all"


class _Directive(NamedTuple):
    line: int | None
    """The line that it silences; None for all."""
    codes: list[str]
    end: int
    """Where one more code could be added."""


def without_silenced(
    diagnostics: Iterable[Diagnostic], sources: Mapping[str, Source]
) -> list[Diagnostic]:
    silenced: dict[str, set[tuple[int | None, str]]] = {}

    def is_silenced(found: Diagnostic) -> bool:
        source = sources.get(found.span.path)
        if source is None:
            return False
        if source.path not in silenced:
            directives = _directives(source, language_of(source.path))
            silenced[source.path] = {(one.line, code) for one in directives for code in one.codes}
        line = source.position(found.span.start).line
        return not silenced[source.path].isdisjoint(product((line, None), (found.code, _ALL)))

    return [found for found in diagnostics if not is_silenced(found)]


def silencing_edit(diagnostic: Diagnostic, source: Source) -> Edit:
    """Adds the diagnostic's code to its line's comment, or writes such a comment."""
    language = language_of(source.path)
    line = source.position(diagnostic.span.start).line
    for directive in _directives(source, language):
        if directive.line == line and directive.codes not in ([], [_ALL]):
            return Edit(source.span(directive.end, directive.end), f", {diagnostic.code}")
    opener, closer = language.comment if language else ("#", "")
    comment = f"{opener.strip()} ecolsp: ignore[{diagnostic.code}] {closer.strip()}".rstrip()
    start, text = source.line_starts[line], source.line(line)
    end = start + len(text.rstrip())
    if language and _ends_inside_something(source, language, end):
        indent = source.indent_at(start)
        return Edit(source.span(start, start), indent + comment + source.newline)
    return Edit(source.span(end, end), f"  {comment}")


def _ends_inside_something(source: Source, language: Language, line_end: int) -> bool:
    """Such as an unclosed string, or a comment that goes on to the next line."""
    tokens = language.tokenize(source.text[:line_end] + " x")
    last = tokens[-1]
    is_line_comment = not language.comment[1] and source.text.startswith(
        language.comment[0].strip(), last.start
    )
    return last.start < line_end and not is_line_comment


def _directives(source: Source, language: Language | None) -> Iterator[_Directive]:
    if language is None or "ecolsp" not in source.text:
        return
    waiting: list[_Directive] = []
    last_code_line = -1
    for token in language.tokenize(source.text):
        if token.kind is not TokenKind.COMMENT:
            last_code_line = source.position(token.start).line
            yield from (directive._replace(line=last_code_line) for directive in waiting)
            waiting.clear()
            continue
        for match in _DIRECTIVE.finditer(source.text, token.start, token.end):
            codes = [_ALL] if match["codes"] is None else match["codes"].replace(",", " ").split()
            directive = _Directive(None, codes, match.end("codes"))
            if match["file"]:
                yield directive
            elif source.position(match.start()).line == last_code_line:
                yield directive._replace(line=last_code_line)
            else:
                waiting.append(directive)
