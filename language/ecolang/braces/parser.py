"""Nests clauses into a tree. It never fails, and one slip gives one error."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter

from ecolang.braces import balance
from ecolang.braces.clauses import Dialect, Read, Stuck
from ecolang.braces.lexer import END, NAME, STRING, Lexed, Lexeme, lex
from ecolang.braces.nodes import (
    Block,
    Branch,
    Broken,
    Chain,
    Definition,
    Guarded,
    Heading,
    If,
    Missing,
    Name,
    Node,
    Quoted,
    moved,
)
from ecolang.braces.repair import Repairer
from ecolang.braces.trees import children, make_room, walk
from ecolang.core import limits
from ecolang.core.diagnostics import Code, Diagnostic, Safety, Severity, replacement
from ecolang.core.memo import Memo
from ecolang.core.source import Source

MOST_ERRORS = 200
_START = attrgetter("start")


@dataclass
class Parsed:
    source: Source
    lexed: Lexed
    tree: Block
    diagnostics: list[Diagnostic] = field(default_factory=list)
    damage: list[tuple[int, int]] = field(default_factory=list)
    """The clauses whose meaning is a guess, in order."""
    doubtful: set[str] = field(default_factory=set)
    """The words that were lost from those, any of which they may have been meant to define."""
    levels: dict[int, int] = field(default_factory=dict)
    """The depth of indentation of each clause, `else` and `}`, by its offset."""
    whole: bool = True
    """Whether the file was read to its end."""

    def is_damaged(self, offset: int) -> bool:
        index = bisect_right(self.damage, offset, key=lambda extent: extent[0])
        return index > 0 and offset <= self.damage[index - 1][1]


def parse(source: Source, dialect: Dialect, memo: Memo) -> Parsed:
    make_room()
    lexed = lex(source, dialect.lexicon)
    parsed = _Parser(source, dialect, memo, lexed, lexed.lexemes).run()
    if balance.unclosed_count(lexed.lexemes) and parsed.whole:
        guess = balance.balanced(source, lexed.lexemes)
        other = _Parser(source, dialect, memo, lexed, guess.lexemes).run()
        other.diagnostics[:0] = guess.diagnostics
        parsed = min(other, parsed, key=lambda attempt: len(attempt.diagnostics))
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


class _LimitError(Exception):
    """Reading on would take too long, or make too deep a tree."""


class _Parser:
    def __init__(
        self, source: Source, dialect: Dialect, memo: Memo, lexed: Lexed, lexemes: list[Lexeme]
    ) -> None:
        self.source = source
        self.dialect = dialect
        self.memo = memo
        self.lexemes = list(lexemes)
        self.result = Parsed(source, lexed, Block(0, len(source.text), ()))
        self.top_rule = next(iter(dialect.rules))
        self.unclosed = balance.unclosed_count(lexemes)
        self.flaws = sorted(it.span.start for it in lexed.diagnostics if it.code is Code.SYNTAX)
        self.at = 0
        self.depth = 0

    def run(self) -> Parsed:
        items: list[Node] = []
        try:
            while (next_up := self.lexemes[self.at]).kind != END:
                if next_up.kind == "}":
                    self._report(balance.never_opened(self.source, next_up))
                    self.at += 1
                else:
                    items.append(self._item(self.top_rule, 0, 0))
        except _LimitError as error:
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
        item = self._clause(rule)
        if headed and not isinstance(item, Heading):
            level += not isinstance(item, Definition) or item.under_heading
        self.result.levels[start] = level
        if isinstance(item, Block):
            return self._block(item, rule, level, rank)
        if isinstance(item, Definition):
            own = self.dialect.rank(item)
            body = self._block(item.body, item.holds, level, rank if own is None else own)
            return replace(item, body=body, end=body.end)
        if isinstance(item, Branch):
            return self._conditional(item, level, rank)
        if isinstance(item, Guarded):
            governed = self._governed(level, rank)
            return replace(item, body=governed, end=governed.end)
        if isinstance(item, Broken) and item.body:
            body = self._block(item.body, self._likely_rule(rule, item), level, rank)
            return self._with_else(replace(item, body=body, end=body.end), level, rank)
        return item

    def _block(self, opening: Block, rule: str, level: int, rank: int) -> Block:
        self._descend()
        supplied = opening.start == opening.end
        self.unclosed += supplied
        items: list[Node] = []
        headed = False
        while self.lexemes[self.at].kind not in ("}", END) and not self._outranked(rank):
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

    def _outranked(self, rank: int) -> bool:
        """Whether a `}` is missing somewhere, and what comes next belongs further out."""
        if self.unclosed <= 0:
            return False
        upcoming = self._read(self.top_rule, self._window_end())
        own = self.dialect.rank(upcoming.node) if isinstance(upcoming, Read) else None
        return own is not None and own <= rank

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

    def _with_else(self, broken: Broken, level: int, rank: int) -> Node:
        """An `else` after a head that could not be read is no further mistake."""
        if self.lexemes[self.at].kind != self.dialect.else_word:
            return broken
        self.at += 1
        branch = Branch(broken.start, broken.end, Missing(broken.start, broken.start), broken)
        otherwise = self._governed(level, rank)
        return If(broken.start, otherwise.end, (branch,), otherwise)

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
        """Steps over the keyword if it is next, even with the wrong capitals."""
        word = self.lexemes[self.at]
        if word.kind == NAME and word.text.lower() == keyword.lower():
            if self._following().kind not in {NAME, "{", *self.dialect.lexicon.keywords}:
                return False
            self._respell(word, keyword)
        elif word.kind != keyword:
            return False
        self.at += 1
        return True

    def _following(self) -> Lexeme:
        return self.lexemes[self.at + 1]

    def _respell(self, word: Lexeme, meant: str) -> None:
        span, message = self.source.span(word.start, word.end), f"`{word.text}` should be `{meant}`"
        fixes = (replacement(span, meant, Safety.SAFE),)
        self._report(Diagnostic(Severity.ERROR, Code.SYNTAX, span, f"{message} here", fixes=fixes))

    def _clause(self, rule: str) -> Node:
        first, end = self.at, self._window_end()
        outcome = self._read(rule, end)
        if isinstance(outcome, Read):
            self.at += outcome.length
            clause, certain = outcome.node, True
        else:
            clause, certain = self._recover(rule, end, outcome)
        if self.at - first > limits.NESTING and _depth_of(clause) > limits.NESTING:
            self.at = first
            raise _LimitError(_TOO_DEEP)
        if not certain or (self.flaws and self._is_flawed(clause)):
            self.result.damage.append((self.lexemes[first].start, self.lexemes[self.at - 1].end))
            words = {word.text for word in _words(self.lexemes[first : self.at])}
            if not isinstance(clause, Broken):
                words -= {it.text for it in walk(clause, Node) if isinstance(it, Name)}
            self.result.doubtful |= words
        return clause

    def _is_flawed(self, clause: Node) -> bool:
        return bisect_left(self.flaws, clause.start) != bisect_left(self.flaws, clause.end)

    def _window_end(self) -> int:
        """The index after the last lexeme that the next clause could take."""
        lexemes, index = self.lexemes, self.at
        semicolons = 3 if lexemes[index].text.lower() == "for" else 1
        while (kind := lexemes[index].kind) != END and kind != "}":
            index += 1
            semicolons -= kind == ";"
            if not semicolons or kind == "{" or kind == ":":
                break
        return index

    def _read(self, rule: str, end: int) -> Read | Stuck:
        """Reads the next clause, unless the same text has been read before."""
        first, last = self.lexemes[self.at], self.lexemes[max(end - 1, self.at)]
        key = (rule, first.kind, last.kind, self.source.text[first.start : last.end])
        start, outcome = self.memo.get(
            key, lambda: (first.start, self.dialect.read(rule, self.lexemes[self.at : end]))
        )
        if start == first.start or isinstance(outcome, Stuck):
            return outcome
        if outcome.length > limits.NESTING and _depth_of(outcome.node) > limits.NESTING:
            raise _LimitError(_TOO_DEEP)
        return Read(moved(outcome.node, first.start - start), outcome.length)

    def _recover(self, rule: str, end: int, stuck: Stuck) -> tuple[Node, bool]:
        """The likeliest reading of a faulty clause, and whether it is certain."""
        if self.lexemes[end - 1].kind in (";", ":"):
            end = self._rest_of_line(end)
        window = self.lexemes[self.at : end + 1]
        repair = Repairer(self.source, self.dialect, rule).repair(
            [*window, self.lexemes[-1]], stuck
        )
        self._report(repair.diagnostic)
        first, resume = self.at, bisect_left(self.lexemes, repair.resume, self.at, key=_START)
        if repair.node:
            self.at = max(resume, first + 1)
            return repair.node, repair.certain
        self.at = self._restart(rule, resume, end)
        last = self.lexemes[self.at - 1]
        body = Block(last.start, last.end, ()) if last.kind == "{" else None
        words = _words(self.lexemes[first : self.at])
        return Broken(self.lexemes[first].start, last.end, words, body), False

    def _rest_of_line(self, end: int) -> int:
        """Widens a window past a `;` or `:` that may itself be the slip."""
        line, limit = self.lexemes[end - 1].line, end + 100
        while end < limit and self.lexemes[end].line == line and self.lexemes[end].kind != "}":
            end += 1
            if self.lexemes[end - 1].kind == "{":
                break
        return end

    def _restart(self, rule: str, fault: int, end: int) -> int:
        """The first line from the fault on that begins a sound clause, or else the window's end."""
        for index in range(max(fault, self.at + 1), min(end, fault + 500)):
            lexeme, before = self.lexemes[index], self.lexemes[index - 1]
            fresh = lexeme.line != before.line and lexeme.kind not in ("{", "(")
            if fresh and isinstance(self.dialect.read(rule, self.lexemes[index:end]), Read):
                return index
        return max(end, self.at + 1)

    def _likely_rule(self, rule: str, head: Broken) -> str:
        """What a block holds whose head could not be read."""
        if rule == "statement" or "(" in self.source.text[head.start : head.end]:
            return "statement"
        end = self._window_end()
        fitting = (
            other for other in self.dialect.rules if isinstance(self._read(other, end), Read)
        )
        return next(fitting, "statement")

    def _descend(self) -> None:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise _LimitError(_TOO_DEEP)

    def _report(self, found: Diagnostic) -> None:
        if len(self.result.diagnostics) >= MOST_ERRORS:
            raise _LimitError(
                f"there are over {MOST_ERRORS} syntax errors, so the rest is not read"
            )
        self.result.diagnostics.append(found)


_TOO_DEEP = f"this is nested more than {limits.NESTING} deep: split it into smaller steps"


def _words(lexemes: Sequence[Lexeme]) -> tuple[Name, ...]:
    return tuple(
        Name(start, end, text) if kind != STRING else Quoted(start, end, text[1:-1])
        for kind, text, start, end, _ in lexemes
        if kind == STRING or text[:1].isalpha()
    )


def _depth_of(clause: Node) -> int:
    """How many forms lie inside one another. The clause, its leaves and its chains add none."""
    deepest, pending = 0, [(clause, -2)]
    while pending:
        node, depth = pending.pop()
        deepest = max(deepest, depth)
        depth += not isinstance(node, Chain)
        pending.extend((child, depth) for child in children(node, Node))
    return deepest
