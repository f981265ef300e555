"""CSV text that stays text when a spreadsheet opens it."""

import re

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")
# In much of Europe a spreadsheet splits cells at semicolons.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_field(text: str) -> str:
    """The text as one CSV field, with an apostrophe in front if it would be run as a formula."""
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
