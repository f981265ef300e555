"""What each piece of text is, for colouring by meaning."""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.facts import Role, SymbolKind
from ecolang.core.language import Token, TokenKind
from ecolang.core.source import LINE_BREAK
from ecolang.ide.view import View


class Colour(NamedTuple):
    start: int
    end: int
    kind: SymbolKind | TokenKind
    role: Role | None = None
    is_built_in: bool = False


def colours(view: View) -> list[Colour]:
    """In reading order. None overlaps another or crosses a line end."""
    names = list(_names(view))
    found: list[Colour] = []
    taken = done = 0
    for token in view.tokens:
        plain = _plain(view, token)
        while taken < len(names) and names[taken].start < token.end:
            name = names[taken]
            # A name in quotes splits its string.
            if plain and token.kind is TokenKind.STRING and max(done, token.start) < name.start:
                found.append(plain._replace(start=max(done, token.start), end=name.start))
            found.append(name)
            taken, done = taken + 1, name.end
        if plain and done < token.end:
            found.append(plain._replace(start=max(done, token.start)))
    return [part for colour in found for part in _by_line(view.source.text, colour)]


def _names(view: View) -> Iterator[Colour]:
    done = 0
    for (_, start, end), id, role, *_ in view.references:
        symbol = view.facts.symbols.get(id)
        if symbol and symbol.kind is not SymbolKind.FILE and done <= start < end:
            yield Colour(start, end, symbol.kind, role, not symbol.renamable)
            done = end


def _plain(view: View, token: Token) -> Colour | None:
    if token.kind is TokenKind.PUNCTUATION:
        return None
    if token.kind is not TokenKind.WORD:
        return Colour(token.start, token.end, token.kind)
    word, vocabulary = view.text_of(token), view.language.vocabulary
    if view.source.text.startswith("(", token.end) and any(
        each.name == word and each.separators is None for each in vocabulary.signatures
    ):
        return Colour(token.start, token.end, SymbolKind.FUNCTION, Role.CALL, is_built_in=True)
    if word in vocabulary.keywords:
        return Colour(token.start, token.end, SymbolKind.KEYWORD)
    return None


def _by_line(text: str, colour: Colour) -> Iterator[Colour]:
    start = colour.start
    for line_end in LINE_BREAK.finditer(text, start, colour.end):
        if start < line_end.start():
            yield colour._replace(start=start, end=line_end.start())
        start = line_end.end()
    if start < colour.end:
        yield colour if start == colour.start else colour._replace(start=start)
