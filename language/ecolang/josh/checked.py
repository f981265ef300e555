"""A model whose handlers have all been checked: what the whole-model rules start from."""

from collections.abc import Iterator
from functools import cached_property

from ecolang.core.diagnostics import Diagnostic, has_errors
from ecolang.core.language import Options
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader
from ecolang.core.source import Span
from ecolang.josh.inference.attributes import Inference
from ecolang.josh.inference.formulas import check_conversions
from ecolang.josh.inference.handlers import check_handler
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Birth, Record
from ecolang.josh.inference.values import TRUTH, Ty, Via
from ecolang.josh.model.declarations import AttributeDecl, EntityDecl, HandlerDecl
from ecolang.josh.model.inputs import Inputs
from ecolang.josh.model.layers import FoundLayer, LayerRequest
from ecolang.josh.model.loading import Files, Loaded
from ecolang.josh.model.merging import LOCATION, Declarations
from ecolang.josh.model.summary import sole_value
from ecolang.josh.model.unit_stanzas import declare_units
from ecolang.josh.program.model import ASSERTION, EXPORT, INIT, SETUP, STATE, Handler
from ecolang.josh.program.types import Kind
from ecolang.josh.simulation_keys import home_of
from ecolang.josh.syntax import nodes

_ANY_NUMBER = Ty(Kind.NUMBER, unit=None)


class Checked:
    def __init__(self, root: str, reader: Reader, options: Options, memo: Memo) -> None:
        self.root = root
        self.options = options
        self.files = Files(reader)
        self.diagnostics: list[Diagnostic] = self.files.diagnostics
        self.loaded = Loaded(root, self.files, memo)
        self.model = Declarations(self.loaded)
        self.diagnostics += self.model.diagnostics
        self.inputs = Inputs(root, self.files, self.loaded, options)
        self.units = declare_units(self.model.units, self.diagnostics)
        self.queries = Queries(self.model, self.inputs, self.units, memo)
        self.conversions = check_conversions(self.queries, self.diagnostics)
        inference = Inference(self.queries)
        self.types = inference.types
        self.records = inference.records
        self.layers: dict[str, FoundLayer] = {}
        for entity in self.model.entities.values():
            self._check_extras(entity)
        for handler, record in self.records.items():
            self.diagnostics += record.diagnostics
            for use in record.layers:
                if use.request.key not in self.layers:
                    span = handler.span(use.word.start, use.word.end)
                    self._find_layer(use.request, span)
        self.from_tables = {
            self.attribute(*each) for record in self.records.values() for each in record.filled
        }
        """The attributes whose first value may come from an inventory."""

    def _find_layer(self, request: LayerRequest, read_at: Span) -> None:
        """The variables of a file share its problems, which are reported once."""
        sibling = self.layer_named(request.name)
        found = FoundLayer(
            request, sibling.layer.span if sibling else read_at, self.model, self.inputs
        )
        self.layers[request.key] = found
        self.diagnostics += [each for each in found.diagnostics if each not in self.diagnostics]

    def layer_named(self, name: str) -> FoundLayer | None:
        """The first read of a file, whichever variable that wants."""
        return next((each for each in self.layers.values() if each.layer.name == name), None)

    def _check_extras(self, entity: EntityDecl) -> None:
        for name, handler in entity.extras.items():
            if not is_everywhere(handler):
                ty = TRUTH if name == LOCATION else _ANY_NUMBER
                self.records[handler] = check_handler(self.queries, entity, handler, ty)

    @cached_property
    def handlers(self) -> list[tuple[AttributeDecl, HandlerDecl, Record]]:
        """Those that set attributes, in source order within each entity."""
        every = self.model.attributes()
        return [(each, one, self.records[one]) for each in every for one in each.handlers]

    @cached_property
    def owners(self) -> dict[HandlerDecl, AttributeDecl]:
        """The attribute that each handler sets."""
        return {handler: attribute for attribute, handler, _ in self.handlers}

    @cached_property
    def births(self) -> dict[str, list[tuple[AttributeDecl, HandlerDecl, Birth]]]:
        """Where each species is created."""
        found: dict[str, list[tuple[AttributeDecl, HandlerDecl, Birth]]] = {}
        for attribute, handler, record in self.handlers:
            for birth in record.births:
                found.setdefault(birth.species, []).append((attribute, handler, birth))
        return found

    @cached_property
    def born_in_steps(self) -> set[str]:
        """The species of which some are not founders."""
        found: set[str] = set()
        while more := {
            species
            for species, births in self.births.items()
            for attribute, handler, _ in births
            if species not in found
            and (handler.event not in (SETUP, INIT) or attribute.entity.key in found)
        }:
            found |= more
        return found

    @property
    def may_hide_uses(self) -> bool:
        """Whether something is broken or absent, and so may be just what uses a name."""
        return self.model.open or has_errors(self.diagnostics)

    @cached_property
    def _read(self) -> set[tuple[str, str]]:
        return {
            (use.entity, use.attribute)
            for handler, record in self.records.items()
            for use in record.uses
            if use.attribute != handler.attribute or use.via is not Via.SELF
        }

    def is_read(self, attribute: AttributeDecl) -> bool:
        """Whether any handler but its own reads an attribute."""
        return (attribute.entity.key, attribute.name) in self._read

    def is_idle(self, attribute: AttributeDecl) -> bool:
        """Whether nothing reads an attribute, and the run takes no notice of it either."""
        name = attribute.name
        is_setting = home_of(name) is attribute.entity.kind
        is_special = is_setting or name == STATE or name.startswith((EXPORT, ASSERTION))
        return not is_special and not self.is_read(attribute)

    def attribute(self, entity: str, name: str) -> AttributeDecl:
        return self.model.entities[entity].attributes[name]

    def lowered(self, handler: HandlerDecl) -> Handler:
        record, state, origin = self.records[handler], handler.state, handler.origin
        return Handler(
            handler.name, handler.extent, record.statements, record.dependencies, state, origin
        )

    def records_of(self, entity: EntityDecl) -> Iterator[tuple[HandlerDecl, Record]]:
        for attribute in entity.attributes.values():
            yield from ((handler, self.records[handler]) for handler in attribute.handlers)


def is_everywhere(location: HandlerDecl) -> bool:
    """`location = all`."""
    value = sole_value(location.placed.handler)
    return location.attribute == LOCATION and isinstance(value, nodes.Name) and value.text == "all"
