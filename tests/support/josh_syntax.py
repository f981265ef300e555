"""Parses Josh text, and puts slips into it."""

from pathlib import Path

from ecolang.core.language import TokenKind
from ecolang.core.memo import Memo
from ecolang.core.source import Source
from ecolang.josh.syntax.parser import parse
from ecolang.josh.syntax.tokens import tokenize
from ecolang.josh.syntax.tree import Stanza
from tests.support.analysis import REPOSITORY, SHARED

EVERY_FORM = (Path(__file__).parent / "every_form.josh").read_text(encoding="utf-8")
STRAYS = [*'()[]{}",.:=+*<%@7', "oops", "if", "end", "to"]


def parsed(text, memo=None):
    return parse(Source("model.josh", text), memo or Memo())


def errors(file):
    return [found for found in file.diagnostics if found.severity == "error"]


def line_of(file, diagnostic):
    """Counted from 1."""
    return file.source.position(diagnostic.span.start).line + 1


def applied(text, fix):
    for span, new in sorted(fix.edits, reverse=True):
        text = text[: span.start] + new + text[span.end :]
    return text


def own_models():
    examples = sorted((REPOSITORY / "examples").rglob("*.josh"))
    return [EVERY_FORM, *(path.read_text(encoding="utf-8") for path in examples)]


def corpus_models():
    paths = sorted((SHARED / "corpus").rglob("*.josh"))
    return [path.read_text(encoding="utf-8") for path in paths if path.name != "error.josh"]


def with_slip(text, random):
    """The text with one token dropped or one stray token added, and the line of that slip."""
    tokens = [token for token in tokenize(text) if token.kind is not TokenKind.COMMENT]
    _, start, end = random.choice(tokens)
    line = text.count("\n", 0, start) + 1
    if random.random() < 0.5:
        is_between_words = text[start - 1 : start].isalnum() and text[end : end + 1].isalnum()
        return text[:start] + " " * is_between_words + text[end:], line
    stray = random.choice(STRAYS)
    if random.random() < 0.5:
        return (
            f"{text[:start]}{' ' * text[start - 1 : start].isalnum()}{stray} {text[start:]}",
            line,
        )
    return f"{text[:end]} {stray} {text[end:]}", line


def handlers_of(file):
    stanzas = [item for item in file.items if isinstance(item, Stanza)]
    blocks = [block for stanza in stanzas for block in (stanza, *stanza.sections)]
    return [placed for block in blocks for placed in block.handlers]
