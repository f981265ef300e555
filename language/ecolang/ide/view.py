"""One file, as an editor's features see it."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property

from ecolang.core.facts import Facts, Reference, Role, Symbol
from ecolang.core.language import Analysis, Language, Token, TokenKind
from ecolang.core.source import Source, Span
from ecolang.ide.workspace import Workspace


class View:
    """Valid until the workspace next changes. Each part is worked out on first use."""

    def __init__(self, workspace: Workspace, language: Language, source: Source) -> None:
        self.workspace = workspace
        self.language = language
        self.source = source
        self.path = source.path

    @cached_property
    def analyses(self) -> Sequence[Analysis]:
        """The programs that give this file its meaning, the most relevant first."""
        return self.workspace.contexts(self.path)

    @property
    def facts(self) -> Facts:
        return self.analyses[0].facts

    @cached_property
    def tokens(self) -> Sequence[Token]:
        return self.language.tokenize(self.source.text)

    @cached_property
    def references(self) -> Sequence[Reference]:
        """Those in this file, in reading order."""
        here = (found for found in self.facts.references if found.span.path == self.path)
        return sorted(dict.fromkeys(here), key=lambda found: found.span)

    def text_of(self, place: Span | Token) -> str:
        return self.source.text[place.start : place.end]

    def line_of(self, offset: int) -> int:
        return self.source.position(offset).line

    def begins_line(self, offset: int) -> bool:
        """Whether only white space comes before `offset` on its line."""
        start = self.source.line_starts[self.line_of(offset)]
        return not self.source.text[start:offset].strip()

    def tokens_before(self, offset: int) -> int:
        """How many tokens start before `offset`."""
        return bisect_right(self.tokens, offset - 1, key=lambda token: token.start)

    def token_at(self, offset: int) -> Token | None:
        """The token that a cursor touches. Between two, punctuation gives way."""
        count = self.tokens_before(offset + 1)
        near = reversed(self.tokens[max(0, count - 2) : count])
        touched = [token for token in near if token.end >= offset]
        return min(touched, key=lambda token: token.kind is TokenKind.PUNCTUATION, default=None)

    def reference_at(self, offset: int) -> Reference | None:
        """The name that a cursor touches, or whose quotes it touches."""
        touched = [found for found in self.references if found.span.touches(self.path, offset)]
        token = self.token_at(offset)
        if not touched and token and token.kind is TokenKind.STRING:
            inside = self.source.span(token.start + 1, token.end - 1)
            touched = [found for found in self.references if found.span == inside]
        return min(
            (found for found in touched if found.symbol in self.facts.symbols),
            key=lambda found: (found.span.end == offset, length(found.span)),
            default=None,
        )

    def symbol_of(self, reference: Reference) -> Symbol:
        return self.facts.symbols[reference.symbol]


def view_of(workspace: Workspace, path: str) -> View:
    """Raises ReadError if the file is closed and cannot be read."""
    return workspace.derived.get((View, path), lambda: View(workspace, *workspace.document(path)))


def length(span: Span) -> int:
    return span.end - span.start


def definitions_of(facts: Facts, symbol: str) -> Iterator[Reference]:
    return (
        found for found in facts.references if found.role is Role.DEFINE and found.symbol == symbol
    )
