"""Says that a name is unknown, and what was probably meant, unless another file may define it."""

import re
from collections.abc import Iterable, Sequence

from ecolang.core.diagnostics import Code, Diagnostic, Fix, Safety
from ecolang.core.suggest import misspelt, nearest
from ecolang.josh.inference.members import TRAITS
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Sought
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import Offsets, Value, Via, in_words, species_name, unknown
from ecolang.josh.model.declarations import EntityDecl
from ecolang.josh.model.editing import append_stanza
from ecolang.josh.model.layers import layer_names
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import STATE, EntityKind
from ecolang.josh.program.types import Kind
from ecolang.josh.syntax.nodes import Word

ROOTS = ("current", "prior", "here", "meta")
_OTHER_TONGUES = {
    **dict.fromkeys(("this", "self"), "an entity reads its own attributes through `current`"),
    **dict.fromkeys(("previous", "last", "old"), "`prior.height` is the value before this event"),
    **dict.fromkeys(("patch", "cell"), "an agent reads its patch through `here`"),
    "parent": "an agent reads its patch through `here`, and cannot read an agent that holds it",
    **dict.fromkeys(("simulation", "sim", "global"), "the simulation is read through `meta`"),
    "e": "for e to a power, write `exp(x)`",
    **dict.fromkeys(
        ("neighbors", "neighbours", "neighbor", "neighbour", "neighborhood", "neighbourhood"),
        "to gather from the cells round this one, write `Trees within 30 m radial at prior`",
    ),
}


def no_name(scope: HandlerScope, words: Sequence[Word]) -> Value:
    """The first word of an expression."""
    at, entity = Offsets(words[0].start, words[-1].end), scope.entity
    assert entity is not None
    _offer_dotted(scope, frozenset([entity.key]), words)
    first = words[0]
    is_slip = len(words) > 1 and nearest(first.text, ROOTS)
    is_slip = is_slip or nearest(first.text, scope.constant_names())
    if not is_slip and _may_exist(scope, frozenset([entity.key]), first.text, own=True):
        return unknown(at)
    if not is_slip and len(words) == 1 and _may_be_layer(scope, entity, first.text):
        return unknown(at)
    if scope.subjects and scope.subjects[-1].value.unknown:  # It may be the species.
        return unknown(at)
    names = [*scope.constant_names(), *ROOTS, "true", "false", *_names([entity])]
    if len(words) == 1:
        names += scope.queries.units.canonical
    names += [name for subject in scope.subjects for name in subject.value.ty.species]
    at_name, name = _likeliest(words, names)
    message = f"nothing named `{name}` is defined in {entity.name}"
    scope.report(
        _unquoted_state(scope, words, message)
        or _belongs_elsewhere(scope, at_name, name, message, at_name)
        or misspelt(scope.span(at_name), name, message, names, otherwise=_advice(scope, name))
    )
    return unknown(at)


def no_member(scope: HandlerScope, of: Value, words: Sequence[Word], start: int) -> Value:
    at, first = Offsets(start, words[-1].end), words[0]
    if of.ty.kind is not Kind.ENTITY:
        subject = scope.text(of.expr)
        message = f"`{subject}` is {in_words(of.ty)}, so it has no `{first.text}`"
        is_event = first.text in scope.queries.model.events
        help = (
            "an event is named only before `=`; to read a value, leave it out" if is_event else ""
        )
        if first.text == "count":
            help = f"for how many values there are, write `count({subject})`"
        scope.error(Code.UNKNOWN_NAME, first, message, help=help)
        return unknown(at)
    _offer_dotted(scope, of.ty.species, words)
    if first.text == "prior":
        return _misplaced_prior(scope, of, first, at)
    is_here = scope.text(of.expr).endswith("here")
    if _may_exist(scope, of.ty.species, first.text, own=of.via is Via.SELF and not is_here):
        return unknown(at)
    owners = [scope.queries.model.entities[key] for key in sorted(of.ty.species)]
    names = _names(owners) + (_externals(scope) if is_here else [])
    at_name, name = _likeliest(words, names)
    message = f"{_who(owners, of)} no attribute named `{name}`"
    root = Offsets(start, at_name.end)
    moved = (
        _belongs_elsewhere(scope, at_name, name, message, root)
        if of.via is not Via.OTHERS
        else None
    )
    advice = _advice(scope, name) or _list(owners)
    scope.report(moved or misspelt(scope.span(at_name), name, message, names, otherwise=advice))
    return unknown(at)


def _misplaced_prior(scope: HandlerScope, of: Value, word: Word, at: Offsets) -> Value:
    path = scope.text(Offsets(at.start, word.start)).removeprefix("current.")
    message, fixes = "`prior` goes at the start of a name", []
    if of.time is not Time.CURRENT:
        message = "`prior` reaches back one event, and no further"
        help = "to keep an older value, copy it into an attribute: `before.step = prior.height`"
    else:
        meant = f"prior.{path}".removesuffix(".")
        help = f"write `{meant}` and then the attribute"
        if re.fullmatch(r"[\w.]*", path) and not scope.binding(path.partition(".")[0]):
            fixes.append(scope.fix("Put `prior` first", Safety.UNSAFE, (at.start, word.end, meant)))
    scope.error(Code.UNKNOWN_NAME, word, message, help=help, fixes=tuple(fixes))
    return unknown(at)


def no_neighbour(scope: HandlerScope, patches: Value, words: Sequence[Word]) -> Value:
    first = words[0]
    if not _may_exist(scope, patches.ty.species, first.text, own=False):
        owners = [scope.queries.model.entities[key] for key in sorted(patches.ty.species)]
        names = [*_names(owners), *patches.ty.species]
        message = f"there is no patch type or patch attribute named `{first.text}` to look for"
        advice = _advice(scope, first.text) or _list(owners)
        scope.report(misspelt(scope.span(first), first.text, message, names, otherwise=advice))
    return unknown(first)


def no_species(scope: HandlerScope, word: Word) -> None:
    if scope.ask(Queries.kind_of, word.text):
        message = f"`{word.text}` is a patch type, and only agents can be created"
        scope.error(Code.TYPE_MISMATCH, word, message)
    elif not scope.ask(Queries.may_define_more):
        names = [entity.name for entity in scope.queries.model.of_kind(EntityKind.AGENT)]
        message = f"there is no organism, disturbance or management named `{word.text}`"
        advice = f"define it with `start organism {word.text}`, or import the file that does"
        found = misspelt(scope.span(word), word.text, message, names, otherwise=advice)
        edit = append_stanza(scope.source, "organism", word.text)
        stub = Fix(f"Create the organism `{word.text}`", (edit,), Safety.MANUAL)
        scope.report(found._replace(fixes=(*found.fixes, stub)))


def not_in_formula(scope: HandlerScope, word: Word) -> Value:
    message = f"a conversion cannot use `{word.text}`"
    advice = "it may use only numbers, settings and `current`, the number being converted"
    names = ["current", *scope.constant_names()]
    scope.report(misspelt(scope.span(word), word.text, message, names, otherwise=advice))
    return unknown(word)


def _may_exist(scope: HandlerScope, species: frozenset[str], name: str, own: bool) -> bool:
    if scope.ask(Queries.is_incomplete) or any(scope.ask(Queries.is_open, key) for key in species):
        scope.record.is_blind = True
        return True
    if not scope.ask(Queries.is_library):
        return False
    # The model that imports a library may add to its patches.
    if own and any(scope.ask(Queries.has_near, key, name) for key in species):
        return False
    return all(scope.ask(Queries.kind_of, key) is EntityKind.PATCH for key in species)


def _may_be_layer(scope: HandlerScope, entity: EntityDecl, name: str) -> bool:
    """The model that imports a library may bring an external stanza."""
    is_candidate = name[:1].isupper() and scope.ask(Queries.is_library)
    return is_candidate and not scope.ask(Queries.has_near, entity.key, name)


def _offer_dotted(scope: HandlerScope, species: frozenset[str], words: Sequence[Word]) -> None:
    """After `meta.fire.`, completion offers the rest of the names that begin so."""
    for index in range(1, min(len(words), 8)):
        prefix = "".join(f"{word.text}." for word in words[:index])
        scope.look_up(words[index], Sought.MEMBER, species, prefix)


def _names(owners: Iterable[EntityDecl]) -> list[str]:
    names: list[str] = []
    for owner in owners:
        names += [*owner.attributes, *(trait.value for trait in TRAITS[owner.kind]), "state"]
    return names


def _externals(scope: HandlerScope) -> list[str]:
    return [entity.name for entity in scope.queries.model.of_kind(EntityKind.EXTERNAL)]


def _likeliest(words: Sequence[Word], names: list[str]) -> tuple[Offsets, str]:
    """How many of the words were meant as one name."""
    first = words[0]
    for count in range(min(len(words), 8), 1, -1):
        name = ".".join(word.text for word in words[:count])
        dotted = [each for each in names if each.count(".") == count - 1]
        if nearest(name, dotted) or any(each.startswith(f"{first.text}.") for each in dotted):
            return Offsets(first.start, words[count - 1].end), name
    return Offsets(first.start, first.end), first.text


def _who(owners: list[EntityDecl], of: Value) -> str:
    if not owners:
        return "this model has no patch, so there is"
    if len(owners) == 1:
        kind = owners[0].kind
        return (
            f"{owners[0].name} has"
            if kind is EntityKind.AGENT
            else f"the {kind.value} {owners[0].name} has"
        )
    return " and ".join(sorted(map(species_name, of.ty.species))) + " have"


def _list(owners: list[EntityDecl]) -> str:
    names = [name for owner in owners for name in owner.attributes if "." not in name]
    shown = ", ".join(f"`{name}`" for name in list(dict.fromkeys(names))[:8])
    return f"the attributes include {shown}" if shown else ""


def _unquoted_state(scope: HandlerScope, words: Sequence[Word], message: str) -> Diagnostic | None:
    word, entity = words[0], scope.entity
    if entity is None or len(words) > 1:
        return None
    before = scope.text(Offsets(0, word.start)).rstrip()
    is_value = (
        scope.handler.attribute == STATE and before.endswith("=") and before[-2] not in "=!<>"
    )
    if not is_value and not before.endswith((f"{STATE} ==", f"{STATE} !=")):
        return None
    if nearest(word.text, [*entity.attributes, *scope.constant_names()]):
        return None
    quoted = f'"{word.text}"'
    fix = scope.fix(f"Change to `{quoted}`", Safety.UNSAFE, (word.start, word.end, quoted))
    found = misspelt(scope.span(word), word.text, message, ())
    return found._replace(help=f"a state is named in quotes: `{quoted}`", fixes=(fix,))


def _belongs_elsewhere(
    scope: HandlerScope, at: Offsets, name: str, message: str, written: Offsets
) -> Diagnostic | None:
    """The name exists, but on the patch, the simulation or the entity itself."""
    model, entity = scope.queries.model, scope.entity
    homes = [("meta", owner) for owner in model.of_kind(EntityKind.SIMULATION)]
    if scope.kind is EntityKind.AGENT:
        homes = [*(("here", owner) for owner in model.of_kind(EntityKind.PATCH)), *homes]
    if entity:
        homes.insert(0, ("current", entity))
    for root, owner in homes:
        if name in (owner.attributes if root == "current" else _names([owner])) and len(name) > 1:
            is_prior = scope.text(written).startswith("prior.") and root != "current"
            meant = f"{'prior.' * is_prior}{root}.{name}"
            fix = scope.fix(f"Change to `{meant}`", Safety.UNSAFE, (*written, meant))
            found = misspelt(scope.span(at), name, message, ())
            help = f"it belongs to the {owner.label} {owner.name}, so write `{meant}`"
            return found._replace(help=help, fixes=(fix,))
    return None


def _advice(scope: HandlerScope, name: str) -> str:
    queries = scope.queries
    if name in queries.model.entities:
        return f"`{name}` is a kind of entity; name the patch attribute that holds them instead"
    if name in _OTHER_TONGUES:
        return _OTHER_TONGUES[name]
    if name in layer_names(queries.model, queries.inputs):
        return f"to read the data layer, write `external {name}`"
    for subject in scope.subjects:
        if any(name in queries.model.entities[key].attributes for key in subject.value.ty.species):
            return f"in a filter, name the collection too: `{min(subject.value.ty.species)}.{name}`"
    return ""
