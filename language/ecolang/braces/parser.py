"""Nests clauses into a tree. It never fails, and one slip gives one error."""

from collections.abc import Iterator
from dataclasses import replace

from ecolang.braces import balance
from ecolang.braces.clauses import Dialect, Read
from ecolang.braces.cursor import MOST_ERRORS, TOO_DEEP, Cursor, LimitError, Parsed
from ecolang.braces.lexer import END, NAME, Lexed, Lexeme, lex
from ecolang.braces.nodes import (
    Block,
    Branch,
    Broken,
    Definition,
    Empty,
    Guarded,
    Heading,
    If,
    Node,
)
from ecolang.braces.trees import make_room
from ecolang.core import limits
from ecolang.core.diagnostics import Code, Diagnostic, Safety, Severity, replacement
from ecolang.core.memo import Memo
from ecolang.core.source import Source
from ecolang.core.suggest import nearest

_NEARBY = 40


def parse(source: Source, dialect: Dialect, memo: Memo) -> Parsed:
    make_room()
    lexed = lex(source, dialect.lexicon)
    plain = _Parser(source, dialect, memo, lexed, lexed.lexemes)
    parsed = plain.run()
    if balance.unclosed_count(lexed.lexemes) and parsed.whole:
        guess = balance.balanced(source, lexed.lexemes)
        indented = _Parser(source, dialect, memo, lexed, guess.lexemes)
        indented.run().diagnostics[:0] = guess.diagnostics
        rivals = (indented, plain) if guess.tidy else (plain, indented)
        parsed = min(rivals, key=lambda it: len(it.result.diagnostics) + it.misplaced).result
    parsed.diagnostics = list(_one_error_a_line(parsed))
    if _ends_in_open_comment(lexed):
        parsed.whole = False
        parsed.diagnostics = [it for it in parsed.diagnostics if it in lexed.diagnostics]
    return parsed


def _ends_in_open_comment(lexed: Lexed) -> bool:
    return bool(lexed.comments) and lexed.comments[-1].start in lexed.unclosed[-1:]


def _one_error_a_line(parsed: Parsed) -> Iterator[Diagnostic]:
    """Whatever else is wrong on a line is likely to follow from its first fault."""
    unclosed = set(parsed.lexed.unclosed)
    lexical = sorted(parsed.lexed.diagnostics, key=lambda found: found.span.start not in unclosed)
    lines: set[int] = set()
    for found in lexical + parsed.diagnostics:
        if found.code in (Code.SYNTAX, Code.RESERVED_NAME):
            line = parsed.source.position(found.span.start).line
            if line in lines or len(lines) > MOST_ERRORS:
                continue
            lines.add(line)
        yield found


class _Parser(Cursor):
    def __init__(
        self, source: Source, dialect: Dialect, memo: Memo, lexed: Lexed, lexemes: list[Lexeme]
    ) -> None:
        super().__init__(source, dialect, memo, lexed, lexemes)
        self.top_rule = next(iter(dialect.rules))
        self.unclosed = balance.unclosed_count(lexemes)
        self.depth = 0
        self.misplaced = 0
        """How many definitions lie at a depth that does not suit them."""
        self.lost_head = -1
        """The index after the last block whose head could not be read."""

    def run(self) -> Parsed:
        items: list[Node] = []
        try:
            while (next_up := self.lexemes[self.at]).kind != END:
                if next_up.kind == "}":
                    self._report(balance.never_opened(self.source, next_up))
                    self.at += 1
                else:
                    items.append(self._item(self.top_rule, 0, 0))
        except LimitError as error:
            place = self.lexemes[self.at]
            span = self.source.span(place.start, place.end)
            found = Diagnostic(Severity.ERROR, Code.TOO_LARGE, span, str(error))
            self.result.diagnostics.append(found)
            self.result.whole = False
        self.result.tree = replace(self.result.tree, items=tuple(items))
        return self.result

    def _item(self, rule: str, level: int, rank: int, headed: bool = False) -> Node:
        """One clause with all that it governs, inside a definition of the given rank."""
        start = self.lexemes[self.at].start
        if self._is_orphaned_else():
            self.at += 1
            return Broken(start, self.lexemes[self.at - 1].end, (), None)
        follows_lost_head = self.at == self.lost_head
        item = self._clause(rule)
        if isinstance(item, Definition) and item.name.start == start and self._holds_definitions():
            item = self._nameless(item)
        if headed and not isinstance(item, Heading):
            level += not isinstance(item, Definition) or item.under_heading
        self.result.levels[start] = level
        if isinstance(item, Block):
            block = self._block(item, rule, level, rank)
            if self.result.is_damaged(start):
                self.lost_head = self.at
            return block
        if isinstance(item, Definition):
            own = self.dialect.rank(item)
            self.misplaced += own not in (None, self.depth)
            body = self._block(item.body, item.holds, level, rank if own is None else own)
            return replace(item, body=body, end=body.end)
        if isinstance(item, Branch):
            return self._conditional(item, level, rank)
        if isinstance(item, Guarded):
            governed = self._governed(level, rank)
            if follows_lost_head and isinstance(governed, Empty):  # As in `do { … } while (…);`.
                self.result.damage.append((start, governed.end))
            return replace(item, body=governed, end=governed.end)
        if isinstance(item, Broken) and item.body:
            reported = len(self.result.diagnostics)
            body = self._block(item.body, self._likely_rule(rule, item), level, rank)
            if rule != "statement" and len(body.items) == 1:  # It may be the end of the head.
                del self.result.diagnostics[reported:]
            self.lost_head = self.at
            return replace(item, body=body, end=body.end)
        return item

    def _is_orphaned_else(self) -> bool:
        """Whether an `else` is next whose `if` was probably lost to a slip just above."""
        if self.lexemes[self.at].kind != self.dialect.else_word or not self.result.damage:
            return False
        nearby = self.lexemes[max(self.at - _NEARBY, 0)].start
        return self.at == self.lost_head or self.result.damage[-1][1] >= nearby

    def _block(self, opening: Block, rule: str, level: int, rank: int) -> Block:
        self._descend()
        supplied = opening.start == opening.end
        self.unclosed += supplied
        items: list[Node] = []
        headed = False
        while self.lexemes[self.at].kind not in ("}", END) and not self._outranked(rule, rank):
            items.append(self._item(rule, level + 1, rank, headed))
            headed = headed or isinstance(items[-1], Heading)
        if self.lexemes[self.at].kind == "}":
            self.result.levels[self.lexemes[self.at].start] = level
            self.at += 1
        else:
            self.unclosed -= 1
            if not supplied:
                last = self.lexemes[self.at - 1]
                self._report(balance.never_closed(self.source, opening.start, last))
        self.depth -= 1
        return Block(opening.start, self.lexemes[self.at - 1].end, tuple(items))

    def _outranked(self, rule: str, rank: int) -> bool:
        """Whether a `}` is missing somewhere, and what comes next belongs further out."""
        upcoming = self._upcoming() if self.unclosed > 0 else None
        own = self.dialect.rank(upcoming) if upcoming else None
        if own is None or own > rank:
            return False
        return rule == self.top_rule or not isinstance(self._read(rule, self._window_end()), Read)

    def _upcoming(self) -> Node | None:
        """The next clause, if it would be sound at the top of a file."""
        outcome = self._read(self.top_rule, self._window_end())
        return outcome.node if isinstance(outcome, Read) else None

    def _holds_definitions(self) -> bool:
        """Whether the block just opened begins with a keyword that belongs only further out."""
        if self.unclosed > 0 or self.lexemes[self.at].kind == NAME:
            return False
        upcoming = self._upcoming()
        return upcoming is not None and self.dialect.rank(upcoming) is not None

    def _nameless(self, head: Definition) -> Broken:
        """A bare name and a `{`, which lack the word that says what is being defined."""
        span = self.source.span(head.name.start, head.name.end)
        message = f"a word is missing before `{head.name.text}`, to say what it is"
        self._report(Diagnostic(Severity.ERROR, Code.SYNTAX, span, message))
        self.result.damage.append((head.start, head.end))
        return Broken(head.start, head.end, (head.name,), head.body)

    def _conditional(self, head: Branch, level: int, rank: int) -> Node:
        branches: list[Branch] = []
        otherwise = None
        while True:
            if self.dialect.then_word:
                self._take(self.dialect.then_word)
            body = self._governed(level, rank)
            branches.append(replace(head, body=body, end=body.end))
            if not self._take_else(level):
                break
            following = self._else_if()
            if following is None:
                otherwise = self._governed(level, rank)
                break
            head = following
        return If(branches[0].start, (otherwise or branches[-1]).end, tuple(branches), otherwise)

    def _else_if(self) -> Branch | None:
        if self.lexemes[self.at].text.lower() not in ("if", "elif", "elseif", "elsif"):
            return None
        before = (self.at, len(self.result.diagnostics), len(self.result.damage))
        head = self._clause("statement")
        if isinstance(head, Branch):
            return head
        self.at = before[0]
        del self.result.diagnostics[before[1] :], self.result.damage[before[2] :]
        return None

    def _governed(self, level: int, rank: int) -> Node:
        first, last = self.lexemes[self.at], self.lexemes[self.at - 1]
        if first.kind in ("}", END, self.dialect.else_word):
            if not self.result.is_damaged(last.start):
                span = self.source.span(last.start, last.end)
                message = f"a statement is missing after `{last.text}`"
                self._report(Diagnostic(Severity.ERROR, Code.SYNTAX, span, message))
            return Broken(last.end, last.end, (), None)
        if first.kind == "{":
            body = self._item("statement", level, rank)
            del self.result.levels[first.start]  # It continues the line of its head.
            return body
        self._descend()
        body = self._item("statement", level + 1, rank)
        self.depth -= 1
        return body

    def _take_else(self, level: int) -> bool:
        word, own = self.lexemes[self.at], self.dialect.else_word
        self.result.levels.setdefault(word.start, level)
        if word.text.lower() in ("elif", "elseif", "elsif") and self._following().kind == "(":
            if_word = "If" if own.istitle() else "if"
            self._respell(word, f"{own} {if_word}")
            self.lexemes[self.at] = word._replace(kind=if_word)
            return True
        if word.kind == own:
            self.result.levels[word.start] = level
        return self._take(own)

    def _take(self, keyword: str) -> bool:
        """Steps over the keyword if it is next, even if it is misspelt."""
        word = self.lexemes[self.at]
        if word.kind == NAME and self._is_meant_as(word, keyword):
            self._respell(word, keyword)
        elif word.kind != keyword:
            return False
        self.at += 1
        return True

    def _is_meant_as(self, word: Lexeme, keyword: str) -> bool:
        """Only where the word cannot begin a statement as it stands."""
        following = self._following().kind
        if following not in (NAME, "{") and following not in self.dialect.lexicon.keywords:
            return False
        if isinstance(self._read("statement", self._window_end()), Read):
            return word.text.lower() == keyword.lower()
        return nearest(word.text, [keyword]) is not None

    def _following(self) -> Lexeme:
        return self.lexemes[self.at + 1]

    def _respell(self, word: Lexeme, meant: str) -> None:
        span, message = self.source.span(word.start, word.end), f"`{word.text}` should be `{meant}`"
        fixes = (replacement(span, meant, Safety.SAFE),)
        self._report(Diagnostic(Severity.ERROR, Code.SYNTAX, span, f"{message} here", fixes=fixes))

    def _likely_rule(self, rule: str, head: Broken) -> str:
        """What a block holds whose head could not be read."""
        if rule == "statement" or set("()") & set(self.source.text[head.start : head.end]):
            return "statement"
        end = self._window_end()
        fitting = (
            other for other in self.dialect.rules if isinstance(self._read(other, end), Read)
        )
        return next(fitting, "statement")

    def _descend(self) -> None:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise LimitError(TOO_DEEP)
