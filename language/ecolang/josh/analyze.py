"""The whole check of a Josh model, from its path to its diagnostics and its program."""

from ecolang.core.diagnostics import has_errors, in_reading_order
from ecolang.core.facts import Facts
from ecolang.core.language import Analysis, Options
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader
from ecolang.core.spellings import with_fair_fixes
from ecolang.josh.assemble import assemble
from ecolang.josh.checked import Checked
from ecolang.josh.program.model import EntityKind
from ecolang.josh.rules import (
    conversions,
    cycles,
    data,
    idle_handlers,
    idle_stanzas,
    ignored_settings,
    lacking,
    misspelt_handlers,
    overrides,
    states,
    structure,
    style,
    traps,
    unit_names,
    unit_stanzas,
    unset,
)
from ecolang.josh.rules.loops import find_loops
from ecolang.josh.simulation.settings import read_simulation


def analyze(path: str, reader: Reader, options: Options, memo: Memo) -> Analysis:
    checked = Checked(path, reader, options, memo)
    wanted = checked.queries.entities(EntityKind.SIMULATION)
    stanzas = [each for each in checked.model.entities.values() if each.key in wanted]
    read = [read_simulation(checked, entity) for entity in stanzas]
    simulations = {each.name: each for each in read if each}
    machines = states.machines(checked)
    program = assemble(checked, simulations)
    loops = find_loops(checked, program)

    found = checked.diagnostics
    found += (cycles.report(checked, loop) for loop in loops)
    found += unset.check(checked, machines)
    found += lacking.check(checked)
    found += states.check(checked, machines)
    found += structure.check(checked)
    found += idle_handlers.check(checked, machines)
    found += overrides.check(checked)
    found += conversions.check(checked)
    found += unit_stanzas.check(checked)
    found += data.check(checked, simulations.values())
    found += traps.check(checked, program)
    found += misspelt_handlers.check(checked)
    found += ignored_settings.check(checked)
    found += idle_stanzas.check(checked, simulations.values())
    found += unit_names.check(checked)
    found += style.check(checked)
    if options.java_engine:
        from ecolang.josh.rules import java_engine

        found += java_engine.check(checked)

    def gather_facts() -> Facts:
        from ecolang.josh.editor.facts import gather

        return gather(checked, simulations, machines, loops)

    is_sound = all(read) and not has_errors(found)
    analysis = Analysis(
        path,
        checked.files.sources,
        in_reading_order(found),
        gather_facts,
        program if is_sound else None,
        frozenset(checked.files.sought - checked.files.sources.keys()),
        checked.model.is_library,
    )
    return with_fair_fixes(analysis)
