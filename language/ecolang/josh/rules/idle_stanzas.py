"""Stanzas that take no part in the run, or whose name is a slip away from the usual one."""

from collections.abc import Collection, Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.spellings import Spelling, misspelt_name
from ecolang.core.suggest import is_slip
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import EntityDecl, word_span
from ecolang.josh.model.merging import LOCATION
from ecolang.josh.program.model import MAIN, EntityKind, Simulation
from ecolang.josh.simulation.settings import DEFAULT_PATCH

_USUAL = {EntityKind.SIMULATION: MAIN, EntityKind.PATCH: DEFAULT_PATCH}


def check(checked: Checked, simulations: Collection[Simulation]) -> Iterator[Diagnostic]:
    if checked.may_hide_uses:
        return
    for kind in EntityKind:
        entities = checked.model.of_kind(kind)
        idle = [each for each in entities if _is_idle(checked, each, simulations)]
        used = [each.name for each in entities if each not in idle] if idle else []
        if kind is EntityKind.EXTERNAL:
            used = [found.layer.name for found in checked.layers.values()]
        for entity in entities:
            if entity not in idle:
                yield from _almost_usual(checked, entity)
            elif meant := next((name for name in used if is_slip(entity.name, name)), None):
                message = f"nothing uses `{entity.name}`, and this stanza adds nothing to `{meant}`"
                yield _misspelt(entity, message, meant)
            elif entity.span.path == checked.root:  # Other models may use an imported one.
                yield _unused(entity)


def _is_idle(checked: Checked, entity: EntityDecl, simulations: Collection[Simulation]) -> bool:
    match entity.kind:
        case EntityKind.AGENT:
            return entity.key not in checked.births
        case EntityKind.EXTERNAL:
            return not checked.layer_named(entity.name)
        case EntityKind.PATCH:
            # A run reads the settings of one simulation, and another may choose this patch type.
            are_all_read = len(simulations) == len(checked.model.of_kind(EntityKind.SIMULATION))
            is_chosen = any(each.default_patch == entity.name for each in simulations)
            is_located = entity.extras.get(LOCATION) in checked.records
            return are_all_read and not is_chosen and not is_located
    return False


def _almost_usual(checked: Checked, entity: EntityDecl) -> Iterator[Diagnostic]:
    """Finds `Mian` and `Defualt`, which work only for as long as there is no other to choose."""
    usual = _USUAL.get(entity.kind)
    if usual is None or LOCATION in entity.extras or not is_slip(entity.name, usual):
        return
    texts = (source.text for source in checked.files.sources.values())
    if sum(text.count(entity.name) for text in texts) <= len(entity.stanzas):
        part = "that runs" if entity.kind is EntityKind.SIMULATION else "that fills the grid"
        message = f"the {entity.label} {part} unless another is named is `{usual}`"
        yield _misspelt(entity, f"{message}, but this is `{entity.name}`", usual)


def _misspelt(entity: EntityDecl, message: str, meant: str) -> Diagnostic:
    places = [word_span(path, stanza.name) for path, stanza in entity.stanzas if stanza.name]
    found, other = Spelling(entity.name, places), Spelling(meant, (), is_fixed=True)
    return misspelt_name(entity.span, message, found, other)


def _unused(entity: EntityDecl) -> Diagnostic:
    name, severity, code, advice = entity.name, Severity.HINT, Code.UNUSED, ""
    if entity.kind is EntityKind.AGENT:
        message = f"nothing creates `{name}`"
        advice = f"a patch makes some with `{name}s.init = create 10 count of {name}`"
    elif entity.kind is EntityKind.EXTERNAL:
        message = f"nothing reads the layer `{name}`"
    else:
        severity, code = Severity.WARNING, Code.UNREACHABLE_CODE
        message = f"no cell is of the type `{name}`, so this stanza never runs"
        advice = f'say where it lies with `location = …`, or set `grid.patch = "{name}"`'
    return Diagnostic(severity, code, entity.span, message, help=advice)
