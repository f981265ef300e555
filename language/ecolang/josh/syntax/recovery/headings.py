"""Salvages a clause that is not a handler, such as `strat organism Tree` or a lone `end`."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Safety
from ecolang.josh.syntax import clauses
from ecolang.josh.syntax.clauses import KINDS, SECTION_KINDS, VERBS
from ecolang.josh.syntax.grammar.driver import parse_clause
from ecolang.josh.syntax.grammar.lookahead import AFTER_HEAD, CLAUSE_WORDS
from ecolang.josh.syntax.nodes import Handler, Node, Word
from ecolang.josh.syntax.problems import Problem, rewrite, shown
from ecolang.josh.syntax.recovery.slips import (
    foreign,
    meant_keyword,
    unclosed_quote,
    unfinished_head,
    wrong_keyword,
)
from ecolang.josh.syntax.recovery.trials import Broken, Repair
from ecolang.josh.syntax.scanner import FOREIGN, STRING, UNCLOSED, WORD, Lexeme

_LONGEST = 7
_KEYWORDS_BY_PLACE = (CLAUSE_WORDS, KINDS | {"phase"}, {"through", "as"})
_KIND_ADVICE = (
    "a stanza is a simulation, patch, organism, disturbance, management, external or unit,"
    " as in `start organism Tree`"
)
_EXAMPLES = {
    "state": 'start state "adult"',
    "init": 'start init through "planting"',
    "alias": "alias years",
    "import": 'import "other.josh"',
    "config": 'config "file://settings.json" as settings',
    "with": "with phase growth",
    "then": "then phase dispersal",
}


def salvage_heading(text: str, lexemes: list[Lexeme]) -> tuple[Node, Problem, bool] | None:
    """The clause, its slip, and whether its name is in doubt. None if it seems a handler."""
    broken = Broken(lexemes)
    is_announced = lexemes[0].text in CLAUSE_WORDS and lexemes[1].kind not in AFTER_HEAD
    if is_announced or broken.count <= _LONGEST:
        for repair in _repairs(text, broken):
            repaired = broken.repaired(*repair[:3])
            node, stop, _ = parse_clause(repaired, 0)
            if node and not isinstance(node, Handler) and not repaired[stop].text:
                _rebase(node, repaired[0].start - lexemes[0].start)
                node.end = lexemes[-1].end - lexemes[0].start
                lost = lexemes[max(2, repair.first) : repair.past]
                doubtful = '"' not in repair.text and any(x.kind == WORD for x in lost)
                return node, repair.problem, doubtful
    return (*_unfinished(broken), True) if is_announced else None


def lone_kind(word: str) -> tuple[Node, Problem]:
    """A line such as `state` or `spinup` that turns out not to close anything."""
    whole = Word(0, len(word), word)
    if word in _EXAMPLES:
        return Handler(0, len(word), (whole,), ()), unfinished_head(0, len(word), word)
    mends = rewrite(0, 0, "start ", Safety.UNSAFE)
    problem = Problem(0, len(word), f"`start` is missing before `{word}`", mends=mends)
    return clauses.Opening(0, len(word), "start", whole, None), problem


def _rebase(node: Node, shift: int) -> None:
    for word in (getattr(node, name, None) for name in ("kind", "name", "location")):
        if word is not None:
            word.start, word.end = word.start + shift, max(word.start, word.end) + shift


def _repairs(text: str, broken: Broken) -> Iterator[Repair]:
    lexemes, count = broken.lexemes, broken.count
    for index, keywords in enumerate(_KEYWORDS_BY_PLACE):
        if keyword := meant_keyword(lexemes[index], sorted(keywords)):
            yield Repair(index, index + 1, keyword, wrong_keyword(lexemes[index], keyword))
    if broken.failure < count and broken.before(broken.failure).expects(STRING):
        yield _quoting(text, broken)
    if lexemes[0].text == "end" and count == 3:
        message = f"nothing follows {shown('end ' + lexemes[1].text)}, not even the name"
        if lexemes[1].text in KINDS and lexemes[2].kind in (WORD, STRING):
            yield broken.replacing(2, 3, "", message, Safety.SAFE)
    if (
        lexemes[1].text in KINDS
        and count > 3
        and lexemes[2].kind == lexemes[count - 1].kind == WORD
    ):
        joined = "".join(lexeme.text for lexeme in lexemes[2:count] if lexeme.kind == WORD)
        advice = "a name has only letters, digits and `_`"
        yield broken.replacing(
            2, count, joined, "this name must be one word", Safety.UNSAFE, advice
        )
    for index in reversed(range(min(count, _LONGEST))):
        message = f"{shown(lexemes[index].text)} does not belong here"
        yield broken.replacing(index, index + 1, "", message, Safety.UNSAFE)
    for index, words in enumerate(
        (("end", "start", "then"), ("phase", "state"), ("through", "as"))
    ):
        for word in words if index < count else ():
            message = f"`{word}` is missing before {shown(lexemes[index].text)}"
            yield broken.adding_before(index, f"{word} ", message, Safety.UNSAFE)


def _quoting(text: str, broken: Broken) -> Repair:
    first, past = broken.failure, broken.count
    at = broken.lexemes[first]
    if at.kind == FOREIGN and (problem := foreign(at)) and len(at.text) > 2:
        return Repair(first, first + 1, f'"{at.text[1:-1]}"', problem)
    inside = text[at.start : broken.lexemes[past - 1].end]
    if at.kind == UNCLOSED:
        problem = unclosed_quote(at)
        return Repair(first, past, f'"{text[at.start + 1 : problem.end]}"', problem)
    if broken.lexemes[first - 1].text not in ("state", "through", "import") or '"' in inside[:-1]:
        return Repair(first, first, "", Problem(at.start, at.end, ""))
    quoted = '"' + inside.removesuffix('"') + '"'
    return broken.replacing(first, past, quoted, f"{shown(inside)} must be in quotes", Safety.SAFE)


def _unfinished(broken: Broken) -> tuple[Node, Problem]:
    """What little is known of a clause that no one change mends."""
    lexemes = broken.lexemes
    verb, second, third = lexemes[:3]
    base, end = verb.start, lexemes[-1].end

    def word(lexeme: Lexeme, text: str) -> Word:
        return Word(lexeme.start - base, lexeme.end - base, text)

    kind = word(second, second.text if second.text in KINDS else "")
    if verb.text == "end":
        message = "`end` must say what it closes, as in `end organism`"
        return clauses.Closing(0, end - base, kind if kind.text else None), Problem(
            base, end, message
        )
    if verb.text in VERBS:
        named = [lexeme for lexeme in (third, second) if lexeme.kind == WORD]
        has_name = named and named[0].text not in KINDS and kind.text not in SECTION_KINDS
        name = word(named[0], named[0].text) if has_name else None
        opening = clauses.Opening(0, end - base, verb.text, kind, name)
        return opening, _opening_problem(broken, kind.text)
    problem = Problem(base, end, f"this line should read like `{_EXAMPLES[verb.text]}`")
    if verb.text in ("import", "config"):
        return clauses.Load(0, end - base, None, None), problem
    return (clauses.Alias if verb.text == "alias" else clauses.Phase)(0, end - base, None), problem


def _opening_problem(broken: Broken, kind: str) -> Problem:
    verb, second, third = broken.lexemes[:3]
    start, end = verb.start, broken.lexemes[-1].end
    if not kind and third.kind == WORD:
        message = f"{shown(second.text)} is not a kind of stanza"
        return Problem(second.start, second.end, message, _KIND_ADVICE)
    if not kind:
        return Problem(start, end, f"`{verb.text}` needs a kind of stanza and a name", _KIND_ADVICE)
    if kind in SECTION_KINDS:
        example = _EXAMPLES.get(kind, f"start {kind}")
        return Problem(start, end, f"this line should read like `{example}`")
    if broken.count == 2:
        return Problem(start, end, f"this {kind} needs a name")
    advice = "a name is one word of letters, digits and `_`, and does not begin with a digit"
    return Problem(third.start, end, f"this cannot be the name of the {kind}", advice)
