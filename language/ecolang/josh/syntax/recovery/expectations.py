"""Says in words what a handler lacks, or has too much of, where the parse stopped."""

from ecolang.core.diagnostics import Safety
from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.syntax.grammar.lookahead import CLOSERS, OPENERS, path_end
from ecolang.josh.syntax.problems import Problem, rewrite, shown
from ecolang.josh.syntax.recovery.brackets import never_closed, open_brackets
from ecolang.josh.syntax.recovery.slips import foreign, unclosed_quote, unfinished_head
from ecolang.josh.syntax.recovery.trials import Broken
from ecolang.josh.syntax.scanner import END, UNCLOSED, Lexeme

FORMS = {
    "limit": "limit value to [low, high]",
    "map": "map value from [low, high] to [newLow, newHigh]",
    **{name: family.label for name, family in DISTRIBUTIONS.items() if name.isidentifier()},
    "within": "Trees within distance radial at prior",
    "create": "create number of Species",
    "force": "force value as unit",
    "config": "config file.key",
    "~=": "a ~= b with 0.01 tolerance",
    "latitude": "34 degrees latitude, -116 degrees longitude",
    "longitude": "34 degrees latitude, -116 degrees longitude",
}
REQUIRED_WORDS = (
    "to", "from", "of", "with", "mean", "std", "n", "p", "radial", "at", "prior", "tolerance",
    "replacement", "latitude", "longitude", "else",
)  # fmt: skip
"""Keywords in the middle of a form, which the rest of the form calls for."""
_ADVICE = {
    "else": "a choice reads `a if condition else b`",
    "if": "write `height.step:if(condition) = value`, or `a if condition else b`",
    "%": "`%` is the unit percent; the remainder of a division is `mod(a, b)`",
}
_LONGEST_FORM = 24


def stray(lexeme: Lexeme) -> Problem:
    if lexeme.kind == UNCLOSED:
        return unclosed_quote(lexeme)
    mends = rewrite(lexeme.start, lexeme.end, "", Safety.UNSAFE)
    return foreign(lexeme) or Problem(lexeme.start, lexeme.end, _out_of_place(lexeme), "", mends)


def _out_of_place(lexeme: Lexeme) -> str:
    if lexeme.kind in OPENERS:
        return f"this `{lexeme.kind}` has no `{OPENERS[lexeme.kind]}` to close"
    if lexeme.kind in CLOSERS:
        return f"this `{lexeme.kind}` is out of place, or is never closed"
    return f"{shown(lexeme.text)} does not belong here"


def unexplained(broken: Broken) -> Problem:
    """What to say when no one change is enough, as in a handler that is half typed."""
    for index in broken.recent(2):
        if problem := foreign(broken.lexemes[index]):
            return problem
    at = broken.lexemes[broken.failure]
    if at.kind == END or at.kind in OPENERS or at.begins_line:
        lack = wanting(broken)
        if lack.message:
            return lack
    at = broken.lexemes[min(broken.failure, broken.count - 1)]
    advice = _ADVICE.get(at.text) or _reminder(broken)
    return Problem(at.start, at.end, _out_of_place(at), advice)


def wanting(broken: Broken) -> Problem:
    """What should have come after the lexeme before the failure. The message may be empty."""
    parse, lexemes = broken.before(broken.failure), broken.lexemes
    _, text, start, end, _ = lexemes[broken.failure - 1]
    if parse.expects("WORD"):
        what = {"as": "a unit", "of": "a species", "config": "a setting"}.get(text, "a name")
        return Problem(start, end, f"{what} is missing after {shown(text)}", _reminder(broken))
    if broken.failure == path_end(lexemes, 0):
        head = "".join(lexeme.text for lexeme in lexemes[: broken.failure])
        return unfinished_head(lexemes[0].start, end, head)
    if text == ":":
        return Problem(start, end, "`if`, `elif` or `else` is missing after `:`", _ADVICE["if"])
    if parse.expects("SPECIES") or (parse.fits("SPECIES") and parse.fits("of")):
        return Problem(start, end, f"a species is missing after {shown(text)}", _reminder(broken))
    if parse.expects("NAME"):
        return Problem(start, end, f"a value is missing after {shown(text)}", _reminder(broken))
    needs = {"MAP_FROM": "from", "FORCE_AS": "as", "IF_STATEMENT": "if"}
    for terminal in ("=", *needs, *REQUIRED_WORDS, "if", "(", "[", "{", ",", "."):
        if parse.fits(terminal) and _is_required(broken, terminal):
            message = f"`{needs.get(terminal, terminal)}` is missing after {shown(text)}"
            advice = _reminder(broken) or _ADVICE.get(terminal, "")
            return Problem(start, end, message, advice)
    still_open = open_brackets(broken)
    return never_closed(broken, still_open[-1]) if still_open else Problem(start, end, "")


def _is_required(broken: Broken, terminal: str) -> bool:
    """Whether the expression could not just as well stop short of the terminal."""
    parse = broken.before(broken.failure)
    if any(parse.fits(ending) for ending in (END, ")", "]", "}")):
        return False
    if terminal in ("latitude", "longitude"):
        return parse.fits("latitude") != parse.fits("longitude")
    return not (terminal in ("if", "(", "[", ".", "from", "at") and parse.fits("*"))


def _reminder(broken: Broken) -> str:
    """How the form that the failure is in goes, if it seems to be in one."""
    for index in range(broken.failure - 1, max(0, broken.failure - _LONGEST_FORM), -1):
        text = broken.lexemes[index].text
        is_name = text in ("beta", "gamma") and broken.lexemes[index + 1].text != "with"
        if text in FORMS and broken.lexemes[index - 1].kind != "." and not is_name:
            return f"this form reads `{FORMS[text]}`"
        if text in ("=", "const", "return"):
            break
    return ""
