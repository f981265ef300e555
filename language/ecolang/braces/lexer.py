"""Cuts text into lexemes, reading past slips and characters pasted from documents."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Safety, Severity, replacement
from ecolang.core.language import Token, TokenKind
from ecolang.core.source import Source

NAME, NUMBER, STRING, MISSING, END = "NAME", "NUMBER", "STRING", "MISSING", "END"

_CURLY = "“”„‟"
_QUOTES = '"' + _CURLY
_DASHES = "‐‑‒–—−"
_INVISIBLE = "\u200b\u200c\u200d\u2060\ufeff"
_SPACES = "\xa0\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B))) + _INVISIBLE
_PLAIN = str.maketrans(dict.fromkeys(_DASHES, "-") | dict.fromkeys(_SPACES, " "))
_SIGNS = {"≤": "<=", "≥": ">=", "≠": "!=", "×": "*", "÷": "/"}
_ODD_SPACE = re.compile(f"[{_SPACES}]+")
_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")
_EXPONENT = re.compile(r"[0-9.]+[eE][-+]?[0-9]+")
_KINDS = {
    "word": TokenKind.WORD,
    "number": TokenKind.NUMBER,
    "string": TokenKind.STRING,
    "unclosed": TokenKind.STRING,
    "apostrophes": TokenKind.STRING,
    "comment": TokenKind.COMMENT,
    "sign": TokenKind.PUNCTUATION,
}


class Lexeme(NamedTuple):
    kind: str
    """The text itself for a keyword or a sign, otherwise NAME, NUMBER, STRING or END."""
    text: str
    start: int
    end: int
    line: int
    """The offset at which its line starts."""


@dataclass(frozen=True)
class Lexicon:
    keywords: frozenset[str]
    signs: frozenset[str]
    foreign_signs: Mapping[str, str]
    """What people bring from other languages, with our own spelling of each."""
    comment: tuple[str, str]
    selector: str
    """After this sign even a keyword is a name."""
    escapes: bool

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        escape, slash = (r'\\[^\r\n]|""|', r"\\") if self.escapes else ("", "")
        plain = rf"{escape}[^{_QUOTES}{slash}\r\n]"
        strings = (
            rf'"(?:{plain}|“(?:{plain})*+”)*+"',
            rf'"(?:{plain})*+[{_CURLY}](?=[ \t]*+[,);])',
            rf'"(?:{plain}|[{_CURLY}])*+"',
            rf"[{_CURLY}](?:{plain})*+[{_QUOTES}]",
        )
        signs = sorted({*self.signs, *self.foreign_signs}, key=len, reverse=True)
        return re.compile(
            r"[^\S\r\n]*+(?:(?P<word>[^\W\d]\w*+)"
            r"|(?P<newline>[\r\n]++|\Z)"
            r"|(?P<comment>(?://|\#)[^\r\n]*+|/\*.*?(?:\*/|\Z))"
            r"|(?P<number>\.?[0-9](?:[eE][-+][0-9]|[\w.])*+)"
            rf"|(?P<string>{'|'.join(strings)})"
            rf"|(?P<unclosed>[{_QUOTES}][^\r\n]*+)"
            rf"|(?P<apostrophes>['‘][^'‘’{_QUOTES}\r\n]*+['’])"
            rf"|(?P<sign>{'|'.join(map(re.escape, signs))}|.))",
            re.DOTALL,
        )

    def tokenize(self, text: str) -> list[Token]:
        return [
            Token(_KINDS[group], *match.span(group))
            for match in self.pattern.finditer(_plain(text))
            if (group := match.lastgroup or "") in _KINDS
        ]


@dataclass
class Lexed:
    lexemes: list[Lexeme] = field(default_factory=list)
    """The last is END."""
    comments: list[Lexeme] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    unclosed: list[int] = field(default_factory=list)
    """Where each text or comment starts that never ends. What lies near it is guesswork."""


def lex(source: Source, lexicon: Lexicon) -> Lexed:
    return _Lexer(source, lexicon).run()


def _plain(text: str) -> str:
    """The same offsets, with look-alike dashes and spaces made plain."""
    return text if text.isascii() else text.translate(_PLAIN)


class _Lexer:
    def __init__(self, source: Source, lexicon: Lexicon) -> None:
        self.source = source
        self.lexicon = lexicon
        self.plain = _plain(source.text)
        self.found = Lexed()
        self.bad_names: set[str] = set()

    def run(self) -> Lexed:
        text, lexemes = self.source.text, self.found.lexemes
        keywords, signs, selector = self.lexicon.keywords, self.lexicon.signs, self.lexicon.selector
        scan = self.lexicon.pattern.match
        end = line = 0
        kind = ""
        while end < len(text) and (match := scan(self.plain, end)):
            group = match.lastgroup or ""
            start, end = match.span(group)
            word = text[start:end]
            if group == "newline":
                line = end
                continue
            if group == "comment":
                line = self._comment(Lexeme(group, word, start, end, line))
                continue
            if group == "word" and word[0] != "_":
                selected = kind == selector and lexemes[-1].line == line
                kind = word if word in keywords and not selected else NAME
            elif word in signs:
                kind = word
            else:
                kind, word = self._unusual(group, word, start)
                end = start + len(word)
            lexemes.append(Lexeme(kind, word, start, end, line))
        lexemes.append(Lexeme(END, "", len(text), len(text), len(text) + 1))
        if self.plain != text:
            self.found.diagnostics.extend(self._odd_spaces())
        return self.found

    def _unusual(self, group: str, word: str, start: int) -> tuple[str, str]:
        """The kind and the text of a lexeme that may hold a slip."""
        if group == "string":
            self._quotes(word, start)
            return STRING, word
        if group == "unclosed":
            return STRING, self._unclosed(word, start)
        if group == "apostrophes":
            self._error(start, word, "text goes between double quotes", f'"{word[1:-1]}"')
            return STRING, word
        if group == "sign":
            return self._sign(word, start), word
        return NUMBER if _NUMBER.fullmatch(word) else self._malformed(word, start), word

    def _malformed(self, word: str, start: int) -> str:
        if _EXPONENT.fullmatch(word):
            self._error(start, word, "a number cannot have an exponent: write out its digits")
        elif _NUMBER.fullmatch(whole := "0" + word if word[0] == "." else word + "0"):
            self._error(start, word, "a decimal point needs a digit on each side", whole)
        elif "." in word:
            self._error(start, word, f"`{word}` is not a number")
        else:
            if word not in self.bad_names:
                self._error(start, word, f"`{word}` cannot be a name: names start with a letter")
            self.bad_names.add(word)
            return NAME
        return NUMBER

    def _sign(self, word: str, start: int) -> str:
        plain = _SIGNS.get(word) or word.translate(_PLAIN)
        if own := self.lexicon.foreign_signs.get(plain):
            self._error(start, word, f"`{word}` is written `{own}` in this language", own)
            return own
        if plain != word:
            self._pasted(start, word, f"`{word}` is a typographic sign, read as `{plain}`", plain)
        return plain

    def _quotes(self, word: str, start: int) -> None:
        if word[0] != '"' or word[-1] != '"':
            message = "curly quotes are read as straight ones"
            self._pasted(start, word, message, f'"{word[1:-1]}"', "Use straight quotes")

    def _unclosed(self, rest: str, start: int) -> str:
        """The likely text: what seems to end the statement is left for the parser."""
        word = re.split(r"[;{]|/[/*]", rest, maxsplit=1)[0].rstrip(") \t")
        self.found.unclosed.append(start)
        span = self.source.span(start, start + len(word))
        fix = replacement(span._replace(start=span.end), '"', Safety.UNSAFE, "Close the text")
        message = "this text has no closing quote on its line"
        found = Diagnostic(Severity.ERROR, Code.SYNTAX, span, message, fixes=(fix,))
        self.found.diagnostics.append(found)
        return word

    def _comment(self, comment: Lexeme) -> int:
        """Keeps the comment, and gives the start of the line on which it ends."""
        self.found.comments.append(comment)
        opening, closing = self.lexicon.comment
        text = comment.text
        if text.startswith("/*") and not text[2:].endswith("*/"):
            self.found.unclosed.append(comment.start)
            self._error(comment.start, "/*", "this comment is never closed with `*/`")
        elif not text.startswith(opening):
            how = f"between `{opening}` and `{closing}`" if closing else f"after `{opening}`"
            self._error(comment.start, text[:2], f"in this language a comment goes {how}")
        last_break = max(text.rfind("\n"), text.rfind("\r"))
        return comment.line if last_break < 0 else comment.start + last_break + 1

    def _odd_spaces(self) -> Iterator[Diagnostic]:
        end = 0
        for lexeme in sorted(self.found.lexemes + self.found.comments, key=lambda it: it.start):
            for match in _ODD_SPACE.finditer(self.source.text, end, lexeme.start):
                span = self.source.span(*match.span())
                fix = replacement(span, " " * len(match[0]), Safety.SAFE, "Use a plain space")
                what = "an invisible character" if match[0][0] in _INVISIBLE else "a special space"
                message = f"{what} (U+{ord(match[0][0]):04X}) is read as a plain space"
                code = Code.TYPOGRAPHIC_CHARACTER
                yield Diagnostic(Severity.WARNING, code, span, message, fixes=(fix,))
            end = lexeme.end

    def _pasted(self, start: int, word: str, message: str, plain: str, title: str = "") -> None:
        span = self.source.span(start, start + len(word))
        fixes = (replacement(span, plain, Safety.SAFE, title),)
        code = Code.TYPOGRAPHIC_CHARACTER
        self.found.diagnostics.append(
            Diagnostic(Severity.WARNING, code, span, message, fixes=fixes)
        )

    def _error(self, start: int, word: str, message: str, mended: str = "") -> None:
        span = self.source.span(start, start + len(word))
        fixes = (replacement(span, mended, Safety.SAFE),) if mended else ()
        found = Diagnostic(Severity.ERROR, Code.SYNTAX, span, message, fixes=fixes)
        self.found.diagnostics.append(found)
