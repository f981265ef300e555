"""Names the slip in a handler, by finding the smallest change that makes it parse."""

from collections.abc import Iterator
from itertools import chain, pairwise

from ecolang.core.diagnostics import Safety
from ecolang.josh.syntax.clauses import EVENTS
from ecolang.josh.syntax.grammar.lookahead import (
    CLAUSE_WORDS,
    LINKING_WORDS,
    OPENERS,
    line_start,
    path_end,
)
from ecolang.josh.syntax.problems import Problem, rewrite, shown
from ecolang.josh.syntax.recovery.brackets import bracket_repairs, open_brackets
from ecolang.josh.syntax.recovery.expectations import (
    FORMS,
    REQUIRED_WORDS,
    stray,
    unexplained,
    wanting,
)
from ecolang.josh.syntax.recovery.idioms import idiom
from ecolang.josh.syntax.recovery.slips import (
    comma_in_number,
    foreign,
    meant_keyword,
    unclosed_quote,
    wrong_keyword,
)
from ecolang.josh.syntax.recovery.trials import Broken, Repair
from ecolang.josh.syntax.scanner import END, NUMBER, UNCLOSED, WORD, Lexeme
from ecolang.josh.units.known import known_name

_MOST_SLIPS = 5
_LOOK_BACK = 8

_KEYWORDS = sorted(
    {*REQUIRED_WORDS, *FORMS, *LINKING_WORDS, "discrete", "external", "sample"} - {"AS"}
)

_SIGNS = {
    "=": ("==", "`=` sets a value; to compare two, write `==`"),
    "==": ("=", "`==` compares two values; to set one, write `=`"),
    "===": ("==", ""),
    "!==": ("!=", ""),
    "<>": ("!=", ""),
    "=<": ("<=", ""),
    "=>": (">=", ""),
    "<-": ("=", ""),
    ":=": ("=", ""),
    "&&": ("and", ""),
    "&": ("and", ""),
    "||": ("or", ""),
    "**": ("^", ""),
    "->": (".", ""),
    "$": (".", ""),
}
"""Signs from other languages, with Josh's own and any special message."""


def problems_of(lexemes: list[Lexeme]) -> tuple[Problem, ...]:
    """One problem for each statement with a slip, so long as each slip can be explained."""
    found: list[Problem] = []
    while len(found) < _MOST_SLIPS:
        broken = Broken(lexemes)
        unclosed = next((lexeme for lexeme in lexemes if lexeme.kind == UNCLOSED), None)
        if unclosed:
            return (*found, unclosed_quote(unclosed))
        if problem := idiom(broken):
            return (*found, problem)
        repair, reached = broken.best(_repairs(broken))
        if repair is None:
            return (*found, unexplained(broken))
        if reached >= broken.count or not _enters_statement(lexemes, repair.past, reached):
            is_convincing = reached > min(broken.failure + 2, broken.count)
            return (*found, _graded(broken, repair) if is_convincing else unexplained(broken))
        found.append(_graded(broken, repair))
        lexemes = broken.repaired(*repair[:3])
    return tuple(found)


def _graded(broken: Broken, repair: Repair) -> Problem:
    """A mend is safe only if it is the whole cure, and dropping a stray lexeme is not one too."""
    suspects = {broken.failure, repair.first, *open_brackets(broken)[-1:]} - {broken.count}
    is_idiom = repair.past > repair.first + 1  # Such as `||`, which is no accident.
    has_rival = not is_idiom and any(broken.works(index, index + 1, "") for index in suspects)
    if broken.works(*repair[:3]) and not has_rival:
        return repair.problem
    mends = (mend._replace(safety=Safety.UNSAFE) for mend in repair.problem.mends)
    return repair.problem._replace(mends=tuple(mends))


def _enters_statement(lexemes: list[Lexeme], first: int, reached: int) -> bool:
    """Whether the parse got into another statement, so that its failure is another slip."""
    words = ("const", "return")
    return lexemes[reached].kind != "}" and (
        any(lexeme.text in words for lexeme in lexemes[first:reached])
        or (lexemes[reached].begins_line and meant_keyword(lexemes[reached], words) is not None)
    )


def _repairs(broken: Broken) -> Iterator[Repair]:
    """The likeliest first."""
    return chain(
        _head(broken),
        _commas(broken),
        _address(broken),
        _signs(broken),
        _habits(broken),
        _spellings(broken),
        bracket_repairs(broken),
        _repeats(broken),
        _unit_of_a_name(broken),
        _missing_marks(broken),
        _missing_words(broken),
        _strays(broken),
        _missing_operator(broken),
    )


def _head(broken: Broken) -> Iterator[Repair]:
    """Slips within the name that is being set."""
    lexemes, index = broken.lexemes, broken.failure
    at, following = lexemes[index : index + 2]
    if index != path_end(lexemes, 0) or at.begins_line:
        return
    if at.text in EVENTS and (index == 1 or lexemes[index - 1].text not in EVENTS):
        previous = lexemes[index - 1]
        mends = rewrite(previous.end, at.start, ".", Safety.SAFE, "Add `.`")
        message = f"`.` is missing before {shown(at.text)}"
        yield Repair(index, index, ".", Problem(at.start, at.end, message, mends=mends))
    if at.kind == "-" and lexemes[index - 1].end == at.start and at.end == following.start:
        advice = "join its words as in `leafArea` or `leaf_area`"
        problem = Problem(at.start, at.end, "a name cannot have `-` in it", advice)
        yield Repair(index, index + 1, ".", problem)


def _commas(broken: Broken) -> Iterator[Repair]:
    lexemes = broken.lexemes
    for index in broken.recent(_LOOK_BACK):
        if problem := comma_in_number(lexemes, index):
            past = next(i for i in range(index, len(lexemes)) if lexemes[i].end == problem.end) + 1
            yield Repair(index - 1, past, "1", problem)


def _address(broken: Broken) -> Iterator[Repair]:
    """`file://rain.tif` with no quotes."""
    lexemes, first = broken.lexemes, broken.failure - 2
    if first > 0 and [lexeme.kind for lexeme in lexemes[first : first + 3]] == [WORD, ":", "/"]:
        past = first + 1
        while past < broken.count and lexemes[past].start == lexemes[past - 1].end:
            past += 1
        address = "".join(lexeme.text for lexeme in lexemes[first:past])
        message = f"{shown(address)} must be in quotes"
        yield broken.replacing(first, past, f'"{address}"', message, Safety.SAFE)


def _signs(broken: Broken) -> Iterator[Repair]:
    lexemes = broken.lexemes
    for size in (2, 1):
        for first in broken.recent(size):
            parts = lexemes[first : first + size]
            written = "".join(part.text for part in parts)
            if written == "=" and parts[0].begins_line:
                continue  # More likely, the name before it is missing.
            if written in _SIGNS and parts[-1].end - parts[0].start == len(written):
                meant, message = _SIGNS[written]
                message = message or f"Josh writes `{meant}` for `{written}`"
                is_cramped = lexemes[first - 1].end == parts[0].start or (
                    parts[-1].end == lexemes[first + size].start
                )
                text = f" {meant} " if meant.isalpha() and is_cramped else meant
                yield broken.replacing(
                    first, first + size, text, message, _sign_safety(broken, written)
                )
    sign, following = lexemes[broken.failure : broken.failure + 2]
    if sign.kind in ("+", "-", "*", "/") and following.kind == "=" and sign.end == following.start:
        name = lexemes[0].text
        advice = f"write the whole sum, as in `{name}.step = prior.{name} {sign.text} …`"
        problem = Problem(sign.start, following.end, f"Josh has no `{sign.text}=`", advice)
        yield Repair(broken.failure, broken.failure + 1, "", problem)


def _sign_safety(broken: Broken, written: str) -> Safety:
    """Elsewhere `&&` binds tighter than `||`, `**` groups to the right, and `->` may assign."""
    texts = [lexeme.text for lexeme in broken.lexemes]
    pairs = ["".join(pair) for pair in pairwise(texts)]
    mixes_logic = not {"&", "&&", "and"}.isdisjoint(texts) and ("||" in pairs or "or" in texts)
    is_doubtful = {
        **dict.fromkeys(("&", "&&", "||"), mixes_logic),
        "**": pairs.count("**") + texts.count("^") > 1,
        "->": True,
    }.get(written)
    return Safety.UNSAFE if is_doubtful else Safety.SAFE


def _habits(broken: Broken) -> Iterator[Repair]:
    for index in broken.recent(2):
        if broken.lexemes[index].text == "!":  # Languages differ on how much `!` takes in.
            message = "Josh writes `not` for `!`"
            yield broken.replacing(index, index + 1, "not ", message, Safety.UNSAFE)
        if problem := foreign(broken.lexemes[index]):
            for stand_in in ("", "0"):
                yield Repair(index, index + 1, stand_in, problem)


def _spellings(broken: Broken) -> Iterator[Repair]:
    lexemes = broken.lexemes
    for index in broken.recent(_LOOK_BACK):
        lexeme = lexemes[index]
        if lexemes[index - 1].kind == "." or lexeme.text in (*_KEYWORDS, *CLAUSE_WORDS):
            continue
        if keyword := meant_keyword(lexeme, _KEYWORDS):
            yield Repair(index, index + 1, keyword, wrong_keyword(lexeme, keyword))


def _repeats(broken: Broken) -> Iterator[Repair]:
    index, at = broken.failure, broken.lexemes[broken.failure]
    if at.text == broken.lexemes[index - 1].text and at.kind not in OPENERS:
        yield broken.replacing(index, index + 1, "", f"{shown(at.text)} is repeated", Safety.UNSAFE)


def _unit_of_a_name(broken: Broken) -> Iterator[Repair]:
    """`seeds count`, or `(a + b) m`."""
    for index in broken.recent(2):
        previous, at = broken.lexemes[index - 1 : index + 1]
        is_keyword = previous.text in _KEYWORDS and len(previous.text) > 1  # `n` is a common name.
        is_value = previous.kind == ")" or (previous.kind == WORD and index > 2 and not is_keyword)
        is_unit = not at.begins_line and (at.text == "count" or known_name(at.text))
        follows_number = broken.lexemes[index - 2].kind == NUMBER and previous.kind == WORD
        if is_value and is_unit and not follows_number:
            message = f"the unit {shown(at.text)} can follow only a number"
            advice = f"a value has its unit already; to give it one, multiply by `1 {at.text}`"
            yield broken.replacing(index, index + 1, "", message, Safety.UNSAFE, advice)


def _missing_marks(broken: Broken) -> Iterator[Repair]:
    index = broken.failure
    previous, at = broken.lexemes[index - 1 : index + 1]
    if at.kind == END:
        return
    if at.text == "debug":
        message = "in a body, the result of `debug` must be given a name"
        yield broken.adding_before(index, "const logged = ", message, Safety.UNSAFE)
    for keyword in ("const", "return"):
        for place in _statement_starts(broken):
            message = f"`{keyword}` is missing before {shown(broken.lexemes[place].text)}"
            yield broken.adding_before(place, f"{keyword} ", message, Safety.UNSAFE)
    if at.text == "else" and broken.lexemes[index + 1].kind == ":":
        message = "the last branch of a handler reads `:else = …`"
        yield broken.replacing(index, index + 2, ":else =", message, Safety.SAFE)
    after = f"is missing after {shown(previous.text)}"
    if broken.before(index).fits("="):
        safety = (
            Safety.UNSAFE if at.kind in ("-", "+") else Safety.SAFE
        )  # It may be a slip for `=`.
        yield broken.adding_after(index - 1, " =", f"`=` {after}", safety)
    if previous.text in ("=", ")", "else"):
        yield broken.adding_after(index - 1, " {", f"`{{` {after}", Safety.UNSAFE)
    yield broken.adding_before(index, ":", f"`:` is missing before {shown(at.text)}", Safety.SAFE)
    if at.kind == NUMBER == previous.kind and len(at.text) == 3:
        advice = "write its digits together, as in `10000`"
        problem = Problem(previous.start, at.end, "a number cannot have a space in it", advice)
        yield Repair(index, index + 1, "", problem)
    yield broken.adding_after(index - 1, ",", f"`,` {after}", Safety.UNSAFE)


def _missing_words(broken: Broken) -> Iterator[Repair]:
    index, at = broken.failure, broken.lexemes[broken.failure]
    parse = broken.before(index)
    if parse.expects("WORD") or parse.fits("NAME"):
        yield Repair(index, index, "x", wanting(broken))
    if at.kind == END or at.text in ("const", "return", "}"):
        return  # What comes before is unfinished, and `wanting` says it better.
    openers = [] if at.kind in OPENERS else ["(", "["]
    for place in [*broken.recent(2), *open_brackets(broken)[-1:]]:
        before = f"is missing before {shown(broken.lexemes[place].text)}"
        for text in [*(f"{word} " for word in REQUIRED_WORDS), *openers]:
            yield broken.adding_before(place, text, f"{shown(text)} {before}", Safety.UNSAFE)


def _statement_starts(broken: Broken) -> list[int]:
    lexemes, index = broken.lexemes, broken.failure
    first = line_start(lexemes, index, max(0, index - _LOOK_BACK))
    return [index] if lexemes[index - 1].kind == "{" else [first] * lexemes[first].begins_line


def _strays(broken: Broken) -> Iterator[Repair]:
    dot = [broken.failure + 1] * (broken.lexemes[broken.failure + 1].kind == ".")
    for index in [*dot, *broken.recent(3)]:
        lexeme = broken.lexemes[index]
        is_operand = lexeme.kind in (WORD, NUMBER) and lexeme.text not in _KEYWORDS
        if broken.failure == broken.count and lexeme.kind in (WORD, NUMBER):
            continue  # It is unfinished, not overfull.
        if not is_operand or not broken.works(broken.failure, broken.failure, "*"):
            yield Repair(index, index + 1, "", stray(lexeme))


def _missing_operator(broken: Broken) -> Iterator[Repair]:
    previous, at = broken.lexemes[broken.failure - 1], broken.lexemes[broken.failure]
    message = f"something is missing between {shown(previous.text)} and {shown(at.text)}"
    advice = "two values need an operator between them, such as `+`, `*` or `>`"
    problem = Problem(at.start, at.end, message, advice)
    for text in ("*", "if"):
        yield Repair(broken.failure, broken.failure, text, problem)
