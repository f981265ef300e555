"""Decides what is written where, from the simulation's targets and the options of the run."""

import os
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ecolang.core.source import Span
from ecolang.josh import locations
from ecolang.josh.program.model import EntityKind, Program, Simulation
from ecorun.extras import require
from ecorun.job import RunOptions
from ecorun.josh.output.destination import Destination, blaming, parse
from ecorun.josh.output.formats import BY_EXTENSION, Format
from ecorun.josh.output.table import Layout, layout_of, patch_types
from ecorun.staging import OutputError

SIMULATION_WORDS = ("simulation", "meta")
AGENT_WORDS = ("agent", "entity")
"""After `exportFiles.` and `debugFiles.`, these take in agents of every label."""

_DEBUG_EXTENSIONS = (".txt", ".log")


class Export(NamedTuple):
    destination: Destination
    format: Format
    layout: Layout


def plan_exports(
    program: Program, simulation: Simulation, options: RunOptions, working_folder: str
) -> tuple[Export, ...]:
    """Raises UsageError for a bad `-o`, and RunError for a bad target in the model."""
    exports: list[Export] = []
    tags = _tags(simulation, options)
    if options.output is not None:
        layout = layout_for(program, simulation, "patch")
        exports += _exports(options.output, None, working_folder, layout, tags)
    for word, (location, span, columns) in simulation.exports.items():
        if word == "patch" and options.output is not None:
            continue
        layout = layout_for(program, simulation, word)
        if columns is not None:
            known = {field.name: field for field in layout.fields}
            chosen = (known[name] for name in dict.fromkeys(columns) if name in known)
            layout = layout._replace(fields=tuple(chosen))
        exports += _exports(location, span, _folder(span, working_folder), layout, tags)
    return tuple(exports)


def plan_debugging(
    simulation: Simulation, options: RunOptions, working_folder: str
) -> dict[str, Destination | None]:
    """By the word after `debugFiles.`. None is the run's own output."""
    planned: dict[str, Destination | None] = {}
    tags = _tags(simulation, options)
    for word, (location, span, _) in simulation.debug.items():
        planned[word] = None
        if location == "stdout" or locations.scheme_of(location) in ("memory", "stdout"):
            continue
        with blaming(span):
            planned[word] = found = parse(location, span, _folder(span, working_folder), tags)
            if found.extension not in _DEBUG_EXTENSIONS:
                raise OutputError(location, "the name of a debug file must end in .txt or .log")
    return planned


def _tags(simulation: Simulation, options: RunOptions) -> dict[str, str]:
    """What fills the gaps of a path. A `--custom-tag` beats a setting of its name."""
    settings = {key: repr(number).removesuffix(".0") for key, number in simulation.settings.items()}
    return {**settings, **options.tags}


def _folder(span: Span, working_folder: str) -> str:
    """That of the file which names the target, unless it is text that was never saved."""
    folder = os.path.dirname(span.path)
    return folder if os.path.isdir(folder) else working_folder


def layout_for(program: Program, simulation: Simulation, word: str) -> Layout:
    """All that `exportFiles.WORD` takes in."""
    if word == "patch":
        return layout_of(EntityKind.PATCH, patch_types(program, simulation))
    if word in SIMULATION_WORDS:
        return layout_of(EntityKind.SIMULATION, [program.entities[simulation.entity]])
    agents = [
        entity
        for entity in program.entities.values()
        if entity.kind is EntityKind.AGENT and word in (*AGENT_WORDS, entity.label, entity.name)
    ]
    return layout_of(EntityKind.AGENT, agents)


def _exports(
    location: str, span: Span | None, folder: str, layout: Layout, tags: Mapping[str, str]
) -> Iterator[Export]:
    """One, or with `{variable}` one for each column."""
    if locations.scheme_of(location) == "memory":
        return
    layouts = [layout]
    if "{variable}" in location and layout.fields:
        layouts = [layout._replace(fields=(field,)) for field in layout.fields]
    with blaming(span):
        for each in layouts:
            variable = each.fields[0].name if each.fields else "none"
            destination = parse(location, span, folder, {**tags, "variable": variable})
            yield Export(destination, _format(location, destination, each), each)


def _format(location: str, destination: Destination, layout: Layout) -> Format:
    found = BY_EXTENSION.get(destination.extension)
    if found is None:
        raise OutputError(
            location, "the name of an export must end in .csv, .parquet, .nc, .tif or .jshd"
        )
    if found.is_map and layout.kind is not EntityKind.PATCH:
        raise OutputError(location, f"{found.name} holds only patches; use .csv or .parquet")
    if found.is_map and not layout.fields:
        raise OutputError(location, "there is nothing to map, since no patch has an `export.`")
    require(f"writing {found.name}", *found.needs)
    return found
