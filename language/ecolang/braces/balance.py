"""Where braces do not pair up, guesses from the indentation which one is at fault."""

from collections.abc import Sequence
from typing import NamedTuple

from ecolang.braces.lexer import END, Lexeme
from ecolang.core.diagnostics import Code, Diagnostic, Label, Safety, Severity, replacement
from ecolang.core.source import Source

_MOST_GUESSES = 5


class Balanced(NamedTuple):
    lexemes: list[Lexeme]
    diagnostics: list[Diagnostic]
    tidy: bool
    """Whether most blocks are indented, so that the indentation can be believed."""


def unclosed_count(lexemes: Sequence[Lexeme]) -> int:
    """Negative if there are more `}` than `{`."""
    kinds = [lexeme.kind for lexeme in lexemes]
    return kinds.count("{") - kinds.count("}")


def never_closed(source: Source, opening: int, last: Lexeme) -> Diagnostic:
    """For the `{` at `opening`, whose block seems to end with `last`."""
    end = source.span(last.end, last.end)
    alone = source.position(opening).line != source.position(last.start).line
    text = f"{source.newline}{source.indent_at(opening)}}}" if alone else " }"
    return Diagnostic(
        Severity.ERROR,
        Code.SYNTAX,
        source.span(opening, opening + 1),
        "this `{` is never closed with a `}`",
        related=(Label(end._replace(start=last.start), "its block seems to end here"),),
        fixes=(replacement(end, text, Safety.UNSAFE, "Add `}`"),),
    )


def never_opened(source: Source, closing: Lexeme) -> Diagnostic:
    span = source.span(closing.start, closing.end)
    fix = replacement(span, "", Safety.UNSAFE, "Remove `}`")
    message = "this `}` has no `{` to close"
    return Diagnostic(Severity.ERROR, Code.SYNTAX, span, message, fixes=(fix,))


def balanced(source: Source, lexemes: Sequence[Lexeme]) -> Balanced:
    """The lexemes with braces supplied or dropped, as far as the indentation tells."""
    result = Balanced(list(lexemes), [], _Guesser(source, list(lexemes)).is_tidy())
    for _ in range(_MOST_GUESSES):
        count = unclosed_count(result.lexemes)
        guesser = _Guesser(source, result.lexemes)
        found = None if count == 0 else guesser.close() if count > 0 else guesser.open()
        if found is None:
            break
        result.diagnostics.append(found)
    return result


class _Guesser:
    def __init__(self, source: Source, lexemes: list[Lexeme]) -> None:
        self.source = source
        self.lexemes = lexemes
        self.indents: dict[int, int] = {}
        for lexeme in lexemes:
            if lexeme.line not in self.indents:
                margin = source.text[lexeme.line : lexeme.start].expandtabs(4)
                self.indents[lexeme.line] = len(margin) - len(margin.lstrip())

    def is_tidy(self) -> bool:
        firsts = [
            self._indent(index + 1) > self._indent(index)
            for index, lexeme in enumerate(self.lexemes)
            if lexeme.kind == "{"
            and self._begins_line(index + 1)
            and self.lexemes[index + 1].kind not in ("}", END)
        ]
        return firsts.count(False) <= 1 + len(firsts) // 10

    def close(self) -> Diagnostic | None:
        """Supplies the `}` of the first block that takes an outer one's, or has none."""
        pending: list[int] = []
        for index, lexeme in enumerate(self.lexemes):
            if lexeme.kind == "{":
                pending.append(index)
            elif pending and lexeme.kind in ("}", END):
                opening = pending.pop()
                if lexeme.kind == END or self._indent(index) < self._indent(opening):
                    return self._close(opening, index)
        return None

    def open(self) -> Diagnostic | None:
        """Deals with the first `}` that is not in line with its `{`."""
        pending: list[int] = []
        for index, lexeme in enumerate(self.lexemes):
            if lexeme.kind == "{":
                pending.append(index)
            elif lexeme.kind == "}" and (
                not pending or self._indent(index) > self._indent(pending.pop())
            ):
                return self._open(index)
        return None

    def _close(self, opening: int, limit: int) -> Diagnostic:
        depth, end = 0, limit
        for index in range(opening + 1, limit):
            outdented = self._begins_line(index) and self._indent(index) <= self._indent(opening)
            if depth == 0 and outdented and self.lexemes[index + 1].kind != ":":
                end = index
                break
            depth += {"{": 1, "}": -1}.get(self.lexemes[index].kind, 0)
        last = self.lexemes[end - 1]
        self.lexemes.insert(end, Lexeme("}", "", last.end, last.end, last.line))
        return never_closed(self.source, self.lexemes[opening].start, last)

    def _open(self, closing: int) -> Diagnostic:
        head = self._head_of(closing)
        if head is None:
            return never_opened(self.source, self.lexemes.pop(closing))
        self.lexemes.insert(head + 1, self.lexemes[head]._replace(kind="{", text=""))
        last = self.lexemes[head]
        fix = replacement(self.source.span(last.end, last.end), " {", Safety.UNSAFE, "Add `{`")
        span, message = self.source.span(last.start, last.end), "a `{` is missing after this"
        return Diagnostic(Severity.ERROR, Code.SYNTAX, span, message, fixes=(fix,))

    def _head_of(self, closing: int) -> int | None:
        """The end of the line above that is indented like this `}`, if a block may follow it."""
        if not self._begins_line(closing):
            return None
        for index in range(closing - 1, -1, -1):
            if self._indent(index) <= self._indent(closing) and self.lexemes[index].kind != ":":
                return None if self.lexemes[index].kind in (";", "{", "}") else index
        return None

    def _indent(self, index: int) -> int:
        return self.indents[self.lexemes[index].line]

    def _begins_line(self, index: int) -> bool:
        return index == 0 or self.lexemes[index - 1].line != self.lexemes[index].line
