"""What to say about the thing under the cursor."""

from collections.abc import Mapping
from typing import NamedTuple

from ecolang.core.facts import Reference, Role, Symbol, SymbolKind
from ecolang.core.language import TokenKind
from ecolang.core.source import Span
from ecolang.ide.comments import documentation
from ecolang.ide.view import View, length

Ranges = Mapping[str, tuple[float, float]]
"""The least and greatest values of a run, by symbol id."""

_MOST_PLACES = 10


class Hover(NamedTuple):
    span: Span
    heading: str
    """One line of code, or nothing."""
    paragraphs: tuple[str, ...]
    """Plain text. It may come from the model, so it must never be read as markup."""
    places: tuple[tuple[str, Span], ...] = ()
    """A short list of links."""


def hover(view: View, offset: int, ranges: Ranges | None = None) -> Hover | None:
    token = view.token_at(offset)
    if token and token.kind is TokenKind.COMMENT and offset > token.start:
        return None
    if reference := view.reference_at(offset):
        return _of_name(view, reference, ranges or {})
    noted = _of_notes(view, offset) if token else None
    if token is None or token.kind is not TokenKind.WORD:
        return noted
    span = view.source.span(token.start, token.end)
    explained = _of_word(view, span)
    if explained is None or noted is None:
        return explained or noted
    return explained._replace(paragraphs=explained.paragraphs + noted.paragraphs)


def heading(symbol: Symbol, owner: Symbol | None = None) -> str:
    """Such as `attribute Oak.height: number in m`."""
    if symbol.kind is SymbolKind.FUNCTION and f"{symbol.name}(" in symbol.detail.replace(" (", "("):
        return symbol.detail
    if symbol.kind is SymbolKind.ENTITY and symbol.detail.endswith(f" {symbol.name}"):
        return symbol.detail
    name = symbol.name
    if owner and symbol.kind in (SymbolKind.ATTRIBUTE, SymbolKind.MACHINE):
        name = f"{owner.name}.{name}"
    if symbol.detail.startswith(f"{symbol.kind} {symbol.name}"):
        return symbol.detail
    joint = " " if symbol.detail.startswith("of ") else ": "
    return f"{symbol.kind} {name}" + (joint + symbol.detail if symbol.detail else "")


def _of_name(view: View, reference: Reference, ranges: Ranges) -> Hover:
    symbol = view.symbol_of(reference)
    paragraphs = [
        documentation(view, symbol.id),
        *(note.text for note in view.facts.notes if note.span == reference.span),
        *symbol.notes,
        _writers(view, symbol) if symbol.kind is SymbolKind.ATTRIBUTE else "",
    ]
    if symbol.id in ranges:
        paragraphs.append(_range(symbol, *ranges[symbol.id]))
    said = tuple(dict.fromkeys(text for text in paragraphs if text and text != symbol.detail))
    owner = view.facts.symbols.get(symbol.parent or "")
    return Hover(reference.span, heading(symbol, owner), said, symbol.places[:_MOST_PLACES])


def _writers(view: View, attribute: Symbol) -> str:
    """The functions that change it, and the states whose events do."""
    symbols = view.facts.symbols
    writes = (it for it in view.references if it.symbol == attribute.id and it.role is Role.WRITE)
    users = (symbols[write.user] for write in writes if write.user in symbols)
    names = dict.fromkeys(
        f"`{user.name}` {user.detail}" if user.kind is SymbolKind.EVENT else f"`{user.name}`"
        for user in users
    )
    return f"Changed in {', '.join(names)}" if names else ""


def _range(symbol: Symbol, *bounds: float) -> str:
    """A run knows 50% only as 0.5."""
    scale, sign = (100, "%") if symbol.detail.endswith(" %") else (1, "")
    low, high = (f"{bound * scale:.6g}{sign}" for bound in bounds)
    return "In the last run: " + (f"always {low}" if low == high else f"{low} to {high}")


def _of_word(view: View, span: Span) -> Hover | None:
    word = view.text_of(span)
    vocabulary = view.language.vocabulary
    for signature in vocabulary.signatures:
        if signature.name == word:
            return Hover(span, signature.label, (signature.summary,))
    if word in vocabulary.keywords:
        return Hover(span, word, (vocabulary.keywords[word],))
    return None


def _of_notes(view: View, offset: int) -> Hover | None:
    notes = [note for note in view.facts.notes if note.span.touches(view.path, offset)]
    if not notes:
        return None
    span = min((note.span for note in notes), key=lambda span: (span.end == offset, length(span)))
    return Hover(span, "", tuple(dict.fromkeys(note.text for note in notes if note.span == span)))
