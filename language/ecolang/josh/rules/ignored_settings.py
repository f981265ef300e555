"""`ignored-setting`: a key that looks like a setting, but that neither the run nor the model reads.

A real setting that loses to another is reported where the choice is made, in `simulation/`.
"""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity, has_errors
from ecolang.core.source import Span
from ecolang.core.suggest import is_slip, misspelt, nearest, one_edit_away
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.model.layer_stanza import SOURCE_BAND, SOURCE_LOCATION
from ecolang.josh.program.model import SETUP, STEP_EVENTS, EntityKind
from ecolang.josh.program.types import Kind
from ecolang.josh.rules.terms import warning
from ecolang.josh.simulation_keys import KEYS_BY_HOME, OUTPUT_FAMILIES, SOURCE_KEYS, home_of

_COLUMNS = ".columns"
_OTHER_NAMES = {
    **dict.fromkeys(("seed", "randomSeed", "random.seed"), "randSeed"),
    **dict.fromkeys(("steps.start", "steps.first", "steps.min"), "steps.low"),
    **dict.fromkeys(("steps.end", "steps.last", "steps.max"), "steps.high"),
    **dict.fromkeys(("grid.resolution", "grid.cellSize"), "grid.size"),
    **dict.fromkeys(("source.file", "source.path", "source.url"), "source.location"),
    **{key.removeprefix("source."): key for key in SOURCE_KEYS},
    "time.start": "time.low",
    "time.end": "time.high",
    "time.step": "time.interval",
}
"""What people write for a setting."""


def check(checked: Checked) -> Iterator[Diagnostic]:
    for attribute in () if checked.model.incomplete else checked.model.attributes():
        is_clear = not (attribute.entity.open or attribute.handlers[0].broken)
        if is_clear and _looks_like_setting(checked, attribute) and not checked.is_read(attribute):
            if not _is_setting(checked, attribute):
                yield _report(checked, attribute)
            elif attribute.name not in (SOURCE_BAND, SOURCE_LOCATION):
                yield from _lost_handlers(attribute)


def _lost_handlers(attribute: AttributeDecl) -> Iterator[Diagnostic]:
    """A setting is read once, before the run, from its last handler whatever that says of when."""
    *earlier, last = attribute.handlers
    name, code = attribute.name, Code.IGNORED_SETTING
    for handler in earlier:
        # A later stanza is meant to override, and two for one event are `overlapping-handlers`.
        if handler.stanza == last.stanza and (handler.event, handler.state) != (
            last.event,
            last.state,
        ):
            message = f"`{name}` has no effect here, since it is set again below"
            yield warning(code, handler.head, message, "remove one of the two")
    if last.state is not None:
        message = f'`{name}` holds for the whole run, and not just in the state "{last.state}"'
        yield warning(code, last.head, message, "move it out of the state")


def _key(attribute: AttributeDecl) -> tuple[str, Span]:
    """Returns the key as it was meant, though `steps.end` is read as `steps` with an event."""
    first = attribute.handlers[0]
    if first.event in STEP_EVENTS and "." not in attribute.name:
        return f"{attribute.name}.{first.event}", first.head
    return attribute.name, first.name_span


def _looks_like_setting(checked: Checked, attribute: AttributeDecl) -> bool:
    name, kind, home = attribute.name, attribute.entity.kind, home_of(attribute.name)
    if name == "time":
        return kind is home and checked.types[attribute].ty.kind is Kind.TEXT
    if home and home is not kind:  # An agent's `steps.taken.step` is a plain attribute.
        return name in KEYS_BY_HOME[home] or ("." in name and attribute.handlers[0].event == SETUP)
    return kind in KEYS_BY_HOME and bool(home or _meant(_key(attribute)[0], kind))


def _meant(key: str, kind: EntityKind) -> str | None:
    """Returns the setting of this kind of stanza that a key was probably written for."""
    keys, (family, _, rest) = KEYS_BY_HOME[kind], key.partition(".")
    if _OTHER_NAMES.get(key) in keys:
        return _OTHER_NAMES[key]
    if near := nearest(rest, (each.partition(".")[2] for each in _kin(key, kind))):
        return f"{family}.{near}"
    return next((each for each in one_edit_away(key, keys) if is_slip(key, each)), None)


def _kin(key: str, kind: EntityKind) -> list[str]:
    family = key.partition(".")[0]
    return [each for each in KEYS_BY_HOME[kind] if each.startswith(f"{family}.")]


def _is_setting(checked: Checked, attribute: AttributeDecl) -> bool:
    """Whether the run looks at this key, in this kind of stanza."""
    name, entity = attribute.name, attribute.entity
    family, _, rest = name.partition(".")
    if name in KEYS_BY_HOME.get(entity.kind, ()):
        return True
    if entity.kind is not EntityKind.SIMULATION:
        return False
    if family == "sampling":
        # A handler with a mistake may be the one that creates them.
        return name in _sampling_keys(checked) or has_errors(checked.diagnostics)
    if _is_columns(name):
        return name.removesuffix(_COLUMNS) in entity.attributes
    return family in OUTPUT_FAMILIES and checked.queries.kind_of(rest) is EntityKind.AGENT


def _sampling_keys(checked: Checked) -> list[str]:
    holders = (each.name for births in checked.births.values() for each, _, _ in births)
    species = (each.name for each in checked.model.of_kind(EntityKind.AGENT))
    return [f"sampling.{name}" for name in (*holders, *species)]


def _is_columns(key: str) -> bool:
    return key.startswith("exportFiles.") and key.endswith(_COLUMNS)


def _report(checked: Checked, attribute: AttributeDecl) -> Diagnostic:
    entity, (key, span) = attribute.entity, _key(attribute)
    home = home_of(key) or entity.kind
    if home is not entity.kind:
        message = f"`{key}` has no effect in the {entity.label} {entity.name}"
        advice = f"settings of this kind belong inside `start {home.value}`"
        return warning(Code.IGNORED_SETTING, span, message, advice)
    sampled = (each for each in _sampling_keys(checked) if is_slip(key, each))
    meant = _meant(key, home) or next(sampled, None)
    found = misspelt(
        span,
        key,
        f"there is no setting named `{key}`, so this line has no effect",
        (),
        near=meant,
        otherwise=_advice(key, home),
        code=Code.IGNORED_SETTING if home_of(key) or key in _OTHER_NAMES else Code.MISSPELT_NAME,
        severity=Severity.WARNING,
    )
    if meant in entity.attributes:
        label = Label(entity.attributes[meant].handlers[-1].head, "this is the value that counts")
        return found._replace(related=(label,))
    return found


def _advice(key: str, home: EntityKind) -> str:
    if key.startswith("sampling."):
        return "`sampling.` takes a species, or an attribute whose handlers create agents"
    if _is_columns(key):
        return f"it chooses the columns of `{key.removesuffix(_COLUMNS)}`, which is not set"
    kin = ", ".join(f"`{each}`" for each in _kin(key, home))
    return kin and f"the settings of this kind are {kin}"
