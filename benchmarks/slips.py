"""Makes every single slip of several kinds in the examples, and counts those that go unnoticed.

A slip is *caught* if the check or the run gives a warning or an error. Otherwise the model is run
with a fixed seed. The slip is *harmless* if the results are as before, and *silent* if they differ.
"""

import argparse
import random
import re
import string
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from enum import StrEnum
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic, Severity
from ecolang.core.language import Language, Options, TokenKind
from ecolang.core.memo import Memo
from ecolang.josh.program.model import Program
from ecolang.languages import language_of
from ecorun.job import Observer, RunOptions, UsageError
from ecorun.reader import DataReader
from ecorun.run import run

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
_STEPS = 25
_MOST_CELLS = 100_000
_LETTERS = re.compile(r"[A-Za-z]+")
_LAST_STEP = re.compile(r"(?:steps\.low = (\d+) count\s+)?steps\.high = (\d+)")
_EVENTS = ("init", "start", "step", "end")
_REDUCTIONS = ("mean", "sum", "min", "max", "count")
_PAIRS = {")": "(", "]": "[", "}": "{"}


class Word(NamedTuple):
    kind: TokenKind
    start: int
    end: int
    text: str


class Slip(NamedTuple):
    start: int
    end: int
    text: str
    """What is typed in place of the text from `start` to `end`."""


class Outcome(StrEnum):
    CAUGHT = "caught"
    HARMLESS = "harmless"
    SILENT = "silent"


def _spellings(words: Sequence[Word]) -> Iterator[tuple[int, str]]:
    """Each run of letters outside comments, those in quotes too, with its offset."""
    for word in words:
        if word.kind in (TokenKind.WORD, TokenKind.STRING):
            bare = re.sub(r"\\.", "  ", word.text)
            yield from ((word.start + each.start(), each[0]) for each in _LETTERS.finditer(bare))


def misspelt_words(words: Sequence[Word], draw: random.Random) -> Iterator[Slip]:
    """Two letters swapped, or one left out, doubled or mistyped."""
    for start, right in _spellings(words):
        wrong = right
        while wrong == right or not wrong:
            at = draw.randrange(len(right))
            before, letter, after = right[:at], right[at], right[at + 1 :]
            typed = (after[:1] + letter, after[:1], letter * 2 + after[:1])
            other = draw.choice(string.ascii_lowercase) + after[:1]
            wrong = before + draw.choice([*typed, other]) + after[1:]
        yield Slip(start, start + len(right), wrong)


def wrong_cases(words: Sequence[Word], draw: random.Random) -> Iterator[Slip]:
    """The first letter in the other case."""
    for start, right in _spellings(words):
        yield Slip(start, start + len(right), right[0].swapcase() + right[1:])


def dropped_units(words: Sequence[Word], draw: random.Random) -> Iterator[Slip]:
    units = {"%", "count", "degrees", "m", "mm", "km", "K", "year", "years", "hours"}
    for number, unit in pairwise(words):
        if number.kind is TokenKind.NUMBER and unit.text in units:
            yield Slip(number.end, unit.end, "")


def dropped_priors(words: Sequence[Word], draw: random.Random) -> Iterator[Slip]:
    for word, dot in pairwise(words):
        if (word.text, dot.text) == ("prior", "."):
            yield Slip(word.start, dot.end, "")


def dropped_reductions(words: Sequence[Word], draw: random.Random) -> Iterator[Slip]:
    for word, bracket in pairwise(words):
        if word.text in _REDUCTIONS and (bracket.text, bracket.start) == ("(", word.end):
            yield Slip(word.start, word.end, "")


def dropped_brackets(words: Sequence[Word], draw: random.Random) -> Iterator[Slip]:
    for word in words:
        if word.text in (*_PAIRS, *_PAIRS.values()):
            yield Slip(word.start, word.end, " ")


def wrong_events(words: Sequence[Word], draw: random.Random) -> Iterator[Slip]:
    """Each other event in its place, and none."""
    for dot, event, sign in zip(words, words[1:], words[2:], strict=False):
        if dot.text == "." and event.text in _EVENTS and sign.text in ("=", ":"):
            others = (f".{each}" for each in _EVENTS if each != event.text)
            yield from (Slip(dot.start, event.end, each) for each in (*others, ""))


Maker = Callable[[Sequence[Word], random.Random], Iterator[Slip]]
EVERYWHERE: dict[str, Maker] = {
    "misspelt word": misspelt_words,
    "wrong letter case": wrong_cases,
    "dropped bracket": dropped_brackets,
}
KINDS: dict[str, Maker] = {
    **EVERYWHERE,
    "dropped unit": dropped_units,
    "dropped `prior`": dropped_priors,
    "dropped `mean` or its kin": dropped_reductions,
    "wrong event": wrong_events,
}


class _Listener(Observer):
    def __init__(self) -> None:
        self.printed = ""

    def output(self, text: str) -> None:
        self.printed += text


class Trial(NamedTuple):
    outcome: Outcome
    place: str
    """The file and line of the slip, and that line as it was mistyped."""
    is_another_word: bool
    """Whether the slip spells another name that the model has, as `mm` does for `m`."""


class Example:
    """A model that can be run, with the files that it imports and its settings."""

    def __init__(self, path: Path) -> None:
        self.path = str(path)
        self.language: Language = language_of(self.path)
        self._memo = Memo()
        analysis = self.language.analyze(self.path, DataReader(), Options(), self._memo)
        self.is_library = analysis.is_library
        sources = (each for each in analysis.sources.values() if language_of(each.path))
        self._texts = {each.path: _shortened(each.text) for each in sources}

    def trials(self, kind: str, seed: int = 0, one_in: int = 1) -> Iterator[Trial]:
        """Makes the slips of one kind in turn: all of them, or one in so many."""
        if self.language.name != "josh" and kind not in EVERYWHERE:
            return
        for path, text in self._texts.items():
            tokens = language_of(path).tokenize(text)
            words = [Word(*each, text[each.start : each.end]) for each in tokens]
            slips = KINDS[kind](words, random.Random(seed))
            for start, end, typed in islice(slips, 0, None, one_in):
                slipped = text[:start] + typed + text[end:]
                results = self._results({**self._texts, path: slipped})
                outcome = _outcome(results, self._expected, typed, text[start:end])
                line = text.count("\n", 0, start)
                mistyped = slipped.splitlines()[line].strip()
                place = f"{Path(path).name}:{line + 1}: {mistyped}"
                yield Trial(outcome, place, any(word.text == typed for word in words))

    @cached_property
    def _expected(self) -> str:
        results = self._results(self._texts)
        if results is None:
            raise ValueError(f"{self.path} has a warning or an error before any slip")
        return results

    def _results(self, texts: dict[str, str]) -> str | None:
        """What a run prints and exports, or None if there is a warning or an error."""
        reader, listener = DataReader(texts), _Listener()
        analysis = self.language.analyze(self.path, reader, Options(), self._memo)
        if _speaks_up(analysis.diagnostics):
            return None
        if isinstance(analysis.program, Program):
            grids = (each.grid for each in analysis.program.simulations.values())
            if any(grid.columns * grid.rows > _MOST_CELLS for grid in grids):
                return "another grid, which would take too long to run"
        options = RunOptions(seed=1, jobs=1, exports=False)
        try:
            result = run(self.language, self.path, reader, options, listener, self._memo)
        except UsageError:
            return None
        exported = [(each.name, list(each.mean)) for each in result.series]
        return None if _speaks_up(result.diagnostics) else f"{listener.printed}{exported}"


def _speaks_up(found: Sequence[Diagnostic]) -> bool:
    return any(each.severity is not Severity.HINT for each in found)


def _shortened(text: str) -> str:
    """Returns a Josh model with its run cut short."""

    def cut(match: re.Match[str]) -> str:
        last = min(int(match[2]), int(match[1] or 0) + _STEPS)
        return f"{match[0].removesuffix(match[2])}{last}"

    return _LAST_STEP.sub(cut, text)


def _outcome(results: str | None, expected: str, wrong: str, right: str) -> Outcome:
    """A label that is printed as it was mistyped, over the same values, is no change."""
    if results is None:
        return Outcome.CAUGHT
    if wrong.isalpha():
        labels = re.compile(rf"[A-Za-z]*(?:{wrong}|{right})[A-Za-z]*")
        results, expected = labels.sub(right, results), labels.sub(right, expected)
    return Outcome.HARMLESS if results == expected else Outcome.SILENT


def examples(folder: Path = EXAMPLES) -> list[Example]:
    paths = (each for each in folder.rglob("*") if each.suffix in (".josh", ".ecomod", ".tbsl"))
    return [example for example in map(Example, sorted(paths)) if not example.is_library]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.slips", description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD", help="only kinds with such a name")
    parser.add_argument("--seed", type=int, default=0, help="picks how each word is misspelt")
    parser.add_argument("--list", type=Outcome, help="also lists the slips with this outcome")
    given = parser.parse_args()
    kinds = [kind for kind in KINDS if any(word in kind for word in given.words or [""])]
    models, listed = examples(), []
    print("| Slip | Language | Made | Caught | Harmless | Silent | Share caught |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for kind in kinds:
        for language in ("Josh", "EcoMod", "TBSL"):
            chosen = (each for each in models if each.language.name == language.lower())
            trials = [trial for each in chosen for trial in each.trials(kind, given.seed)]
            listed += (each.place for each in trials if each.outcome is given.list)
            counts = Counter(each.outcome for each in trials)
            caught, harmless, silent = (counts[each] for each in Outcome)
            if trials:
                cells = (kind, language, f"{len(trials):,}", f"{caught:,}", harmless, silent)
                print("|", " | ".join(map(str, cells)), f"| {caught / (caught + silent):.1%} |")
    print("", *listed, sep="\n")


if __name__ == "__main__":
    main()
