"""What a model or a data file holds, as plain values that are ready for JSON."""

from typing import Any

from ecolang.core.data.header import Header, Variable
from ecolang.core.diagnostics import Severity
from ecolang.core.language import Options
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader, ReadError
from ecolang.josh.analyze import analyze
from ecolang.josh.checked import Checked
from ecolang.josh.inference.values import describe
from ecolang.josh.program.model import EXPORT, EntityKind, Simulation
from ecolang.josh.simulation.settings import read_simulation
from ecolang.josh.units.algebra import unit_label
from ecolsp.shared.text import shown_path

_MOST_VARIABLES = 200


def model_contents(path: str, reader: Reader, options: Options, memo: Memo) -> dict[str, Any]:
    analysis = analyze(path, reader, options, memo)
    checked = Checked(path, reader, options, memo)
    stanzas = checked.model.of_kind(EntityKind.SIMULATION)
    simulations = filter(None, (read_simulation(checked, each) for each in stanzas))
    return {
        "errors": sum(found.severity is Severity.ERROR for found in analysis.diagnostics),
        "simulations": list(map(_simulation, simulations)),
        "settings": [
            {"name": each.name, "value": each.value, "unit": each.unit}
            for each in analysis.facts.inputs
        ],
        "layers": [
            {
                "name": key,
                "file": shown_path(found.specimen) if found.specimen else found.stanza.location,
                "unit": found.layer.unit,
                "about": found.header.summary() if found.header else [],
            }
            for key, found in checked.layers.items()
        ],
        "exports": [
            {
                "entity": each.entity.name,
                "name": each.name.removeprefix(EXPORT),
                "type": describe(checked.types[each].ty),
                "unit": unit_label(checked.types[each].ty.unit),
            }
            for each in checked.model.attributes()
            if each.name.startswith(EXPORT)
        ],
    }


def _simulation(simulation: Simulation) -> dict[str, Any]:
    ends = (simulation.first_step, simulation.last_step)
    first, last = map(simulation.time_of, ends) if simulation.calendar else ends
    return {
        "name": simulation.name,
        "columns": simulation.grid.columns,
        "rows": simulation.grid.rows,
        "first": first,
        "last": last,
        "seed": simulation.seed,
        "outputs": {word: target.location for word, target in simulation.exports.items()},
    }


def data_contents(path: str) -> dict[str, Any]:
    """Raises ReadError and MissingExtraError."""
    from ecorun.geodata.formats import describe as header_of

    whole = header_of(path, None, False)
    assert whole is not None
    names = [each.name for each in whole.variables if each.name and _is_listed(whole, each)]
    found = [_variable(whole)] if whole.selected and whole.selected.name not in names else []
    for name in names[:_MOST_VARIABLES]:
        try:
            found.append(_variable(header_of(path, name, False) or whole, name))
        except ReadError as error:
            found.append(_variable(whole._replace(selected=None, doubts=(str(error),)), name))
    return {"format": whole.format, "variables": found}


def _is_listed(header: Header, variable: Variable) -> bool:
    return not variable.is_coordinate or variable.name == header.key


def _variable(header: Header, name: str = "") -> dict[str, Any]:
    variable, time, extent = header.selected, header.time, header.extent
    dates = time.dates if time else None
    problems = [variable and variable.problem, time and (time.problem or time.doubt)]
    return {
        "name": name,
        "unit": variable and variable.unit,
        "text": bool(variable and variable.is_text),
        "extent": extent
        and {**(extent.degrees or extent.own)._asdict(), "degrees": bool(extent.degrees)},
        "slices": time and time.size,
        "dates": [dates.label(dates.first), dates.label(dates.last)] if dates else None,
        "levels": header.levels and header.levels.size,
        "about": header.summary(),
        "doubts": [*header.doubts, *filter(None, problems)],
    }
