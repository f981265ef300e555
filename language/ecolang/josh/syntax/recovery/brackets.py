"""Repairs for brackets that do not pair up."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Safety
from ecolang.josh.syntax.grammar.lookahead import CLOSERS, OPENERS, line_start, past_brackets
from ecolang.josh.syntax.problems import Problem, rewrite
from ecolang.josh.syntax.recovery.trials import Broken, Repair

_MOST_PLACES = 40


def bracket_repairs(broken: Broken) -> Iterator[Repair]:
    kinds = [lexeme.kind for lexeme in broken.lexemes]
    surplus = {opener: kinds.count(opener) - kinds.count(CLOSERS[opener]) for opener in CLOSERS}
    if surplus["{"] > 0:
        yield from _unclosed_braces(broken)
    if surplus["{"] < 0:
        yield from _misplaced_braces(broken)
    still_open, at = open_brackets(broken), broken.lexemes[broken.failure]
    if still_open:
        opener = kinds[still_open[-1]]
        closer = CLOSERS[opener]
        if at.kind in OPENERS and at.kind != closer and surplus[OPENERS[at.kind]] < 0:
            message = f"`{opener}` must be closed by `{closer}`, not `{at.kind}`"
            yield broken.replacing(broken.failure, broken.failure + 1, closer, message, Safety.SAFE)
        if surplus[opener] > 0:
            yield from _closings(broken, still_open[-1])
    if at.kind == "(":
        yield from _round_range(broken)
    if at.kind == "{":
        yield from _bare_condition(broken, broken.failure)
    elif broken.lexemes[broken.failure - 1].text in ("if", "elif"):
        ends = (i for i in range(broken.failure, broken.count) if kinds[i] in ("{", "="))
        yield from _bare_condition(broken, next(ends, broken.failure))


def open_brackets(broken: Broken) -> list[int]:
    """The indexes of the brackets that are open at the failure, the innermost last."""
    stack: list[int] = []
    for index in range(broken.failure):
        kind = broken.lexemes[index].kind
        if kind in CLOSERS:
            stack.append(index)
        elif kind in OPENERS:
            stack.pop()
    return stack


def never_closed(broken: Broken, opener: int) -> Problem:
    kind, _, start, end, _ = broken.lexemes[opener]
    return Problem(start, end, f"this `{kind}` is never closed", f"`{CLOSERS[kind]}` is missing")


def _closings(broken: Broken, opener: int) -> Iterator[Repair]:
    """The latest place where the closer works. It is safe if there is no other."""
    closer = CLOSERS[broken.lexemes[opener].kind]
    if broken.lexemes[broken.failure].text in ("else", "elif") and closer == "}":
        yield _closing_brace(broken, opener, 0, broken.failure)
    nearest = max(opener, broken.failure - _MOST_PLACES)
    places = [i for i in range(broken.failure, nearest, -1) if broken.works(i, i, closer)]
    if broken.failure == opener + 1 and not places:
        return
    is_sure = len(places) == 1 and nearest == opener
    message = f"`{closer}` is missing, to close the `{OPENERS[closer]}` before it"
    place = places[0] if places else broken.failure
    yield broken.adding_after(place - 1, closer, message, Safety.SAFE if is_sure else Safety.UNSAFE)


def _unclosed_braces(broken: Broken) -> Iterator[Repair]:
    """The indentation tells which `{` lacks its `}`: the one whose lines end without it."""
    lexemes = broken.lexemes
    braces: list[tuple[int, int]] = []  # The index of each, and the indent of its statement.
    indent = depth = 0
    for index in range(broken.count + 1):
        lexeme = lexemes[index]
        is_outdented = braces and 0 <= lexeme.indent < braces[-1][1] + (lexeme.kind != "}")
        if braces and (is_outdented or index == broken.count):
            yield _closing_brace(broken, *braces[-1], index)
            return
        if lexeme.begins_line and depth == 0:
            indent = lexeme.indent
        depth += (lexeme.kind in ("(", "[")) - (lexeme.kind in (")", "]"))
        if lexeme.kind == "{":
            braces.append((index, indent))
        elif lexeme.kind == "}" and braces:
            braces.pop()


def _closing_brace(broken: Broken, opener: int, indent: int, place: int) -> Repair:
    following = broken.lexemes[place]
    if following.text in ("else", "elif"):
        message = f"`}}` is missing before `{following.text}`"
        return broken.adding_before(place, "} ", message, Safety.SAFE)
    end = broken.lexemes[place - 1].end
    text = " }" if line_start(broken.lexemes, place - 1) <= opener else f"\n{' ' * indent}}}"
    is_only_brace = sum(lexeme.kind == "{" for lexeme in broken.lexemes) == 1
    mends = rewrite(end, end, text, Safety.SAFE if is_only_brace else Safety.UNSAFE)
    return Repair(place, place, "}", never_closed(broken, opener)._replace(mends=mends))


def _misplaced_braces(broken: Broken) -> Iterator[Repair]:
    """A `}` that ends a line, where its `{` is on an earlier one, is likely the extra one."""
    lexemes = broken.lexemes
    for index in range(max(1, broken.failure - _MOST_PLACES * 4), broken.failure):
        if lexemes[index].kind == "}":
            line = lexemes[line_start(lexemes, index) : index]
            if line and not any(lexeme.kind == "{" for lexeme in line):
                message = "this `}` closes its body too soon"
                yield broken.replacing(index, index + 1, "", message, Safety.UNSAFE)


def _round_range(broken: Broken) -> Iterator[Repair]:
    """`to (0, 1)` for `to [0, 1]`."""
    first = broken.failure
    last = past_brackets(broken.lexemes, first) - 1
    if broken.lexemes[first - 1].text in ("to", "from") and broken.lexemes[last].kind == ")":
        yield _wrapping(broken, first, last + 1, "[]", "a range goes in square brackets", 1)


def _bare_condition(broken: Broken, past: int) -> Iterator[Repair]:
    """`if a > b {` for `if (a > b) {`."""
    lexemes = broken.lexemes
    line = range(past - 2, line_start(lexemes, past) - 1, -1)
    keyword = next((index for index in line if lexemes[index].text in ("if", "elif")), None)
    if keyword is not None:
        message = f"the condition after `{lexemes[keyword].text}` goes in round brackets"
        yield _wrapping(broken, keyword + 1, past, "()", message, 0)


def _wrapping(broken: Broken, first: int, past: int, pair: str, message: str, drop: int) -> Repair:
    """Puts brackets round some lexemes, in place of `drop` lexemes at each end."""
    inside = " ".join(lexeme.text for lexeme in broken.lexemes[first + drop : past - drop])
    start, end = broken.lexemes[first].start, broken.lexemes[past - 1].end
    (mend,) = rewrite(start, start + drop, pair[0], Safety.SAFE, f"Put it in `{pair}`")
    mend = mend._replace(changes=(*mend.changes, (end - drop, end, pair[1])))
    return Repair(first, past, inside.join(pair), Problem(start, end, message, mends=(mend,)))
