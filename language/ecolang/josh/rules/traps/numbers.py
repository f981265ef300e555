"""Follows a plain number back to where it is written, in the model or in a settings file."""

from functools import cached_property
from typing import NamedTuple

from ecolang.core.diagnostics import Edit
from ecolang.core.source import Span
from ecolang.josh.rules.setting_reads import SettingRead, setting_reads
from ecolang.josh.rules.terms import Term, Terms
from ecolang.josh.syntax import nodes
from ecolang.josh.units.algebra import PLAIN


class Written(NamedTuple):
    """A known number, at the place where it would be corrected."""

    value: float
    span: Span
    operand: str | None = None
    """The expression that gives the number. None if the span holds just its digits."""
    override: str | None = None
    """The `--set` that gives it, which no edit can correct."""

    def times(self, factor: float, unit: str) -> Edit:
        """The edit that multiplies the number, and gives it a unit such as `%` or ` ratio`."""
        if self.operand is None:
            return Edit(self.span, f"{self.value * factor:.12g}{unit}")
        return Edit(self.span, f"({self.operand} * {factor:g}{unit})")

    @property
    def identity(self) -> Span | str:
        """What is the same for all uses of one number."""
        return self.override or self.span


class Numbers:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms

    @cached_property
    def settings(self) -> dict[Span, SettingRead]:
        return {read.term.span: read for read in setting_reads(self._terms)}

    def behind(self, term: Term) -> list[Written]:
        """The plain numbers that an expression can be. Empty unless all its values are known."""
        found = [source.term for source in self._terms.sources(term) or ()]
        if any(each.number is None for each in found):
            return []
        return [self.written(each) for each in found if each.ty.unit == PLAIN]

    def written(self, term: Term) -> Written:
        value = term.number or 0.0
        if isinstance(term.node, nodes.Number | nodes.Negate):
            return Written(value, term.span)
        read = self.settings.get(term.span)
        if read and read.in_file and not read.override:
            return Written(value, read.in_file.value_span)
        return Written(value, term.span, term.operand, read.override if read else None)
