"""Josh, as the rest of the product sees it."""

from ecolang.core.language import Language
from ecolang.core.source import Source
from ecolang.josh.analyze import analyze
from ecolang.josh.syntax.tokens import tokenize
from ecolang.josh.vocabulary import VOCABULARY


def _format(source: Source) -> str | None:
    from ecolang.josh.syntax.format import format_source  # A check does not need it.

    return format_source(source)


LANGUAGE = Language("josh", ("#", ""), analyze, tokenize, _format, VOCABULARY)
