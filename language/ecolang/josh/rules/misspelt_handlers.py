"""`misspelt-name`: a handler whose head is a slip away from what was meant.

Any head defines an attribute, so `heigth.step = prior.height + 1 m` is legal, and leaves `height`
as it was. The sign is an attribute that nothing reads, beside a name that its handlers would fit.
"""

from collections.abc import Iterator, Sequence

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.source import Span
from ecolang.core.spellings import Spelling, misspelt_name
from ecolang.core.suggest import is_a_letter_off, is_fumbled, is_slip, neighbours, one_edit_away
from ecolang.josh.checked import Checked
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import AttributeDecl, EntityDecl, HandlerDecl
from ecolang.josh.model.merging import LOCATION
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import ASSERTION, EXPORT, INIT, SETUP, STATE, EntityKind
from ecolang.josh.program.types import Kind
from ecolang.josh.simulation_keys import home_of
from ecolang.josh.units.algebra import is_plain

_PREFIXES = (EXPORT.removesuffix("."), ASSERTION.removesuffix("."))
_OTHER_PREFIXES = {"exported": ["export"], "output": ["export"], "assertion": ["assert"]}
_CLOCKS = ("year", "stepCount")
"""A simulation's attributes of these names take the place of the built-in ones."""


def check(checked: Checked) -> Iterator[Diagnostic]:
    # What could not be understood may be just what uses a name.
    unclear = " ".join(
        handler.placed.text[handler.placed.handler.head[-1].end :]
        for handler, record in checked.records.items()
        if record.is_blind
    )
    for entity in () if checked.model.incomplete else checked.model.entities.values():
        if not entity.open:
            yield from _in_entity(checked, entity, unclear)
    for kind in (EntityKind.PATCH, EntityKind.AGENT):
        yield from _split_columns(checked, checked.model.of_kind(kind))


def _split_columns(checked: Checked, entities: list[EntityDecl]) -> Iterator[Diagnostic]:
    """Finds an export that entities which share a file spell in two ways."""
    exports: dict[str, list[AttributeDecl]] = {}
    for attribute in (each for entity in entities for each in entity.attributes.values()):
        if attribute.name.startswith(EXPORT):
            exports.setdefault(attribute.name, []).append(attribute)

    def spelling(name: str) -> Spelling:
        places = [span for each in exports[name] for span in _spelling(checked, each).places]
        return Spelling(name, places)

    order = list(exports)
    for name, near in neighbours(tuple(order)).items():
        owners = {each.entity for each in exports[name]}
        for other in near:
            is_rarer = (len(owners), order.index(other)) < (len(exports[other]), order.index(name))
            is_apart = owners.isdisjoint(each.entity for each in exports[other])
            if is_rarer and is_apart and is_slip(name, other):
                whose = exports[other][0].entity.name
                message = f"this gets a column of its own, apart from `{other}` of {whose}"
                span = exports[name][0].handlers[0].name_span
                yield misspelt_name(span, message, spelling(name), spelling(other))


def _in_entity(checked: Checked, entity: EntityDecl, unclear: str) -> Iterator[Diagnostic]:
    alike = neighbours(tuple(entity.attributes))
    reported: set[AttributeDecl] = set()
    # Of two that are equally idle, the later is taken for the slip.
    for stray in reversed(entity.attributes.values()):
        if stray.doubtful or home_of(stray.name) is entity.kind or stray.name in unclear:
            continue
        is_idle = checked.is_idle(stray)
        found = _for_the_language(checked, stray) if is_idle else None
        near = alike.get(stray.name, [])
        if is_idle:  # What it builds on is worth a closer look than the other names.
            near = near + [
                name
                for name in _built_on(checked, stray)
                if is_slip(stray.name, name) or is_a_letter_off(stray.name, name)
            ]
        for meant in (entity.attributes[name] for name in near):
            if not found and meant not in reported and _stands_for(checked, stray, meant):
                found = _report(checked, stray, meant)
        if found:
            reported.add(stray)
            yield found


def _built_on(checked: Checked, attribute: AttributeDecl) -> list[str]:
    """Returns the attributes of its own entity that its handlers read through `prior`."""
    uses = (use for handler in attribute.handlers for use in checked.records[handler].uses)
    return [use.attribute for use in uses if use.via is Via.SELF and use.time is Time.PRIOR]


def _stands_for(checked: Checked, stray: AttributeDecl, meant: AttributeDecl) -> bool:
    """Whether the handlers of `stray` were written for `meant`."""
    is_sure = is_fumbled(stray.name, meant.name)
    # A number with no unit would take that of the attribute.
    is_bare = is_sure and all(checked.records[handler].bare for handler in stray.handlers)
    carries_on = meant.name in _built_on(checked, stray)
    is_telling = len(meant.name) > 2 or (carries_on and is_a_letter_off(stray.name, meant.name))
    if not is_telling or not (is_bare or _have_one_type(checked, stray, meant)):
        return False
    has_room = not any(_clash(checked, a, b) for a in stray.handlers for b in meant.handlers)
    if not checked.is_idle(stray):
        return is_sure and has_room and (carries_on or stray.name.startswith(EXPORT))
    # The model that imports a library may well read what nothing here does.
    return is_sure or (has_room and (carries_on or not checked.model.is_library))


def _have_one_type(checked: Checked, stray: AttributeDecl, meant: AttributeDecl) -> bool:
    ours, theirs = checked.types[stray].ty, checked.types[meant].ty
    if Kind.UNKNOWN in (ours.kind, theirs.kind):
        return True
    if ours.kind is not theirs.kind or ours.kind is Kind.ENTITY:
        return not ours.species.isdisjoint(theirs.species)
    if ours.unit is None or theirs.unit is None or (is_plain(ours.unit) and is_plain(theirs.unit)):
        return True
    return checked.units.route(ours.unit, theirs.unit, None) is not None


def _clash(checked: Checked, first: HandlerDecl, second: HandlerDecl) -> bool:
    """Whether one handler would always undo the other, were they of one attribute."""

    def occasion(handler: HandlerDecl) -> tuple[object, ...]:
        event = INIT if handler.event == SETUP else handler.event
        return event, handler.state, handler.origin, handler.stanza

    are_certain = checked.records[first].always_fires and checked.records[second].always_fires
    return are_certain and occasion(first) == occasion(second)


def _report(checked: Checked, stray: AttributeDecl, meant: AttributeDecl) -> Diagnostic:
    which = "which nothing reads" if checked.is_idle(stray) else "which is another attribute"
    message = f"this sets `{stray.name}`, {which}, and leaves `{meant.name}` as it was"
    found, other = _spelling(checked, stray), _spelling(checked, meant)
    return misspelt_name(stray.handlers[0].name_span, message, found, other)


def _spelling(checked: Checked, attribute: AttributeDecl) -> Spelling:
    places = [handler.name_span for handler in attribute.handlers]
    symbol = attribute.symbol
    for handler, record in checked.records.items():
        places += (handler.span(*each[:2]) for each in record.mentions if each.symbol == symbol)
    return Spelling(attribute.name, places, is_fixed=attribute.name == STATE)


def _for_the_language(checked: Checked, stray: AttributeDecl) -> Diagnostic | None:
    """Finds a slip in one of the words that mean something in a handler's head."""
    name, first = stray.name, stray.handlers[0]
    prefix, dot, _ = name.partition(".")
    if dot and (near := _OTHER_PREFIXES.get(prefix) or one_edit_away(prefix, _PREFIXES)):
        done = "exported" if f"{near[0]}." == EXPORT else "checked"
        message = f"nothing is {done} here, since `{prefix}` is not `{near[0]}`"
        places = [each.span(0, len(prefix)) for each in stray.handlers]
        return _respelt(message, prefix, places, near[0])
    if dot and first.event == SETUP and (head := _with_its_event(checked, stray)):
        message = f"this does not end in an event, so it makes a new attribute, `{name}`"
        return _respelt(message, name, [each.head for each in stray.handlers], head)
    if meant := _built_in_like(checked, stray):
        message = f"this sets `{name}`, which nothing reads, and is not taken for `{meant}`"
        return _respelt(message, name, _spelling(checked, stray).places, meant)
    if name == LOCATION and stray.entity.kind is EntityKind.PATCH:
        message = f"with an event, `location` does not say where {stray.entity.name} lies"
        if checked.types[stray].ty.kind is Kind.TRUTH:
            return _respelt(message, f"{name}.{first.event}", [first.head], LOCATION)
    return None


def _respelt(message: str, text: str, places: Sequence[Span], meant: str) -> Diagnostic:
    fixed = Spelling(meant, (), is_fixed=True)
    return misspelt_name(places[0], message, Spelling(text, places), fixed)


def _with_its_event(checked: Checked, stray: AttributeDecl) -> str | None:
    """Returns `height.step` for `step.height`, and for `height.stp` or `height.step.step`."""
    words, events = stray.name.split("."), checked.model.events
    for index in (0, len(words) - 1):
        name = ".".join(words[:index] + words[index + 1 :])
        near = [words[index]] if words[index] in events else one_edit_away(words[index], events)
        if near and name in stray.entity.attributes:
            return f"{name}.{near[0]}"
    return None


def _built_in_like(checked: Checked, stray: AttributeDecl) -> str | None:
    name, entity, has_event = stray.name, stray.entity, stray.handlers[0].event != SETUP
    is_text = checked.types[stray].ty.kind is Kind.TEXT
    if is_text and STATE not in entity.attributes and is_slip(name, STATE):
        return STATE
    is_unplaced = entity.kind is EntityKind.PATCH and LOCATION not in entity.extras
    if is_unplaced and not has_event and is_slip(name, LOCATION):
        return LOCATION
    if not has_event and (name.lower() == "else" or is_fumbled(name, "else")):
        return ":else"
    clocks = _CLOCKS if entity.kind is EntityKind.SIMULATION and has_event else ()
    return next((each for each in clocks if is_slip(name, each) and name != f"{each}s"), None)
