"""Numbers in the cells of a table, with either decimal mark and with marks between thousands."""

import math
import re
from collections.abc import Iterable

MISSING_TEXT = ("", "NA", "N/A", "#N/A", "n/a")
"""How any column says that it has no value."""
MISSING_NUMBER = (*MISSING_TEXT, "na", "NaN", "nan", "NULL", "null", "None", "-", "\u2013", ".")

_GROUP = "[ '\u2019\u00a0\u202f\u2009]"
_EXPONENT = r"(?:[eE][-+]?\d+)?"
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:(?:{_GROUP}|[{other}])\d{{3}})+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+){_EXPONENT}",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def _bare(cell: str) -> str:
    return cell.replace("\u2212", "-").removesuffix("%").rstrip()


def parse_number(cell: str, decimal: str) -> float | None:
    """None if the cell is not a number that has this decimal mark. `12%` is 12."""
    bare = _bare(cell)
    if not _FORMS[decimal].fullmatch(bare):
        return None
    value = float(re.sub(rf"[^-+\deE{decimal}]", "", bare).replace(",", "."))
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    bare = _bare(cell)
    return any(form.fullmatch(bare) for form in _FORMS.values())


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell shows to be decimal: `1,5` does, but `1,500` does not."""
    found = set()
    for bare in map(_bare, cells):
        fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(bare)]
        if len(fitting) == 1:
            found.add(fitting[0])
    return found


def is_ambiguous(cell: str) -> bool:
    """Whether its value depends on the decimal mark, as that of `1,500` does."""
    values = {parse_number(cell, mark) for mark in _FORMS}
    return None not in values and len(values) == 2
