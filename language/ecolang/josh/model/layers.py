"""Finds the file behind a layer's name, and what its header says of the variable that is read."""

import os
import re
from fnmatch import fnmatchcase
from typing import NamedTuple

from ecolang.core.data.header import Header
from ecolang.core.diagnostics import Code, Diagnostic
from ecolang.core.reader import ReadError
from ecolang.core.source import Span
from ecolang.core.suggest import misspelt
from ecolang.josh.data.headers import read_header
from ecolang.josh.locations import candidates, scheme_of
from ecolang.josh.model.inputs import GRIDDED, Inputs
from ecolang.josh.model.layer_stanza import SOURCE_LOCATION, LayerStanza, stanza_of
from ecolang.josh.model.loading import unreadable
from ecolang.josh.model.merging import Declarations
from ecolang.josh.program.model import EntityKind, Layer, Reading

PLACEHOLDER = re.compile(r"\{\{(.*?)\}\}")


class LayerRequest(NamedTuple):
    """What a read wants of a file."""

    name: str
    variable: str | None = None
    reading: Reading = Reading.VALUES

    @property
    def key(self) -> str:
        """In `Program.layers`."""
        dotted = f"{self.name}.{self.variable}" if self.variable else self.name
        return dotted if self.reading is Reading.VALUES else f"{dotted} ({self.reading.value})"


def layer_symbol(name: str, variable: str | None = None) -> str:
    return f"layer:{name}.{variable}" if variable else f"layer:{name}"


def layer_names(model: Declarations, inputs: Inputs) -> list[str]:
    stanzas = [entity.name for entity in model.of_kind(EntityKind.EXTERNAL)]
    files = [os.path.splitext(name)[0] for name in inputs.nearby if name.endswith(GRIDDED)]
    return list(dict.fromkeys([*stanzas, *inputs.options.data, *files]))


class FoundLayer:
    """A layer that cannot be had is reported at its stanza, or else where it is read."""

    def __init__(
        self, request: LayerRequest, read_at: Span, model: Declarations, inputs: Inputs
    ) -> None:
        self._name = request.name
        self._model = model
        self._inputs = inputs
        self._entity = entity = stanza_of(request.name, model)
        self.stanza = stanza = LayerStanza(entity)
        self.diagnostics: list[Diagnostic] = list(stanza.diagnostics)
        self._span = stanza.spans.get(SOURCE_LOCATION) or (entity.span if entity else read_at)
        self._format = stanza.format
        is_inventory = request.reading is Reading.ROWS
        variable = request.variable or (None if is_inventory else stanza.variable)
        location = self._locate()
        self.specimen = self._one_of_the_series() if location is None else location
        """The file whose header was read."""
        self.header = self._header(self.specimen, variable) if self.specimen else None
        selected = self.header.selected if self.header else None
        self.unit = None if is_inventory else stanza.units
        """None until the run, if only the data can tell."""
        if self.unit is None and (selected or inputs.options.running):
            self.unit = (selected and selected.unit) or ""
        is_counted = is_inventory and variable is None
        is_text = bool(selected and selected.is_text and not is_counted)
        self.layer = Layer(
            request.name,
            self._span,
            location,
            self._format,
            stanza.band,
            variable,
            stanza.aggregate,
            stanza.months,
            "" if is_text or is_counted else self.unit or "",
            request.reading,
            is_text,
        )

    def _locate(self) -> str | None:
        written = self.stanza.location
        names = [self._name + extension for extension in GRIDDED]
        given = next(filter(None, map(self._inputs.given, (self._name, *names))), None)
        if not given and self.stanza.has_location:
            if written is None or "{{" in written:
                return None
            if scheme_of(written) != "file":
                return written
            if path := self._inputs.files.find(written, self._span):
                return path
        self._format = None  # That of the stanza's own file, which is not the one used.
        found = given or self._by_name(names)
        if found is None:
            self._report_missing(written)
        return found or ""

    def _one_of_the_series(self) -> str | None:
        """Any file that a location with `{{ }}` could name, to learn the unit from."""
        written, reader = self.stanza.location, self._inputs.files.reader
        if written is None or scheme_of(written) != "file":
            return None
        for pattern in candidates(
            PLACEHOLDER.sub("*", written), self._span.path, reader.working_folder
        ):
            fixed = os.path.dirname(pattern.partition("*")[0])
            found = [fixed]
            for part in pattern[len(fixed) :].strip(os.sep).split(os.sep):
                listed = ((at, name.rstrip("/")) for at in found for name in reader.entries(at))
                found = [os.path.join(at, name) for at, name in listed if fnmatchcase(name, part)]
            if found:
                return found[0]
        return None

    def _by_name(self, names: list[str]) -> str | None:
        inputs, files = self._inputs, self._inputs.files
        given = [path for name in names for path in inputs.in_data_folders(name)]
        beside = [candidates(name, self._span.path, files.reader.working_folder) for name in names]
        return (
            files.first([*given, *(paths[0] for paths in beside)])
            or next(filter(None, map(inputs.nearby.get, names)), None)
            or files.first([paths[-1] for paths in beside])
        )

    def _report_missing(self, written: str | None) -> None:
        name, inputs = self._name, self._inputs
        advice = f"give it with `--data {name}=PATH`"
        if written:
            advice = f"the path is relative to this file; or {advice}"
            found = inputs.files.missing(written, self._span, inputs.severity, advice)
            self.diagnostics.append(found)
        elif not (
            self._model.incomplete or self.diagnostics or (self._entity and self._entity.open)
        ):
            advice = (
                f"put `{name}.jshd` beside the model, name a file with `source.location` in a "
                f"`start external {name}` stanza, or {advice}"
            )
            self.diagnostics.append(
                misspelt(
                    self._span,
                    name,
                    f"cannot find data for `{name}`",
                    () if self._entity else layer_names(self._model, inputs),
                    otherwise=advice,
                    code=Code.MISSING_FILE,
                    severity=inputs.severity,
                )
            )

    def _header(self, location: str, variable: str | None) -> Header | None:
        files = self._inputs.files
        if scheme_of(location) == "file":
            files.sought.add(location)
        try:
            return read_header(location, variable, self._format, files.reader)
        except ReadError as error:
            self.diagnostics.append(unreadable(location, self._span, error))
            return None
