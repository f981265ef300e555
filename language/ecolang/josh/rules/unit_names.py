"""Units that no stanza declares: a hint, or `misspelt-name` for a slip in the name of another."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Fix, Safety, Severity
from ecolang.core.source import Span
from ecolang.core.spellings import Spelling, misspelt_name
from ecolang.josh.builtins.functions import CONSTANTS
from ecolang.josh.checked import Checked
from ecolang.josh.inference.unit_spellings import UnitSpellings
from ecolang.josh.model.editing import append_stanza
from ecolang.josh.units.algebra import NAME
from ecolang.josh.units.known import meant_units


def check(checked: Checked) -> Iterator[Diagnostic]:
    if checked.may_hide_uses:
        return
    targets = {conversion.handler.attribute for conversion in checked.conversions}
    declared, written = {*checked.units.canonical, *targets}, checked.queries.unit_names_used
    used = {name for text in written - declared for name in NAME.findall(text)}
    unmet = used - {*declared, *CONSTANTS, "bool", "string"}
    if not unmet:
        return
    spellings = UnitSpellings(checked.queries)
    for found in (spellings[name] for name in sorted(unmet)):
        others = (spellings[each] for each in meant_units(found.text, sorted(declared | used)))
        meant = max([found, *others], key=_standing)
        if meant is not found:
            message = f"`{found.text}` is a unit of its own, with no link to `{meant.text}`"
            yield misspelt_name(found.places[0], message, found, meant)
        elif found.text in written:
            yield _undeclared(checked, found.text, found.places[0])


def _standing(unit: Spelling) -> tuple[bool, int, int]:
    """Of two that are written equally often, the later is taken for the slip."""
    return unit.is_fixed, unit.count, -min((span.start for span in unit.places), default=0)


def _undeclared(checked: Checked, name: str, span: Span) -> Diagnostic:
    message = f"the unit `{name}` is not declared, so it has no other names and no conversions"
    edit = append_stanza(checked.files.sources[span.path], "unit", name)
    fix = Fix(f"Declare the unit `{name}`", (edit,), Safety.MANUAL)
    return Diagnostic(Severity.HINT, Code.UNDECLARED_UNIT, span, message, fixes=(fix,))
