"""Finds what the checker would accept at the cursor, in text that is half typed.

A made-up name is typed at the cursor and the program is analysed again. If the line does not
parse, each way of finishing it is tried. The checker records a choice where it looks the name up.
"""

from collections.abc import Iterator
from itertools import islice

from ecolang.core.diagnostics import Code
from ecolang.core.facts import Choice
from ecolang.core.language import Analysis, Token, TokenKind
from ecolang.ide.view import View, length

MADE_UP = "zqxj"
BRACKETS = {"(": ")", "[": "]"}
_QUOTES = {'"': '"”', "“": '"”', "”": '"”'}
_NEARBY_LINES = 2
_BRACKET_REACH = 200
_BUDGET = 2_000_000
"""Characters to analyse for one completion. A huge file gets only the likeliest attempts."""


def choice_at(view: View, offset: int) -> Choice | None:
    """The choice at the cursor, with its span in the text as it stands."""
    here = view.line_of(offset)
    elsewhere = {
        line for line in _slips(view, view.analyses[0]) if abs(line - here) > _NEARBY_LINES
    }
    doubtful: list[tuple[int, Analysis]] = []
    most = max(2, _BUDGET // (len(view.source.text) + 1))
    for text in islice(dict.fromkeys(_attempts(view, offset)), most):
        analysis = view.workspace.trial(view.analyses[0].root, {view.path: text})
        if slips := _slips(view, analysis) - elsewhere:
            doubtful.append((len(slips), analysis))
        elif choice := _read(view, analysis, offset):
            return choice
    # Facts cost more than an analysis, so only the attempt that parses best is asked for them.
    best = min(doubtful, key=lambda attempt: attempt[0], default=None)
    return best and _read(view, best[1], offset)


def word_around(view: View, offset: int) -> tuple[int, int]:
    text, start, end = view.source.text, offset, offset
    while start and _is_in_word(text[start - 1]):
        start -= 1
    while end < len(text) and _is_in_word(text[end]):
        end += 1
    return start, end


def string_around(view: View, offset: int) -> Token | None:
    """The string whose quotes hold the cursor."""
    count = view.tokens_before(offset)
    token = view.tokens[count - 1] if count else None
    if token is None or token.kind is not TokenKind.STRING:
        return None
    is_inside = offset < token.end or (offset == token.end and not _is_closed(view.text_of(token)))
    return token if is_inside else None


def _is_in_word(character: str) -> bool:
    return character.isalnum() or character == "_"


def _is_closed(string: str) -> bool:
    return len(string) > 1 and string[-1] in _QUOTES.get(string[0], string[0])


def _attempts(view: View, offset: int) -> Iterator[str]:
    """The text with the made-up name in it, finished in each way, the likeliest first."""
    text = view.source.text
    start, end = word_around(view, offset)
    quote = ""
    if string := string_around(view, offset):
        if _is_closed(view.text_of(string)):
            end = string.end
        else:
            quote = '"'
    head = text[:offset] + MADE_UP + text[offset:end] + quote
    line_end = end if quote else max(end, _end_of_code(view, offset))
    rest, tail = text[end:line_end], text[line_end:]
    # Where line breaks mean nothing, only the layout tells a name that is being defined from one
    # that continues the line above. An ending with `=` makes it the former.
    is_head = not string and not rest and _begins_statement(view, start)
    endings = sorted(
        ["", *view.language.vocabulary.endings], key=lambda end: ("=" in end) != is_head
    )
    closers = _closers(view, line_end)
    if rest:
        yield head + rest + tail
    for ending in endings:
        yield head + rest + closers + ending + tail
    if rest:
        yield head + closers + rest + tail
        yield from (head + ending + rest + tail for ending in endings)
        yield from (head + _closers(view, end) + ending + rest + tail for ending in endings)


def _end_of_code(view: View, offset: int) -> int:
    """Where the cursor's line ends, leaving out a comment and trailing space."""
    line = view.line_of(offset)
    end = view.source.line_starts[line] + len(view.source.line(line))
    on_line = view.tokens[view.tokens_before(offset) : view.tokens_before(end)]
    return max((each.end for each in on_line if each.kind is not TokenKind.COMMENT), default=offset)


def _begins_statement(view: View, start: int) -> bool:
    """Whether the word at `start` is in a dotted name that begins its line."""
    text = view.source.text
    while start and (text[start - 1] == "." or _is_in_word(text[start - 1])):
        start -= 1
    return view.begins_line(start)


def _closers(view: View, offset: int) -> str:
    """What closes the brackets that are open at `offset` and that no later text closes."""
    count = view.tokens_before(offset)
    line_start = view.source.line_starts[view.line_of(offset)]
    awaited: list[str] = []
    for token in view.tokens[view.tokens_before(line_start) : count]:
        word = view.text_of(token)
        if word in BRACKETS:
            awaited.append(BRACKETS[word])
        elif awaited and word == awaited[-1]:
            awaited.pop()
    depth = 0
    for token in view.tokens[count : count + _BRACKET_REACH]:
        word = view.text_of(token)
        if view.line_of(token.start) == view.line_of(offset):
            continue
        depth += (word in BRACKETS) - (word in BRACKETS.values())
        if depth < 0 and awaited:
            awaited.pop(0)
            depth = 0
    return "".join(reversed(awaited))


def _slips(view: View, analysis: Analysis) -> set[int]:
    """The lines of the file that have a syntax error."""
    return {
        analysis.sources[view.path].position(found.span.start).line
        for found in analysis.diagnostics
        if found.code is Code.SYNTAX and found.span.path == view.path
    }


def _read(view: View, analysis: Analysis, offset: int) -> Choice | None:
    typed = view.source.span(offset, offset + len(MADE_UP))
    found = [choice for choice in analysis.facts.choices if choice.span.contains(typed)]
    if not found:
        return None
    span = min((choice.span for choice in found), key=length)
    same = [choice for choice in found if choice.span == span]
    return Choice(
        span._replace(end=span.end - len(MADE_UP)),
        lambda: (each for one in same for each in one.candidates() if MADE_UP not in each.name),
        any(choice.open for choice in same),
    )
