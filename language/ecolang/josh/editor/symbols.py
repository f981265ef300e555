"""The symbols of a model, where each is defined, and what a hover says of it."""

from collections.abc import Iterator, Mapping

from ecolang.core.facts import Entry, Facts, Link, Reference, Role, Symbol, SymbolKind
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.data.headers import spelling
from ecolang.josh.data.reports import file_name
from ecolang.josh.editor.unit_symbols import add_units, describe_unit
from ecolang.josh.inference.inputs import config_symbol
from ecolang.josh.inference.members import TRAITS
from ecolang.josh.inference.values import describe
from ecolang.josh.model.declarations import (
    AttributeDecl,
    EntityDecl,
    HandlerDecl,
    attribute_symbol,
    entity_symbol,
    origin_symbol,
    state_symbol,
    word_span,
)
from ecolang.josh.model.layers import FoundLayer, LayerRequest, layer_symbol
from ecolang.josh.model.summary import sole_value
from ecolang.josh.program.model import (
    DEFAULT_STATE,
    INIT,
    SETUP,
    STATE,
    EntityKind,
    Grid,
    Simulation,
)
from ecolang.josh.rules.states import Machine
from ecolang.josh.settings.file import setting_symbol
from ecolang.josh.simulation_keys import is_setting
from ecolang.josh.syntax.nodes import Text

_QUALIFIERS = frozenset(("prior", "current", "here", "meta"))


def add_definitions(
    facts: Facts,
    checked: Checked,
    simulations: Mapping[str, Simulation],
    machines: Mapping[str, Machine],
) -> None:
    for entity in checked.model.entities.values():
        simulation = simulations.get(entity.name) if entity.kind is EntityKind.SIMULATION else None
        owner = _add_entity(facts, checked, entity, simulation)
        for attribute in entity.attributes.values():
            _add_attribute(facts, checked, attribute, owner, simulation)
        for handler in entity.overridden:
            _define_by(facts, attribute_symbol(entity.key, handler.attribute), handler)
        _add_sections(facts, machines[entity.key], owner)
    add_units(facts, checked)
    for path, config in checked.loaded.configs:
        name = config.name.text
        symbol = Symbol(config_symbol(name), name, SymbolKind.FILE, config.location.text)
        facts.define(symbol, word_span(path, config.name), Span(path, config.start, config.end))


def add_implied(facts: Facts, checked: Checked) -> None:
    """The symbols that come into being by being used."""
    for path, file in checked.inputs.settings_files.items():
        for setting in file.settings.values():
            facts.define(setting_symbol(path, setting), setting.key_span, setting.extent)
    for found in checked.layers.values():
        name = found.layer.name
        facts.symbols.setdefault(layer_symbol(name), _layer(found, renamable=False))
    headings: dict[str, tuple[int, int]] = {}
    for record in checked.records.values():
        for request in (use.request for use in record.layers if use.request.variable):
            found = checked.layers[request.key]
            symbol = _variable(request, found)
            facts.symbols.setdefault(symbol.id, symbol)
            if found.header and found.header.selected and found.header.selected.heading:
                headings[symbol.id] = found.header.selected.heading
    for reference in facts.references:
        family, _, name = reference.symbol.partition(":")
        if family == "unit" and reference.symbol not in facts.symbols:
            facts.symbols[reference.symbol] = describe_unit(checked, name)
        elif family == "layer" and reference.role is Role.READ:
            read = checked.layer_named(name.partition(".")[0])
            location = read.layer.location if read else None
            if location and not facts.symbols[reference.symbol].renamable:
                heading = headings.get(reference.symbol, (0, 0))
                facts.links.append(Link(reference.span, location, heading))


def _define_by(facts: Facts, symbol: str, handler: HandlerDecl) -> None:
    facts.references.append(Reference(handler.name_span, symbol, Role.DEFINE, None, handler.extent))


def _add_entity(
    facts: Facts, checked: Checked, entity: EntityDecl, simulation: Simulation | None
) -> str:
    if entity.kind is EntityKind.EXTERNAL:
        found = checked.layer_named(entity.name)
        found = found or FoundLayer(
            LayerRequest(entity.name), entity.span, checked.model, checked.inputs
        )
        symbol = _layer(found, renamable=True)
    else:
        is_simulation = entity.kind is EntityKind.SIMULATION
        symbol = Symbol(
            entity_symbol(entity.key),
            entity.name,
            SymbolKind.SIMULATION if is_simulation else SymbolKind.ENTITY,
            f"{entity.label} {entity.name}",
            tuple(_about_run(simulation) if simulation else _about_entity(checked, entity)),
        )
    for path, stanza in entity.stanzas:
        if stanza.name:
            name = word_span(path, stanza.name)
            facts.define(symbol, name, Span(path, stanza.start, stanza.end))
            if entity.kind is EntityKind.SIMULATION:
                facts.entries.append(Entry(name, entity.name))
    return symbol.id


def _about_run(simulation: Simulation) -> Iterator[str]:
    yield _about_grid(simulation.grid)
    steps = simulation.last_step - simulation.first_step + 1
    yield f"{steps:,} steps, from {simulation.first_step} to {simulation.last_step}"


def _about_grid(grid: Grid) -> str:
    return (
        f"The grid is {grid.columns:,} by {grid.rows:,} cells: {grid.columns * grid.rows:,} in all"
    )


def _about_entity(checked: Checked, entity: EntityDecl) -> Iterator[str]:
    holders = [f"`{attribute.title}`" for attribute, _, _ in checked.births.get(entity.key, ())]
    if holders:
        yield "Created by " + ", ".join(dict.fromkeys(holders))
    names = [f"`{name}`" for name in entity.attributes if "." not in name]
    if names:
        yield "Attributes: " + ", ".join(names[:20]) + (", …" if len(names) > 20 else "")


def _layer(found: FoundLayer, renamable: bool) -> Symbol:
    name, header = found.layer.name, found.header
    notes = list(_about_file(found))
    names = [f"`{spelling(each.name)}`" for each in header.variables] if header else []
    detail = _contents(found)
    if header and len(names) > 1:
        listed = ", ".join(names[:20]) + (", …" if len(names) > 20 else "")
        notes.append(f"{header.form.value.capitalize()}s: {listed}")
        detail = (
            detail if found.layer.variable == found.stanza.variable and header.selected else "data"
        )
    symbol = Symbol(layer_symbol(name), name, SymbolKind.LAYER, detail, tuple(notes))
    return symbol._replace(renamable=renamable)


def _variable(request: LayerRequest, found: FoundLayer) -> Symbol:
    identity, notes = layer_symbol(request.name, request.variable), tuple(_about_file(found))
    symbol = Symbol(identity, request.variable or "", SymbolKind.LAYER, _contents(found), notes)
    return symbol._replace(renamable=False)


def _contents(found: FoundLayer) -> str:
    unit = "an unknown unit" if found.unit is None else found.unit or "count"
    return "text" if found.layer.is_text else f"data in {unit}"


def _about_file(found: FoundLayer) -> Iterator[str]:
    if found.header and found.specimen:
        yield f"From `{file_name(found.specimen)}` ({found.header.format})"
        yield from found.header.summary()


def _add_attribute(
    facts: Facts,
    checked: Checked,
    attribute: AttributeDecl,
    owner: str,
    simulation: Simulation | None,
) -> None:
    name, kind = attribute.name, attribute.entity.kind
    notes: list[str] = []
    places = tuple((f"Set {_occasion(handler)}", handler.head) for handler in attribute.handlers)
    if simulation and name.startswith("grid.") and name != "grid.patch":
        notes, places = [_about_grid(simulation.grid)], ()
    is_fixed = (kind is EntityKind.SIMULATION and is_setting(name)) or (
        kind is EntityKind.EXTERNAL and name.startswith("source.")
    )
    facts.symbols[attribute.symbol] = Symbol(
        attribute.symbol,
        name,
        SymbolKind.ATTRIBUTE,
        describe(checked.types[attribute].ty),
        tuple(notes),
        owner,
        rivals=_QUALIFIERS | {STATE, *(trait.value for trait in TRAITS[kind])},
        renamable=name != STATE and not is_fixed,
        places=places,
    )
    for handler in attribute.handlers:
        _define_by(facts, attribute.symbol, handler)
        if kind is EntityKind.SIMULATION:
            facts.references += _named_by_setting(checked, handler)


def _occasion(handler: HandlerDecl) -> str:
    when = "once, at the start" if handler.event == SETUP else f"in `{handler.event}`"
    if handler.state is not None:
        when += f' in the state "{handler.state}"'
    return when + (f' through "{handler.origin}"' if handler.origin is not None else "")


def _named_by_setting(checked: Checked, handler: HandlerDecl) -> Iterator[Reference]:
    """`grid.patch = "Name"` and `sampling.Trees` name things too."""
    value, head = sole_value(handler.placed.handler), handler.placed.handler.head
    if handler.attribute == "grid.patch" and isinstance(value, Text):
        span = handler.span(value.start + 1, value.end - 1)
        yield Reference(span, entity_symbol(value.value), Role.READ)
    elif handler.attribute.startswith("sampling.") and len(head) > 1:
        span, name = handler.span(head[1].start, head[1].end), head[1].text
        holders = [each for each in checked.model.entities.values() if name in each.attributes]
        for symbol in [attribute_symbol(each.key, name) for each in holders] or [
            entity_symbol(name)
        ]:
            yield Reference(span, symbol, Role.READ)


def _add_sections(facts: Facts, machine: Machine, owner: str) -> None:
    entity = machine.entity
    for name in machine.names if machine.sections or machine.changes else ():
        notes = ("It may start in this state",) if name in machine.initial else ()
        symbol = state_symbol(entity.key, name)
        facts.symbols[symbol] = Symbol(
            symbol, name, SymbolKind.STATE, f"of {entity.name}", notes, f"{owner}/states",
            renamable=name != DEFAULT_STATE,
            places=tuple(_changes_of(machine, name)),
        )  # fmt: skip
    for path, section in entity.sections(STATE):
        if section.name:
            state = facts.symbols[state_symbol(entity.key, section.name.text)]
            facts.define(
                state, word_span(path, section.name), Span(path, section.start, section.end)
            )
    for path, section in entity.sections(INIT):
        if section.name:
            name = section.name.text
            symbol = origin_symbol(entity.key, name)
            origin = Symbol(symbol, name, SymbolKind.EVENT, "an origin", (), f"{owner}/origins")
            facts.define(
                origin, word_span(path, section.name), Span(path, section.start, section.end)
            )


def _changes_of(machine: Machine, name: str) -> Iterator[tuple[str, Span]]:
    changes = [each for each in machine.changes if each.handler.event not in (SETUP, INIT)]
    for change in changes:
        if change.to.text == name and (source := change.handler.state) != name:
            yield "Entered from " + ("any state" if source is None else f'"{source}"'), change.span
    for change in changes:
        if change.to.text != name and change.handler.state in (None, name):
            yield f'Left for "{change.to.text}"', change.span
