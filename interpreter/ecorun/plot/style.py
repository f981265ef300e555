"""How charts and maps write names and numbers."""

import textwrap

from matplotlib.ticker import Formatter, FuncFormatter

_LONGEST_TEXT = 160


def wrapped(text: str, width: int = 44) -> str:
    """A very long text loses its middle, since names that are alike mostly differ at an end."""
    if len(text) > _LONGEST_TEXT:
        text = f"{text[: _LONGEST_TEXT // 2]}…{text[-_LONGEST_TEXT // 2 :]}"
    # Control characters would make an SVG file invalid.
    return textwrap.fill("".join(each if each.isprintable() else "?" for each in text), width)


def number(value: float) -> str:
    """Thousands are grouped only from 10,000 up, so that a year reads as 2034."""
    return f"{value:,.10g}" if abs(value) >= 10_000 else f"{value + 0.0:.10g}"


def ticks(*, percent: bool = False) -> Formatter:
    return FuncFormatter(lambda value, _: f"{number(value * 100)}%" if percent else number(value))
