"""Where a name is defined, and where it is used."""

from collections.abc import Sequence
from typing import NamedTuple

from ecolang.core.facts import Link, Reference, Role
from ecolang.core.language import Analysis
from ecolang.core.source import Span
from ecolang.ide.view import View
from ecolang.ide.workspace import Workspace


class Usage(NamedTuple):
    """What one program does with a name."""

    analysis: Analysis
    references: Sequence[Reference]


def definitions(view: View, offset: int) -> list[Span]:
    """Every place that defines the name at the cursor, or else the file or column that it names."""
    if reference := view.reference_at(offset):
        found = {
            other.span
            for analysis in view.analyses
            for other in _sharing(analysis, {reference.span}, view.symbol_of(reference).kind)
            if other.role is Role.DEFINE
        }
        if found:
            return sorted(found)
    named = (link for link in links(view) if link.span.touches(view.path, offset))
    return [Span(link.target, *link.offsets) for link in named]


def highlights(view: View, offset: int) -> list[Reference]:
    """The uses in this file of the name at the cursor."""
    reference = view.reference_at(offset)
    if reference is None:
        return []
    return _one_at_each_place(
        [found for found in view.references if found.symbol == reference.symbol]
    )


def references(view: View, offset: int) -> list[Reference]:
    """The uses of the name at the cursor, in every program of the workspace that shares it."""
    reference = view.reference_at(offset)
    if reference is None:
        return []
    found = usages(view.workspace, reference.span, view.symbol_of(reference).kind)
    preferred = view.workspace.preferred_path
    return _one_at_each_place(
        [
            each._replace(span=each.span._replace(path=preferred(each.span.path)))
            for usage in found
            for each in usage.references
        ]
    )


def links(view: View) -> list[Link]:
    """The places that name a file which exists."""
    reader = view.workspace.reader_for(view.path)
    here = {link for link in view.facts.links if link.span.path == view.path}
    return sorted(link for link in here if reader.is_file(link.target))


def usages(workspace: Workspace, start: Span, kind: str) -> list[Usage]:
    """Follows the name at `start` through every program that includes a file where it stands.

    Programs are joined by the places that they share, not by ids: two models that import one
    library may each have an unrelated `Tree`.
    """
    places = {start}
    while True:
        paths = sorted({workspace.preferred_path(place.path) for place in places})
        programs = {each.root: each for path in paths for each in workspace.programs_with(path)}
        spellings = workspace.identities.spellings
        places = {place._replace(path=path) for place in places for path in spellings(place.path)}
        found = [Usage(each, _sharing(each, places, kind)) for each in programs.values()]
        reached = {reference.span for usage in found for reference in usage.references}
        if reached <= places:
            return [usage for usage in found if usage.references]
        places |= reached


def _sharing(analysis: Analysis, places: set[Span], kind: str) -> list[Reference]:
    """The references to any symbol of this kind that is named at one of the places."""
    facts = analysis.facts
    named = {found.symbol for found in facts.references if found.span in places}
    symbols = {id for id in named & facts.symbols.keys() if facts.symbols[id].kind == kind}
    return [found for found in facts.references if found.symbol in symbols]


def _one_at_each_place(found: list[Reference]) -> list[Reference]:
    """In reading order. Where a place has several roles, such as `x += 1`, reading gives way."""
    ranked = sorted(found, key=lambda each: (each.span, each.role is not Role.READ))
    return list({each.span: each for each in ranked}.values())
