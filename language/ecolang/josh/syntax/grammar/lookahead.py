"""What the lexemes from some index on look like. Every list here ends in END marks."""

from collections.abc import Iterator

from ecolang.josh.syntax.clauses import EVENTS, KINDS, VERBS
from ecolang.josh.syntax.scanner import END, NUMBER, STRING, WORD, Lexeme

CLOSERS = {"(": ")", "[": "]", "{": "}"}
OPENERS = {closer: opener for opener, closer in CLOSERS.items()}

STATEMENT_WORDS = frozenset({"const", "return", "if", "elif", "else"})
NEVER_NAMES = STATEMENT_WORDS | {"and", "or", "xor", "as", "AS"}
LINKING_WORDS = NEVER_NAMES | {
    "at", "from", "of", "radial", "through", "to", "with", "within", "without",
}  # fmt: skip
"""Words that go between operands, so that none begins an operand or names a unit."""

CLAUSE_WORDS = frozenset({*VERBS, "end", "import", "config", "alias", "with", "then"})
HEAD_KINDS = frozenset({WORD, STRING, "%"})
AFTER_HEAD = frozenset({".", "=", ":"})
_FURTHEST = 200


def path_end(lexemes: list[Lexeme], index: int) -> int:
    """The index past the dotted name that begins at `index`."""
    index += 1
    while lexemes[index].kind == "." and lexemes[index + 1].kind == WORD:
        index += 2
    return index


def is_assigned(lexemes: list[Lexeme], index: int) -> bool:
    return lexemes[path_end(lexemes, index)].kind == "="


def begins_head(lexemes: list[Lexeme], index: int) -> bool:
    """`name =`, `a.b =` or `a.b:`. In `1 count :elif`, the word before the colon is a unit."""
    if lexemes[index].kind not in HEAD_KINDS:
        return False
    end = path_end(lexemes, index)
    if lexemes[end].kind != ":":
        # A stray `=` that begins a line must not take the unit that ends the line before.
        is_unit = lexemes[index - 1].kind == NUMBER and not lexemes[index].begins_line
        is_unit &= end == index + 1 and lexemes[end].begins_line
        return lexemes[end].kind == "=" and not is_unit
    return end > index + 1 or (lexemes[index].begins_line and lexemes[end + 1].text == "if")


def begins_event_head(lexemes: list[Lexeme], index: int) -> bool:
    """A head such as `age.step =`, which can hardly be anything else."""
    end = path_end(lexemes, index)
    return end > index + 1 and lexemes[end - 1].text in EVENTS and begins_head(lexemes, index)


def begins_structure(lexemes: list[Lexeme], index: int) -> bool:
    """Whether a clause other than a handler begins here."""
    text = lexemes[index].text
    if text not in CLAUSE_WORDS:
        return False
    following = lexemes[index + 1]
    if text in ("import", "config"):
        return following.kind == STRING
    if lexemes[index + 2].kind in AFTER_HEAD:
        return False
    if text == "alias":
        return following.kind in HEAD_KINDS and following.text not in LINKING_WORDS
    return following.text == "phase" if text in ("with", "then") else following.text in KINDS


def begins_clause(lexemes: list[Lexeme], index: int) -> bool:
    return begins_head(lexemes, index) or begins_structure(lexemes, index)


def is_plain_word(lexemes: list[Lexeme], index: int) -> bool:
    """A word that neither links operands nor begins the next clause or statement."""
    return (
        lexemes[index].kind == WORD
        and lexemes[index].text not in LINKING_WORDS
        and not is_assigned(lexemes, index)
        and not begins_structure(lexemes, index)
    )


def begins_operand(lexemes: list[Lexeme], index: int) -> bool:
    lexeme = lexemes[index]
    if lexeme.kind in ("-", "+"):  # `force -x as m` has a sign where `force - drag` subtracts.
        return lexemes[index - 1].end < lexeme.start and lexeme.end == lexemes[index + 1].start
    if lexeme.begins_line and begins_event_head(lexemes, index):
        return False
    return lexeme.kind in (NUMBER, STRING, "(", "{") or is_plain_word(lexemes, index)


def past_brackets(lexemes: list[Lexeme], index: int) -> int:
    """The index past the bracket that closes the one at `index`, or that of END."""
    depth = 0
    while (kind := lexemes[index].kind) != END:
        depth += (kind in CLOSERS) - (kind in OPENERS)
        index += 1
        if depth == 0:
            break
    return index


def rest_of_expression(lexemes: list[Lexeme], index: int) -> Iterator[str]:
    """The texts outside brackets from here to the end of the expression, within reason."""
    for _ in range(_FURTHEST):
        lexeme = lexemes[index]
        if lexeme.kind in OPENERS or lexeme.kind in (END, ",", ";", ":", "="):
            return
        if lexeme.text in ("const", "return"):
            return
        if lexemes[index - 1].kind != ".":
            yield lexeme.text
        index = past_brackets(lexemes, index) if lexeme.kind in CLOSERS else index + 1


def line_start(lexemes: list[Lexeme], index: int, floor: int = 0) -> int:
    """The index of the first lexeme on the line of the one at `index`."""
    while index > floor and not lexemes[index].begins_line:
        index -= 1
    return index


def line_end(lexemes: list[Lexeme], index: int) -> int:
    """The index past the last lexeme on the line of the one at `index`."""
    index += 1
    while not lexemes[index].begins_line and lexemes[index].kind != END:
        index += 1
    return index
