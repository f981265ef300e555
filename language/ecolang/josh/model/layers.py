"""Finds the data behind a layer's name, and its unit."""

import os
import re
from collections.abc import Iterator
from fnmatch import fnmatchcase

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.reader import LayerInfo, ReadError
from ecolang.core.source import Span
from ecolang.core.suggest import misspelt, nearest
from ecolang.josh.jshd import read_header
from ecolang.josh.locations import candidates, scheme_of
from ecolang.josh.model.declarations import EntityDecl, entity_key
from ecolang.josh.model.inputs import GRIDDED, Inputs
from ecolang.josh.model.loading import unreadable
from ecolang.josh.model.merging import Declarations
from ecolang.josh.model.summary import sole_value
from ecolang.josh.program.model import EntityKind, Layer
from ecolang.josh.syntax import nodes

PLACEHOLDER = re.compile(r"\{\{(.*?)\}\}")
SOURCE_LOCATION = "source.location"
SOURCE_KEYS = (SOURCE_LOCATION, "source.format", "source.units", "source.band", "source.variable")


def layer_symbol(name: str) -> str:
    return f"layer:{name}"


def stanza_of(name: str, model: Declarations) -> EntityDecl | None:
    return model.entities.get(entity_key(EntityKind.EXTERNAL, name))


def layer_names(model: Declarations, inputs: Inputs) -> list[str]:
    stanzas = [entity.name for entity in model.of_kind(EntityKind.EXTERNAL)]
    files = [os.path.splitext(name)[0] for name in inputs.nearby if name.endswith(GRIDDED)]
    return list(dict.fromkeys([*stanzas, *inputs.options.data, *files]))


class FoundLayer:
    """A layer that cannot be had is reported at its stanza, or else where it is read."""

    def __init__(self, name: str, read_at: Span, model: Declarations, inputs: Inputs) -> None:
        self.diagnostics: list[Diagnostic] = []
        self._name = name
        self._model = model
        self._inputs = inputs
        self._stanza = stanza = stanza_of(name, model)
        self._span = stanza.span if stanza else read_at
        self.diagnostics += self._misspelt_keys()
        self._format = self._written("source.format")
        location = self._locate()
        band, variable = self._written("source.band"), self._written("source.variable")
        self.layer = Layer(
            name, self._span, location, self._format, int(band) if band else None, variable
        )
        specimen = self._one_of_the_series() if location is None else location
        self.info = self._header(specimen, variable) if specimen else None
        self.unit = self._written("source.units")
        """None until the run, if only the data can tell."""
        if self.unit is None and (self.info or inputs.options.running):
            self.unit = (self.info and self.info.unit) or ""

    def _locate(self) -> str | None:
        written = self._written(SOURCE_LOCATION)
        names = [self._name + extension for extension in GRIDDED]
        given = next(filter(None, map(self._inputs.given, (self._name, *names))), None)
        if not given and self._stanza and SOURCE_LOCATION in self._stanza.attributes:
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
        written, reader = self._written(SOURCE_LOCATION), self._inputs.files.reader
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
            self._model.incomplete or self.diagnostics or (self._stanza and self._stanza.open)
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
                    () if self._stanza else layer_names(self._model, inputs),
                    otherwise=advice,
                    code=Code.MISSING_FILE,
                    severity=inputs.severity,
                )
            )

    def _misspelt_keys(self) -> Iterator[Diagnostic]:
        attributes = self._stanza.attributes if self._stanza else {}
        unset = [key for key in SOURCE_KEYS if key not in attributes]
        for name, attribute in attributes.items():
            if name not in SOURCE_KEYS and not attribute.doubtful and nearest(name, unset):
                message = f"a data layer has no setting named `{name}`"
                yield misspelt(attribute.handlers[0].name_span, name, message, unset)

    def _header(self, location: str, variable: str | None) -> LayerInfo | None:
        files = self._inputs.files
        is_local = scheme_of(location) == "file"
        try:
            if is_local:
                files.sought.add(location)
            if is_local and location.lower().endswith(GRIDDED):
                return read_header(location, files.reader).info
            return files.reader.layer(location, variable)
        except ReadError as error:
            found = unreadable(location, self._span, error)
            self.diagnostics.append(found._replace(severity=self._inputs.severity))
            return None

    def _written(self, key: str) -> str | None:
        """A `source.` setting that is written out."""
        if self._stanza is None or key not in self._stanza.attributes:
            return None
        handler = self._stanza.attributes[key].handlers[-1]
        value = sole_value(handler.placed.handler)
        if key == "source.band":
            if isinstance(value, nodes.Number) and value.value.is_integer():
                return str(int(value.value))
        elif isinstance(value, nodes.Text):
            if key == SOURCE_LOCATION:
                self._span = handler.span(value.start + 1, value.end - 1)
            return value.value
        if key != SOURCE_LOCATION and not handler.broken:
            form = "a whole number, counted from 0" if key == "source.band" else "text in quotes"
            message = f"`{key}` must be written out as {form}"
            self.diagnostics.append(
                Diagnostic(Severity.ERROR, Code.TYPE_MISMATCH, handler.extent, message)
            )
        return None
