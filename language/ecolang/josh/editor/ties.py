"""What a run takes from the text of a model, although no reference shows it."""

import os
from collections.abc import Hashable, Iterator, Mapping

from ecolang.core.data.header import plain_name, select
from ecolang.core.facts import Tie
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.data.reports import file_name
from ecolang.josh.editor.fingerprint import Fingerprint
from ecolang.josh.editor.seeds import alphabetical, seed_ties
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.model.layers import FoundLayer, LayerRequest
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import EntityKind, Reading, Simulation
from ecolang.josh.program.types import Kind
from ecolang.josh.program.walk import nodes_of
from ecolang.josh.rules.states import Machine
from ecolang.josh.simulation_keys import is_setting
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk


def ties(
    checked: Checked, simulations: Mapping[str, Simulation], machines: Mapping[str, Machine]
) -> Iterator[Tie]:
    """The most telling come first, since only the first that is broken is reported."""
    stand_ins: dict[Hashable, Hashable] = {
        **{attribute: index for index, attribute in enumerate(checked.model.attributes())},
        **{name: Machine for machine in machines.values() for name in machine.names},
    }
    prints = {handler: Fingerprint(checked, handler, stand_ins) for handler in checked.records}
    yield from _to_inventories(checked)
    yield from _to_files(checked)
    yield from _to_texts(checked, machines)
    for number, simulation in enumerate(simulations.values()):
        yield from _to_settings(checked, simulation, f"simulation {number}")
    yield from _to_values(checked, prints)
    yield from seed_ties(checked, {handler: each.draws for handler, each in prints.items()})
    yield from _to_the_alphabet(checked, machines)


def _to_inventories(checked: Checked) -> Iterator[Tie]:
    creators = (handler for handler, record in checked.records.items() if record.births)
    for node in (node for handler in creators for node in walk(handler.placed.handler)):
        if isinstance(node, nodes.CreateFrom):
            species = checked.model.entities.get(node.species.text)
            table = checked.layers.get(LayerRequest(node.table.text, None, Reading.ROWS).key)
            if species and table:
                yield from (_to_column(each, table) for each in species.attributes.values())


def _to_column(attribute: AttributeDecl, table: FoundLayer) -> Tie:
    """A column of an inventory finds its attribute by name."""
    if table.header is None:
        name = plain_name(attribute.name)
        source = f"any column of its name in `{table.layer.name}`, whose file cannot be read"
    else:
        column = select(table.header.variables, attribute.name)
        name = column.name if column else ""
        source = f"the column `{name}` of {file_name(table.specimen or '')}"
    span, effect = attribute.handlers[0].head, name and f"take its first value from {source}"
    return Tie(span, f"column of {table.specimen}", f"`{attribute.title}`", effect, name)


def _to_files(checked: Checked) -> Iterator[Tie]:
    """A layer may be found by its name: as `Name.jshd`, or in the project's `data` setting."""
    for entity in checked.model.of_kind(EntityKind.EXTERNAL):
        if found := checked.layer_named(entity.name):
            effect = f"read {file_name(found.specimen)}" if found.specimen else ""
            yield Tie(entity.span, "file", f"`{entity.name}`", effect, found.specimen)


def _to_texts(checked: Checked, machines: Mapping[str, Machine]) -> Iterator[Tie]:
    """A state is a text, so a table may give it, be compared with it or have a row for it."""
    held = {
        text: f"match the texts in the column `{column.name}` of {file_name(found.specimen)}"
        for found in checked.layers.values()
        if found.header and found.specimen
        for column in found.header.variables
        for text in column.texts
    }
    is_unread = any(found.header is None for found in checked.layers.values())
    for machine in machines.values():
        doubt = "match a table that cannot be read" if is_unread and not machine.certain else ""
        for name, span in _states_as_written(machine):
            effect = held.get(name, doubt)
            yield Tie(span, "text", f'the state "{name}"', effect, effect and name)


def _to_settings(checked: Checked, simulation: Simulation, topic: str) -> Iterator[Tie]:
    """The patch type `Default` is special, and `sampling.Name` applies to whatever has the name."""
    for patch in checked.model.of_kind(EntityKind.PATCH):
        is_default = patch.key == simulation.default_patch
        effect = "fill the cells that no `location` claims" if is_default else ""
        yield Tie(patch.span, topic, f"`{patch.name}`", effect, is_default)
    for species, births in checked.births.items():
        for attribute, handler, birth in births:
            rule = simulation.sampling.get(attribute.name) or simulation.sampling.get(species)
            span, subject = handler.span(birth.start, birth.end), f"`{attribute.title}`"
            effect = "follow a `sampling` setting of that name" if rule else ""
            yield Tie(span, topic, subject, effect, rule)


def _to_values(checked: Checked, prints: Mapping[HandlerDecl, Fingerprint]) -> Iterator[Tie]:
    """This holds all the rest, such as a unit that a file names, or a setting with a default."""
    for handler, fingerprint in prints.items():
        kinds = {ty.kind for ty in checked.records[handler].types.values()}
        # The text of a setting may hold a name, which is then renamed too.
        if not (is_setting(handler.attribute) and kinds == {Kind.TEXT}):
            # A value is not compared with what stood in for it before a mistake was mended.
            topic = "partial value" if Kind.UNKNOWN in kinds else "value"
            line = checked.files.sources[handler.path].position(handler.head.start).line + 1
            subject = f"line {line} of {os.path.basename(handler.path)}"
            yield Tie(handler.head, topic, subject, "give the same value", fingerprint.value)


def _to_the_alphabet(checked: Checked, machines: Mapping[str, Machine]) -> Iterator[Tie]:
    """Of texts that are equally common, `mode` gives the first in the alphabet."""
    states = [name for machine in machines.values() for name, _ in _states_as_written(machine)]
    for handler, record in checked.records.items():
        for node in nodes_of(record.statements) if "mode" in handler.placed.text else ():
            if isinstance(node, ir.Reduce) and node.type.kind is Kind.TEXT:
                effect = "pick the same of two states that are equally common"
                yield Tie(handler.head, "mode", "`mode`", effect, alphabetical(states), True)


def _states_as_written(machine: Machine) -> list[tuple[str, Span]]:
    return [*machine.sections, *((change.to.text, change.span) for change in machine.changes)]
