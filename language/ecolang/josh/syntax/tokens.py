"""The tokens that editor features read."""

from ecolang.core.language import Token, TokenKind
from ecolang.josh.syntax.scanner import LEXEME

_KINDS = {
    **dict.fromkeys(("word", "split_word"), TokenKind.WORD),
    **dict.fromkeys(("STRING", "curly", "unclosed"), TokenKind.STRING),
    **dict.fromkeys(("comment", "slashes"), TokenKind.COMMENT),
    **dict.fromkeys(("symbol", "lookalike", "foreign"), TokenKind.PUNCTUATION),
    "NUMBER": TokenKind.NUMBER,
}


def tokenize(text: str) -> list[Token]:
    return [
        Token(_KINDS[group], *match.span(group))
        for match in LEXEME.finditer(text)
        if (group := match.lastgroup or "") in _KINDS
    ]
