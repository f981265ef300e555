"""The specification's JSON config: one object whose values are quantities, as in "5 count"."""

import json
import re
from dataclasses import dataclass, field

from ecolang.core.diagnostics import Code, Safety, Severity
from ecolang.core.source import Source
from ecolang.josh.settings.record import Setting, SettingsFile, gathered
from ecolang.josh.settings.values import Content, read_content
from ecolang.josh.syntax.problems import Problem, rewrite, shown
from ecolang.josh.syntax.scanner import INVISIBLE, scan

# The json module gives no spans, stops at the first slip and refuses pasted quotes.
_TOKEN = re.compile(
    rf"""(?P<text>"(?:[^"\\\r\n]|\\.)*+")
       | (?P<curly>["“”„][^"“”\r\n]*+["“”])
       | (?P<bare>[^\s{INVISIBLE}{{}}\[\]:,"“”„]++|["“”„][^\r\n]*)
       | (?P<mark>[{{}}\[\]:,])""",
    re.VERBOSE,
)
_NAME = re.compile(r"[\w.]+")
_EXAMPLE = 'the file should read like `{"maxGrowth": "0.5 m", "seeds": "5 count"}`'
Token = re.Match[str]


def parse_json(source: Source) -> SettingsFile:
    reader = _Reader(source)
    tokens = list(_TOKEN.finditer(source.text))
    if not tokens or tokens[0][0] != "{":
        start, end = tokens[0].span() if tokens else (0, 0)
        reader.problems.append(Problem(start, end, "a config file must begin with `{`", _EXAMPLE))
    else:
        reader.read_object(tokens)
    if any(problem.severity is Severity.ERROR for problem in reader.problems):
        # The slip may have swallowed any name, and reading one should not be a second error.
        reader.broken += _NAME.findall(source.text)
    return gathered(source, reader.settings, reader.problems, reader.broken)


@dataclass
class _Reader:
    source: Source
    settings: list[Setting] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    broken: list[str] = field(default_factory=list)

    def read_object(self, tokens: list[Token]) -> None:
        entry: list[Token] = []
        depth = 0
        for index in range(1, len(tokens)):
            token, following = tokens[index], "".join(t[0] for t in tokens[index + 1 : index + 2])
            if depth == 0 and token[0] in (",", "}"):
                self._read_entry(entry)
                entry = []
                if token[0] == "}":
                    self._refuse_any(tokens[index + 1 :], "nothing can follow the closing `}`")
                    return
                continue
            if depth == 0 and len(entry) >= 3 and following == ":":
                end = entry[-1].end()
                mends = rewrite(end, end, ",", Safety.SAFE)
                self.problems.append(
                    Problem(*entry[-1].span(), "`,` is missing after this", "", mends)
                )
                self._read_entry(entry)
                entry = []
            depth = max(0, depth + (token[0] in ("{", "[")) - (token[0] in ("}", "]")))
            entry.append(token)
        self._read_entry(entry)
        if not any(problem.severity is Severity.ERROR for problem in self.problems):
            self._refuse_any(tokens, "this `{` is never closed")

    def _refuse_any(self, tokens: list[Token], message: str) -> None:
        if tokens:
            self.problems.append(Problem(*tokens[0].span(), message))

    def _read_entry(self, entry: list[Token]) -> None:
        if not entry:
            return
        key, first, last = self._text(entry[0]), entry[0], entry[-1]
        value = self._value(key, entry)
        if isinstance(value, Problem):
            self.problems.append(value)
            if value.severity is Severity.ERROR:
                self.broken.append(key)
            return
        spans = _inside(first), _inside(last), (first.start(), last.end())
        self.settings.append(Setting(key, value, *(self.source.span(*span) for span in spans)))

    def _value(self, key: str, entry: list[Token]) -> Content | Problem:
        whole = entry[0].start(), entry[-1].end()
        if not _is_quoted(entry[0]) or len(entry) < 3 or entry[1][0] != ":":
            return Problem(*whole, "this is not a name in quotes, a `:` and a value", _EXAMPLE)
        if not all(part.isidentifier() for part in key.split(".")):
            advice = "a name has letters, digits and `_`, and does not begin with a digit"
            return _passed_over(entry[0].span(), f"{shown(key)} cannot name a setting", advice)
        written, place = "".join(map(self._text, entry[2:])), (entry[2].start(), whole[1])
        lexemes = scan(written).lexemes
        value = read_content(lexemes, quoted=True) if lexemes and len(entry) == 3 else None
        if value and not isinstance(value, Problem):
            return value
        if value and (value.mends or value.code is Code.TOO_LARGE):  # It was meant as a number.
            return value._replace(start=place[0], end=place[1], mends=())
        if len(entry) > 3 and entry[2][0] not in ("{", "["):
            return Problem(*place, f'the value of {shown(key)} must be in quotes, as in `"30 m"`')
        message = f"{shown(key)} is not a number, so a model cannot read it"
        return _passed_over(place, message, 'a setting is one number and its unit, as in `"30 m"`')

    def _text(self, token: Token) -> str:
        if token.lastgroup == "curly":
            shift = token.start()
            self.problems += (problem.moved(shift) for problem in scan(token[0]).problems)
        elif token.lastgroup == "text":
            try:
                return str(json.loads(token[0], strict=False))
            except ValueError:
                pass
        return self.source.text[slice(*_inside(token))]


def _passed_over(place: tuple[int, int], message: str, advice: str) -> Problem:
    """Other tools may keep notes in the file. Only reading one from a model is an error."""
    return Problem(*place, message, advice, code=Code.BAD_FILE, severity=Severity.WARNING)


def _is_quoted(token: Token) -> bool:
    return token.lastgroup in ("text", "curly")


def _inside(token: Token) -> tuple[int, int]:
    return token.start() + _is_quoted(token), token.end() - _is_quoted(token)
