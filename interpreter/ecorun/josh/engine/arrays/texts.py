"""The dictionary that encodes texts as small integers. A negative code is a missing text."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ecorun.josh.engine.arrays.groups import Array

MISSING = -1
_FEW = 50_000


def number_text(number: float) -> str:
    if number != number:
        return "missing"
    return str(int(number)) if abs(number) < 1e16 and number == int(number) else f"{number:.15g}"


def truth_text(truth: bool) -> str:
    return "true" if truth else "false"


class Texts:
    def __init__(self) -> None:
        self._texts: list[str] = []
        self._codes: dict[str, int] = {}
        self._written: set[int] = set()
        self._free: list[int] = []
        self._crowded_at = _FEW

    def copy(self) -> "Texts":
        copied = Texts()
        copied._texts, copied._codes = self._texts.copy(), self._codes.copy()
        copied._written, copied._free = self._written.copy(), self._free.copy()
        copied._crowded_at = self._crowded_at
        return copied

    def __getitem__(self, code: int) -> str:
        return "missing" if code < 0 else self._texts[code]

    def literal(self, text: str) -> Array:
        """Returns the code of a text that the program holds, in the smallest type that fits."""
        code = self._code(text)
        self._written.add(code)
        return np.array([code], np.int8 if code < 128 else np.int32)

    def spell(self, data: Array, spell: Callable[[Any], str]) -> Array:
        """The code of each value's text. Each distinct value is spelt once."""
        distinct, places = np.unique(data, return_inverse=True)
        codes = [self._code(spell(value)) for value in distinct.tolist()]
        return np.array(codes, np.int32).take(places)

    def join(self, left: Array, right: Array) -> Array:
        pairs = left + 1j * right
        return self.spell(pairs, lambda pair: self[int(pair.real)] + self[int(pair.imag)])

    @property
    def crowded(self) -> bool:
        return len(self._codes) > self._crowded_at

    def keep_only(self, held: Iterable[Array]) -> None:
        """Forgets text that was made while running and is no longer held anywhere."""
        wanted = self._written.union(*(np.unique(codes).tolist() for codes in held))
        for text, code in list(self._codes.items()):
            if code not in wanted:
                del self._codes[text]
                self._texts[code] = ""
                self._free.append(code)
        self._crowded_at = max(_FEW, 2 * len(self._codes))

    def _code(self, text: str) -> int:
        code = self._codes.get(text)
        if code is None:
            if not self._free:
                self._free.append(len(self._texts))
                self._texts.append("")
            code = self._codes[text] = self._free.pop()
            self._texts[code] = text
        return code
