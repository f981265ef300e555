"""Text for hovers. Whatever a model says stays text: it makes no link, image or HTML."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import quote

from lsprotocol import types as lsp

from ecolang.core.source import LINE_BREAK
from ecolsp.shared.text import printable

# Unspaced `.`, `:` and `@` would let a renderer make a link of a bare address.
_MARKUP = re.compile(
    r"[\\`*\[\]<>&|~$#@]|(?<!\w)_+|_+(?!\w)|:(?=\S)|(?<=[wW]{3})\.|^[-+=]|(?<=\d)[.)](?= |$)"
)
_CODE = re.compile(r"(?<![`\\])(`[^`]+`)(?!`)")
_LONGEST_PARAGRAPH = 4000


def content(
    heading: str,
    paragraphs: Iterable[str],
    language: str,
    *,
    markdown: bool,
    links: Sequence[tuple[str, lsp.Location]] = (),
) -> lsp.MarkupContent:
    """A line of code, then paragraphs of plain text, then a list of links."""
    heading = printable(heading)
    lines = [
        [printable(line, "\t").strip() for line in LINE_BREAK.split(_shortened(paragraph))]
        for paragraph in paragraphs
    ]
    places = [(printable(text), place.uri, place.range.start.line + 1) for text, place in links]
    if not markdown:
        listed = "\n".join(f"{text}, on line {line}" for text, _, line in places)
        parts = [heading, *map("\n".join, lines), listed]
        return lsp.MarkupContent(lsp.MarkupKind.PlainText, "\n\n".join(filter(None, parts)))
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", heading))])
    parts = [heading and f"{fence}{language}\n{heading}\n{fence}"]
    parts += ["  \n".join(map(_escaped, each)) for each in lines]
    parts += [
        "\n".join(
            f"- {_escaped(text)}: [line {line}](<{quote(uri, ':/%')}#L{line}>)"
            for text, uri, line in places
        )
    ]
    return lsp.MarkupContent(lsp.MarkupKind.Markdown, "\n\n".join(filter(None, parts)))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_PARAGRAPH else text[:_LONGEST_PARAGRAPH] + "…"


def _escaped(line: str) -> str:
    """Leaves `code` as it is, since nothing inside that is markup."""
    parts = _CODE.split(line)
    parts[::2] = (_MARKUP.sub(lambda mark: "\\" + "\\".join(mark[0]), part) for part in parts[::2])
    return "".join(parts)
