"""Which function or form the cursor is in. It works from tokens, since the call is unfinished."""

import re
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from ecolang.core.facts import SymbolKind
from ecolang.core.language import Signature, Token, TokenKind
from ecolang.ide.comments import documentation
from ecolang.ide.probe import BRACKETS
from ecolang.ide.view import View

_STATEMENT_MARKS = frozenset(";{}=")
_REACH = 1000


class SignatureHelp(NamedTuple):
    signature: Signature
    parameter: int


@dataclass
class _Open:
    """A bracket, a call or a form that has begun and not ended."""

    form: Signature | None = None
    callee: str = ""
    """The word before a round bracket."""
    parameter: int = 0
    awaited: list[str] = field(default_factory=list)
    """The fixed words of a form that are still to come."""


def signature_help(view: View, offset: int) -> SignatureHelp | None:
    tokens = _statement(view, offset)
    stack: list[_Open] = []
    for index, token in enumerate(tokens):
        word, previous = view.text_of(token), view.text_of(tokens[index - 1]) if index else ""
        if token.kind is TokenKind.PUNCTUATION:
            _take_mark(stack, word, previous)
        elif token.kind is TokenKind.WORD and previous != ".":
            is_awaited = any(word in form.awaited for form in _forms(stack))
            if index and not is_awaited and _has_ended_line(view, tokens[index - 1], token.start):
                _end_forms(stack)  # Nothing closes a form but the start of the next statement.
            if token.end < offset:
                _take_word(view, stack, word)
    if tokens and _has_ended_line(view, tokens[-1], offset):
        while _forms(stack) and not stack[-1].awaited:
            stack.pop()
    for each in reversed(stack):
        if signature := each.form or _function(view, each.callee):
            last = max(0, len(signature.parameters) - 1)  # The last may repeat.
            return SignatureHelp(signature, min(each.parameter, last))
    return None


def _statement(view: View, offset: int) -> list[Token]:
    """The code from the start of the statement up to the cursor."""
    count = view.tokens_before(offset)
    found: list[Token] = []
    for token in reversed(view.tokens[max(0, count - _REACH) : count]):
        if view.text_of(token) in _STATEMENT_MARKS:
            break
        if token.kind is not TokenKind.COMMENT:
            found.append(token)
    return found[::-1]


def _take_mark(stack: list[_Open], mark: str, previous: str) -> None:
    if mark in BRACKETS:
        stack.append(_Open(callee=previous if mark == "(" else ""))
    elif mark in BRACKETS.values():
        _end_forms(stack)
        del stack[-1:]
    elif mark == ",":
        _end_forms(stack)
        if stack:
            stack[-1].parameter += 1


def _take_word(view: View, stack: list[_Open], word: str) -> None:
    """Moves on the innermost form that awaits this word, or begins the form that it names."""
    for inner, begun in enumerate(_forms(stack)):
        if begun.form and word in begun.awaited:
            count = begun.awaited.index(word) + 1
            begun.parameter += sum(map((begun.form.separators or ()).count, begun.awaited[:count]))
            del begun.awaited[:count], stack[len(stack) - inner :]
            return
    stack.extend(
        _Open(each, awaited=_fixed_words(each))
        for each in view.language.vocabulary.signatures
        if each.name == word and each.separators is not None
    )


def _function(view: View, name: str) -> Signature | None:
    if not name.isidentifier():  # Spares gathering the facts for a mere bracket.
        return None
    for symbol in view.facts.symbols.values():
        if symbol.kind is SymbolKind.FUNCTION and symbol.name == name:
            label = symbol.detail
            if name not in label or not all(each in label for each in symbol.parameters):
                label = f"{name}({', '.join(symbol.parameters)})"
            summary = documentation(view, symbol.id) or "\n".join(symbol.notes)
            return Signature(name, label, symbol.parameters, summary)
    built_in = view.language.vocabulary.signatures
    return next((each for each in built_in if each.name == name and each.separators is None), None)


def _fixed_words(form: Signature) -> list[str]:
    text = form.label.partition(form.name)[2]
    for parameter in form.parameters:
        text = re.sub(rf"(?<!\w){re.escape(parameter)}(?!\w)", " ", text, count=1)
    return text.split()


def _forms(stack: list[_Open]) -> list[_Open]:
    """Those inside the innermost bracket, the innermost first."""
    return list(takewhile(lambda each: each.form, reversed(stack)))


def _end_forms(stack: list[_Open]) -> None:
    del stack[len(stack) - len(_forms(stack)) :]


def _has_ended_line(view: View, last: Token, offset: int) -> bool:
    """Whether `last` ends a line above `offset`, and needs nothing after it."""
    word = view.text_of(last)
    is_operator = last.kind is TokenKind.PUNCTUATION and word not in (*BRACKETS.values(), "%")
    is_keyword = word in view.language.vocabulary.keywords and not view.reference_at(last.start)
    if is_operator or is_keyword:
        return False
    return view.line_of(last.end) < view.line_of(offset)
