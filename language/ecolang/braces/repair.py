"""Finds the smallest change that makes a faulty clause readable, and says it in plain words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ecolang.braces.clauses import Dialect, Read, Stuck
from ecolang.braces.lexer import END, MISSING, NAME, NUMBER, STRING, Lexeme
from ecolang.braces.nodes import Evaluate, Node
from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Safety, Severity
from ecolang.core.source import Source
from ecolang.core.suggest import nearest

_CLOSERS = {"(": ")", "[": "]"}
_WORDS = {NAME: "a name", MISSING: "a value", "+": "an operator"}
_LONGEST = 1_000  # Each trial reads the clause again, so a longer one gets only the first few.
_MOST_CHANGES = 3


class _Change(NamedTuple):
    """Puts lexemes of the kinds `new` in the place of the `length` that start at `at`."""

    at: int
    length: int
    new: tuple[str, ...]
    message: str
    code: Code = Code.SYNTAX
    text: str | None = None
    """What a fix would write, where that is not just `new`. Empty for no fix."""


class Repair(NamedTuple):
    diagnostic: Diagnostic
    node: Node | None
    """None if nothing helped."""
    resume: int
    """The offset from which to read on, or without a node that of the lexeme at fault."""
    certain: bool = False
    """Whether the node is surely what was meant."""


def shown(lexeme: Lexeme) -> str:
    if lexeme.kind == END:
        return "the end of the file"
    if len(lexeme.text) == 1 and not lexeme.text.isprintable():
        return f"the character U+{ord(lexeme.text):04X}"
    return f"`{lexeme.text}`" if len(lexeme.text) <= 30 else f"`{lexeme.text[:27]}…`"


class Repairer:
    def __init__(self, source: Source, dialect: Dialect, rule: str) -> None:
        self.source = source
        self.dialect = dialect
        self.rule = rule

    def repair(self, window: Sequence[Lexeme], stuck: Stuck) -> Repair:
        """`window` holds the clause, and ends with a lexeme that cannot be part of it."""
        if borrowed := self._borrowed(window, stuck.at):
            return borrowed
        lexemes, now = window, stuck
        made: list[tuple[Sequence[Lexeme], _Change]] = []
        for _ in range(_MOST_CHANGES):
            change, outcome = self._best(lexemes, now)
            if change is None:
                break
            made.append((lexemes, change))
            lexemes = _changed(lexemes, change)
            if isinstance(outcome, Read):
                certain = len(made) == 1 and _is_certain(window, change)
                found = self._explained(made, certain)
                return Repair(found, outcome.node, lexemes[outcome.length].start, certain)
            now = outcome
        return Repair(self._unexplained(window, stuck), None, window[stuck.at].start)

    def _borrowed(self, lexemes: Sequence[Lexeme], at: int) -> Repair | None:
        """No small change mends a form of another language, so any guess would mislead."""
        for first, last in _suspects(lexemes, at):
            span = self.source.span(lexemes[first].start, lexemes[last].end)
            if lack := self.dialect.lacking.get(self.source.text[span.start : span.end]):
                found = Diagnostic(Severity.ERROR, Code.SYNTAX, span, lack[0], help=lack[1])
                rest = self.dialect.read(self.rule, lexemes[1:]) if last == 0 else None
                if isinstance(rest, Read):
                    return Repair(found, rest.node, lexemes[rest.length + 1].start)
                return Repair(found, None, lexemes[at].start)
        return None

    def _best(self, lexemes: Sequence[Lexeme], stuck: Stuck) -> tuple[_Change | None, Read | Stuck]:
        """The first change that makes the clause whole, or else the one that gets furthest."""
        best: tuple[_Change | None, Stuck] = (None, stuck)
        furthest = stuck.at + 1
        for tried, change in enumerate(self._changes(lexemes, stuck)):
            if tried * stuck.at > _LONGEST * 30:
                break
            trial = _changed(lexemes, change)
            outcome = self.dialect.read(self.rule, trial)
            if isinstance(outcome, Read):
                if self._leaves_sense(trial, outcome.length):
                    return change, outcome
                continue
            reached = outcome.at - len(change.new) + change.length + (change.new == ("(",))
            # Almost anything reads on for a while as the condition of a supplied `if`.
            is_idle = not change.new or (change.new == ("if",) and not change.length)
            if reached > furthest and not is_idle and trial[outcome.at - 1].line == trial[0].line:
                best, furthest = (change, outcome), reached
        return best

    def _leaves_sense(self, lexemes: Sequence[Lexeme], length: int) -> bool:
        """Whether what follows the supplied end of a clause can stand by itself."""
        last, following = lexemes[length - 1], lexemes[length]
        if last.text or following.kind in ("}", END, self.dialect.else_word):
            return True
        if following.kind in ("{", self.dialect.then_word):
            return last.kind in (")", ":")
        alone = bool(lexemes[length - 2].text)
        return following.line != last.line or (alone and self._begins_clause(lexemes[length:]))

    def _begins_clause(self, lexemes: Sequence[Lexeme]) -> bool:
        for rule in self.dialect.rules:
            rest = self.dialect.read(rule, lexemes)
            if isinstance(rest, Read) and rest.length > (2 if type(rest.node) is Evaluate else 1):
                return True
        return False

    def _changes(self, lexemes: Sequence[Lexeme], stuck: Stuck) -> Iterator[_Change]:
        """The likeliest first."""
        at, found = stuck.at, lexemes[stuck.at]
        same_line = at == 0 or found.line == lexemes[at - 1].line
        yield from _decimal_commas(lexemes, at)
        for twin in range(max(at - 1, 1), at + 1) if same_line else ():
            one, other = lexemes[twin - 1 : twin + 1]
            if (one.text, one.line) == (other.text, other.line):
                yield _Change(twin, 1, (), f"{shown(other)} is written twice")
        yield from self._run_on_lines(lexemes, at)
        yield from self._respellings(lexemes, at)
        if same_line:
            yield from self._openers(lexemes, at)
        is_keyword = found.kind in self.dialect.lexicon.keywords
        if same_line and is_keyword and NAME in stuck.expected and (at or lexemes[1].kind != NAME):
            message = f"`{found.text}` is a word of the language, so it cannot be a name"
            yield _Change(at, 1, (NAME,), message, Code.RESERVED_NAME, "")
        removable = same_line and found.kind not in ("{", "}", END)
        removals = [_Change(at, 1, (), f"{shown(found)} does not belong here")] * removable
        if found.kind in _CLOSERS.values() and not _closers(lexemes[:at]):
            yield from removals
        if at:
            yield from self._insertions(lexemes, at, same_line)
        yield from removals

    def _run_on_lines(self, lexemes: Sequence[Lexeme], at: int) -> Iterator[_Change]:
        """An unfinished line may have run on into the next before it got stuck."""
        first = at
        while first and lexemes[first - 1].line == lexemes[at].line:
            first -= 1
        if 0 < first < at and self._begins_clause(lexemes[first:]):
            yield from self._insertions(lexemes, first, same_line=False)

    def _openers(self, lexemes: Sequence[Lexeme], at: int) -> Iterator[_Change]:
        """A word that was left out before the one at fault."""
        for kind, what in self.dialect.openers.items():
            if kind != NAME or lexemes[0].kind == NAME:
                yield _Change(
                    0, 0, (kind,), f"{what} is missing before {shown(lexemes[0])}", text=""
                )
        kinds = [lexeme.kind for lexeme in lexemes[max(at - 2, 0) : at]]
        if NAME in self.dialect.openers and kinds in (["(", NAME], [",", NAME]):
            message = f"{self.dialect.openers[NAME]} is missing before {shown(lexemes[at - 1])}"
            yield _Change(at - 1, 0, (NAME,), message, text="")
        if at >= 2 and kinds == [NAME, NAME] and lexemes[at].kind == "(":
            yield _Change(at - 1, 0, (".",), f"a `.` is missing after {shown(lexemes[at - 2])}")

    def _respellings(self, lexemes: Sequence[Lexeme], at: int) -> Iterator[_Change]:
        for index in dict.fromkeys((at, 0, max(at - 1, 0))):
            word = lexemes[index]
            meant = self.dialect.mistaken.get(word.text)
            if not meant and word.kind == NAME:
                meant = nearest(word.text, self.dialect.lexicon.keywords)
                if meant and len(meant) <= 2 and meant.lower() != word.text.lower():
                    continue
            if meant and (index == at or word.kind == NAME):
                yield _Change(index, 1, (meant,), f"{shown(word)} should be `{meant}` here")
        if at and lexemes[at].kind in (":", ",", ";") and lexemes[at + 1].line != lexemes[at].line:
            for meant in (";", ":"):
                yield _Change(at, 1, (meant,), f"{shown(lexemes[at])} should be `{meant}` here")

    def _insertions(self, lexemes: Sequence[Lexeme], at: int, same_line: bool) -> Iterator[_Change]:
        closers = _closers(lexemes[:at])
        options: list[tuple[str, ...]] = [(";",), closers[:1], (",",), (MISSING,), (NAME,)]
        options += [(":",), ("{",), ("(",), ("(", ")"), ("goto",), (".",), ("+",) * (at > 1)]
        if not closers and all(lexeme.kind != "=" for lexeme in lexemes[:at]):
            options.append(("=",))
        # What an unfinished line lacks. It must not borrow that from the next line.
        gaps = ((), (MISSING,), (NAME,), (",", MISSING), ("(", ")"), ("goto", NAME))
        endings = [(*gap, *closers, *end) for gap in gaps for end in ((), (";",))]
        for new in dict.fromkeys(options + endings if same_line else endings + options):
            if new:
                what = _WORDS.get(new[0]) or f"a `{new[0]}`"
                message = f"{what} is missing after {shown(lexemes[at - 1])}"
                if new[0] == lexemes[at - 1].kind not in _WORDS:
                    message = f"another `{new[0]}` is missing here"
                blank = any(kind in _WORDS for kind in new)
                yield _Change(at, 0, new, message, text="" if blank else None)

    def _explained(
        self, made: Sequence[tuple[Sequence[Lexeme], _Change]], certain: bool
    ) -> Diagnostic:
        lexemes, first = made[0]
        edits = tuple(self._edit(*step) for step in made)
        blamed = lexemes[first.at if first.length else max(first.at - 1, 0)]
        span = edits[0].span if first.length else self.source.span(blamed.start, blamed.end)
        fixes: tuple[Fix, ...] = ()
        if all(change.text != "" for _, change in made):
            texts = " and ".join(f"`{edit.text.strip()}`" for edit in edits)
            title = f"Change to {texts}" if first.length else f"Add {texts}"
            safety = Safety.SAFE if certain else Safety.UNSAFE
            fixes = (Fix(title if first.new else f"Remove {shown(blamed)}", edits, safety),)
        advice = "" if certain else self._advice(lexemes, first.at)
        return Diagnostic(Severity.ERROR, first.code, span, first.message, help=advice, fixes=fixes)

    def _edit(self, lexemes: Sequence[Lexeme], change: _Change) -> Edit:
        text = change.text or "".join(change.new)
        if change.length:
            end = lexemes[change.at + change.length - 1].end
            return Edit(self.source.span(lexemes[change.at].start, end), text)
        if text == ".":
            return Edit(
                self.source.span(lexemes[change.at - 1].end, lexemes[change.at].start), text
            )
        leads = text == "(" or change.at == 0
        offset = lexemes[change.at].start if leads else lexemes[change.at - 1].end
        return Edit(self.source.span(offset, offset), f" {text}" if text[0] in "{=g" else text)

    def _unexplained(self, lexemes: Sequence[Lexeme], stuck: Stuck) -> Diagnostic:
        found = blamed = lexemes[stuck.at]
        wanted = _wanted(stuck.expected)
        if stuck.at == 0:
            message = f"expected {self.dialect.rules[self.rule]}, but found {shown(found)}"
        elif found.line != lexemes[stuck.at - 1].line:
            blamed = lexemes[stuck.at - 1]
            message = f"this line is unfinished: expected {wanted} after {shown(blamed)}"
        else:
            message = f"expected {wanted}, but found {shown(found)}"
        span = self.source.span(blamed.start, blamed.end)
        advice = self._advice(lexemes, stuck.at)
        return Diagnostic(Severity.ERROR, Code.SYNTAX, span, message, help=advice)

    def _advice(self, lexemes: Sequence[Lexeme], at: int) -> str:
        advice, found = self.dialect.advice, lexemes[at]
        own = advice.get(found.text) if found.line == lexemes[max(at - 1, 0)].line else None
        before = lexemes[max(at - 1, 0)]
        return (
            advice.get(self.rule)
            or own
            or advice.get(before.text if before.kind == NAME else "")
            or advice.get(lexemes[0].text, "")
        )


def _changed(lexemes: Sequence[Lexeme], change: _Change) -> list[Lexeme]:
    """Supplied lexemes have no text, and those that replace others keep theirs."""
    after = change.at + change.length
    if change.length:
        place = lexemes[change.at]._replace(end=lexemes[after - 1].end)
    elif change.at == 0:
        place = lexemes[0]._replace(text="", end=lexemes[0].start)
    else:
        before = lexemes[change.at - 1]
        place = before._replace(text="", start=before.end)
    new = [place._replace(kind=kind) for kind in change.new]
    return [*lexemes[: change.at], *new, *lexemes[after:]]


def _suspects(lexemes: Sequence[Lexeme], at: int) -> Iterator[tuple[int, int]]:
    """The first and last index of what may be borrowed. A word may also be a user's own name."""
    if lexemes[at].kind != NAME:
        yield at, at
    if at and lexemes[at].kind in (NAME, "{") and lexemes[at].line == lexemes[at - 1].line:
        yield at - 1, at - 1
    if at and lexemes[at].kind != END:
        yield at - 1, at + 1
    if lexemes[0].kind == NAME and lexemes[1].kind not in ("=", ".", "->"):
        yield 0, 0


def _is_certain(lexemes: Sequence[Lexeme], change: _Change) -> bool:
    found = lexemes[change.at]
    if change.length:
        return [kind.lower() for kind in change.new] == [found.text.lower()]
    is_prose = all(lexeme.kind == NAME for lexeme in lexemes[: change.at])
    return (
        change.new == (";",)
        and not is_prose
        and (found.kind == "}" or found.line != lexemes[change.at - 1].line)
    )


def _closers(lexemes: Sequence[Lexeme]) -> tuple[str, ...]:
    """What would close the brackets that are open, the innermost first."""
    pending: list[str] = []
    for lexeme in lexemes:
        if lexeme.kind in _CLOSERS:
            pending.append(_CLOSERS[lexeme.kind])
        elif pending and lexeme.kind == pending[-1]:
            pending.pop()
    return tuple(reversed(pending))


def _decimal_commas(lexemes: Sequence[Lexeme], at: int) -> Iterator[_Change]:
    for first in range(max(at - 2, 0), min(at, len(lexemes) - 2)):
        whole, comma, part = lexemes[first : first + 3]
        kinds = (whole.kind, comma.kind, part.kind)
        if kinds == (NUMBER, ",", NUMBER) and whole.end + 1 == part.start:
            message = f"`{whole.text},{part.text}` has a comma: a decimal number takes a point"
            yield _Change(first, 3, (NUMBER,), message, text=f"{whole.text}.{part.text}")


def _wanted(expected: frozenset[str]) -> str:
    if NUMBER in expected:
        return "a value"
    if "+" in expected or "*" in expected:
        return "an operator or the end of the value"
    words = {NAME: "a name", STRING: "a name in quotes"}
    *others, last = [words.get(kind, f"`{kind}`") for kind in sorted(expected)] or [
        "something else"
    ]
    return f"{', '.join(others)} or {last}" if others else last
