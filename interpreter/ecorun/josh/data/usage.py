"""What a run read of each data file, and what it had doubts about. Workers send this back."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from ecolang.core.diagnostics import Diagnostic
from ecolang.josh.data.reports import doubt_about, file_name
from ecolang.josh.data.slices import Doubt
from ecolang.josh.program.model import Layer
from ecolang.josh.units.algebra import parse
from ecolang.josh.units.known import known_name
from ecorun.inputs import InputFile

_ALL_MISSING = Doubt("missing", "it is missing in every cell")


@dataclass
class FileUse:
    path: str
    variable: str = ""
    unit: str = ""
    """The file's own."""
    notes: set[str] = field(default_factory=set)
    slices: dict[int, str] = field(default_factory=dict)
    """The labels of the first and the last time slice that were read, by their indices."""
    has_values: bool | None = None
    """None until something has been read."""

    def note_slices(self, labels: Mapping[int, str]) -> None:
        every = {**self.slices, **labels}
        self.slices = {index: every[index] for index in (min(every), max(every))} if every else {}

    def merge(self, other: "FileUse") -> None:
        self.note_slices(other.slices)
        self.notes |= other.notes
        if other.has_values is not None:
            self.has_values = self.has_values or other.has_values


@dataclass
class Usage:
    files: dict[tuple[str, str], FileUse] = field(default_factory=dict)
    """By the key of `Program.layers`, and the location."""
    doubts: dict[tuple[str, str], Diagnostic] = field(default_factory=dict)
    """By the layer's name, and the topic."""

    def merge(self, other: "Usage") -> None:
        for key, use in other.files.items():
            self.files.setdefault(key, FileUse(use.path, use.variable, use.unit)).merge(use)
        for key, found in other.doubts.items():
            self.doubts.setdefault(key, found)

    def warnings(self, layers: Mapping[str, Layer]) -> Iterator[Diagnostic]:
        yield from self.doubts.values()
        for key, layer in layers.items():
            uses = {at: use for (each, at), use in self.files.items() if each == key}
            if {use.has_values for use in uses.values()} - {None} == {False}:
                yield doubt_about(layer, min(uses), _ALL_MISSING)
            yield from _changing_unit(layer, {at: use.unit for at, use in uses.items() if use.unit})

    def inputs(self, layers: Mapping[str, Layer]) -> Iterator[InputFile]:
        for (key, location), use in self.files.items():
            layer = layers[key]
            notes = [f"`{use.variable}`"] if use.variable else []
            notes += [f"in {layer.unit}"] if layer.unit else []
            if layer.percentages:
                written = ", ".join(f"{number:g}" for number in layer.percentages)
                notes.append(f"with the plain {written} read as that many percent")
            if use.slices:
                notes.append(" to ".join(dict.fromkeys(use.slices.values())))
                notes += [f"the {layer.aggregate} of each step"] if layer.aggregate else []
            notes += sorted(use.notes)
            is_remote = "://" in location and not location.startswith("file:")
            yield InputFile(
                "data",
                location if is_remote else use.path,
                use.path,
                layer.name,
                tuple(notes),
                use.variable,
            )


def _changing_unit(layer: Layer, units: Mapping[str, str]) -> Iterator[Diagnostic]:
    """A model takes all the files of a layer to be in one unit. `units` is by location."""

    def meaning(unit: str) -> object:
        return known_name(unit) or parse(unit, lambda name: ((name, 1),)) or unit

    for first, other in pairwise(sorted(units)):
        if meaning(units[first]) != meaning(units[other]):
            clause = (
                f"that is in {units[other]} while `{file_name(first)}` is in {units[first]}, "
                "and nothing is converted"
            )
            yield doubt_about(layer, other, Doubt("unit", clause))
            return
