"""The places where a model names each unit, for the fixes that respell one."""

from collections import defaultdict
from functools import cached_property

from ecolang.core.source import Span
from ecolang.core.spellings import Spelling
from ecolang.josh.inference.queries import Queries
from ecolang.josh.units.algebra import NAME
from ecolang.josh.units.known import is_real_unit


class UnitSpellings:
    def __init__(self, queries: Queries) -> None:
        self._queries = queries

    def is_fixed(self, name: str) -> bool:
        return name in self._queries.units.canonical or is_real_unit(name)

    def __getitem__(self, name: str) -> Spelling:
        return Spelling(name, self._places[name], self.is_fixed(name))

    @cached_property
    def _places(self) -> dict[str, list[Span]]:
        places: dict[str, list[Span]] = defaultdict(list)
        for _, handler, summary in self._queries.summaries:
            for word in summary.units:
                for name in NAME.finditer(word.text):  # `"mm / year"` names two.
                    start, end = (word.start + offset for offset in name.span())
                    places[name[0]].append(handler.span(start, end))
        return places
