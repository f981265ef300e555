"""Which function or form the cursor is in. It works from tokens, since the call is unfinished."""

from dataclasses import dataclass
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

    signature: Signature | None
    is_bracket: bool
    parameter: int = 0


def signature_help(view: View, offset: int) -> SignatureHelp | None:
    tokens = _statement(view, offset)
    stack: list[_Open] = []
    words = [view.text_of(token) for token in tokens]
    for index, word in enumerate(words):
        previous = words[index - 1] if index else ""
        if word in BRACKETS:
            stack.append(_Open(_function(view, previous) if word == "(" else None, True))
        elif word in BRACKETS.values():
            _end_forms(stack)
            del stack[-1:]
        elif word == ",":
            _end_forms(stack)
            if stack:
                stack[-1].parameter += 1
        elif previous == "." or tokens[index].end >= offset:
            continue  # A member's name, or a word that is still being typed.
        elif not _advance(stack, word) and (form := _form(view, word)):
            stack.append(_Open(form, False))
    if tokens and _has_left_line(view, tokens, offset):
        while stack and _is_at_last_part(stack[-1], words[-1]):
            stack.pop()
    for each in reversed(stack):
        if each.signature:
            return SignatureHelp(each.signature, each.parameter)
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


def _function(view: View, name: str) -> Signature | None:
    for symbol in view.facts.symbols.values():
        if symbol.kind is SymbolKind.FUNCTION and symbol.name == name:
            label = symbol.detail
            if name not in label or not all(each in label for each in symbol.parameters):
                label = f"{name}({', '.join(symbol.parameters)})"
            summary = documentation(view, symbol.id) or "\n".join(symbol.notes)
            return Signature(name, label, symbol.parameters, summary)
    built_in = view.language.vocabulary.signatures
    return next((each for each in built_in if each.name == name and each.separators is None), None)


def _form(view: View, word: str) -> Signature | None:
    forms = (each for each in view.language.vocabulary.signatures if each.separators is not None)
    return next((each for each in forms if each.name == word), None)


def _advance(stack: list[_Open], word: str) -> bool:
    """Moves on the innermost form that awaits this word, ending the forms inside it."""
    for depth in reversed(range(len(stack))):
        form = stack[depth]
        if form.is_bracket or form.signature is None:
            break
        awaited = (form.signature.separators or ())[form.parameter :]
        if word in awaited:
            form.parameter += awaited.index(word) + 1
            del stack[depth + 1 :]
            return True
    return False


def _end_forms(stack: list[_Open]) -> None:
    while stack and not stack[-1].is_bracket:
        stack.pop()


def _has_left_line(view: View, tokens: list[Token], offset: int) -> bool:
    return view.line_of(tokens[-1].end) < view.line_of(offset)


def _is_at_last_part(form: _Open, last_word: str) -> bool:
    if form.is_bracket or form.signature is None:
        return False
    separators = form.signature.separators or ()
    return form.parameter == len(separators) and last_word not in (*separators, form.signature.name)
