"""What a dot reads from entities: an attribute, or something that the language provides."""

from collections.abc import Sequence

from ecolang.core.diagnostics import Code
from ecolang.josh.inference.coercion import kinds_differ
from ecolang.josh.inference.conversion import common_unit, formula, route
from ecolang.josh.inference.layers import read_layer
from ecolang.josh.inference.percent_layers import layers_among
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Sought, Use
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import (
    NUMBER,
    TEXT,
    Known,
    Located,
    Offsets,
    Ty,
    Value,
    Via,
    are_percentages,
    literal,
    species_name,
    unknown,
)
from ecolang.josh.model.declarations import attribute_symbol
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Time, Trait, Whom
from ecolang.josh.program.layer_reads import When
from ecolang.josh.program.model import STATE, EntityKind
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.simulation_keys import CORNER_KEYS
from ecolang.josh.syntax.nodes import Word
from ecolang.josh.units.algebra import DEGREE, PLAIN, Unit
from ecolang.josh.units.known import MILLISECOND_NAMES, YEAR_NAMES

TRAITS = {
    EntityKind.SIMULATION: (Trait.STEP_COUNT, Trait.YEAR, Trait.TIME, Trait.PHASE),
    EntityKind.PATCH: (Trait.X, Trait.Y, Trait.LOCATION),
    EntityKind.AGENT: (Trait.WEIGHT, Trait.X, Trait.Y, Trait.LOCATION),
    EntityKind.EXTERNAL: (),
}
_TRAITS_BY_NAME = {trait.value: trait for trait in Trait}
_CLOCKS = (Trait.STEP_COUNT.value, Trait.YEAR.value, Trait.TIME.value, Trait.PHASE.value)
_LONGEST_NAME = 12


def entities(whom: Whom, species: frozenset[str], at: Located, time: Time = Time.CURRENT) -> Value:
    ty = Ty(Kind.ENTITY, Shape.MANY if whom is Whom.PATCHES else Shape.ONE, PLAIN, species)
    via = {Whom.SELF: Via.SELF, Whom.HERE: Via.HERE, Whom.SINGLETON: Via.META}.get(whom, Via.OTHERS)
    return Value(ir.Entities(ty.runtime, at.start, at.end, whom), ty, time=time, via=via)


def own_self(scope: HandlerScope, at: Located, time: Time = Time.CURRENT) -> Value:
    return entities(Whom.SELF, frozenset([scope.entity.key] if scope.entity else []), at, time)


def patch_here(scope: HandlerScope, at: Located, time: Time) -> Value:
    if scope.kind is EntityKind.PATCH:
        return own_self(scope, at, time)
    if scope.kind is not EntityKind.AGENT:
        return needs_cell(scope, at, "`here`")
    return entities(Whom.HERE, scope.ask(Queries.entities, EntityKind.PATCH), at, time)


def simulation(scope: HandlerScope, at: Located, time: Time) -> Value:
    if scope.kind is EntityKind.SIMULATION:
        return own_self(scope, at, time)
    return entities(Whom.SINGLETON, scope.ask(Queries.entities, EntityKind.SIMULATION), at, time)


def needs_cell(scope: HandlerScope, at: Located, what: str) -> Value:
    message = f"{what} works only in a patch or an agent, since it needs a cell"
    advice = "a simulation reads its patches through `all`, as in `mean(all.cover)`"
    help = advice if scope.kind is EntityKind.SIMULATION else ""
    return scope.error(Code.UNKNOWN_NAME, at, message, help=help)


def member(
    scope: HandlerScope, of: Value, words: Sequence[Word], start: int
) -> tuple[Value, int] | None:
    """The longest run of words that names something of these entities, and its length."""
    if of.ty.kind is not Kind.ENTITY:
        return None
    species, texts = sorted(of.ty.species), [word.text for word in words[:_LONGEST_NAME]]
    if of.expr.end > of.expr.start:
        scope.look_up(words[0], Sought.MEMBER, of.ty.species)
    if texts[0] in _CLOCKS:
        scope.clock_reads += 1
    for count in range(len(texts), 0, -1):
        name = ".".join(texts[:count])
        owners = {
            key: found for key in species if (found := scope.ask(Queries.attribute, key, name))
        }
        if owners:
            if name == STATE:
                scope.record.states_read += of.ty.species - owners.keys()
            for key in owners:
                scope.mention(
                    Offsets(words[0].start, words[count - 1].end), attribute_symbol(key, name)
                )
            if texts[count : count + 1] == ["evalDuration"]:
                return _duration(scope, of, name, Offsets(start, words[count].end)), count + 1
            return _read(scope, of, name, owners, Offsets(start, words[count - 1].end)), count
    provided = _provided(scope, of, words[0], Offsets(start, words[0].end))
    return (provided, 1) if provided else _in_the_cell(scope, of, words, start)


def _read(
    scope: HandlerScope, of: Value, name: str, owners: dict[str, Known], at: Offsets
) -> Value:
    time = Time.STEP_START if of.ty.seen_afar else of.time
    if of.via is Via.SELF and time is Time.CURRENT and name == scope.handler.attribute:
        time = Time.SO_FAR
    edit = _with_prior(scope, at)
    for key in owners:
        scope.record.uses.append(Use(key, name, time, of.via, scope.guard, *at, edit, of.holder))
    (key, first), *others = owners.items()
    is_everyones = of.ty.shape is Shape.ONE and len(owners) == len(of.ty.species)
    if first.constant is not None and is_everyones and all(k == first for _, k in others):
        value = literal(first.constant, first.ty, at)
    else:
        ty, conversions = _shared_type(scope, name, owners, at) if others else (first.ty, {})
        if of.ty.shape is Shape.MANY:
            ty = ty.shaped(Shape.MANY)
        if ty.kind is Kind.ENTITY and time is Time.STEP_START:
            ty = ty._replace(seen_afar=True)
        value = Value(ir.Read(ty.runtime, *at, of.expr, name, time, conversions), ty)
    value.origin, value.time = (key, name), of.time
    value.holder = (key, name) if of.via is not Via.OTHERS else None
    value.lenient = name == Trait.YEAR.value and key.startswith(EntityKind.SIMULATION.value + " ")
    if name == STATE:
        value.state_of, value.texts = frozenset(owners), () if of.via is Via.SELF else None
    return value


def _with_prior(scope: HandlerScope, at: Offsets) -> tuple[int, int, str] | None:
    text = scope.text(at)
    first = text.partition(".")[0]
    if first == "current":
        return at.start, at.start + len(first), "prior"
    is_direct = first.isidentifier() and first != "all" and not scope.binding(first)
    is_species = any(first in subject.value.ty.species for subject in scope.subjects)
    return (at.start, at.start, "prior.") if is_direct and not is_species else None


def _shared_type(
    scope: HandlerScope, name: str, owners: dict[str, Known], at: Offsets
) -> tuple[Ty, dict[str, ir.Expr]]:
    """One type for an attribute that several species have, with the conversions to it."""
    values = [Value(unknown(at).expr, known.ty, (key, name)) for key, known in owners.items()]
    typed = [value for value in values if not value.unknown] or values
    first = typed[0]
    for other in typed:
        if other.ty.kind is not first.ty.kind:
            names = " and ".join(map(species_name, owners))
            wording = (
                f"read `{name}` from both {names}: it is {{left}} in one and {{right}} in another"
            )
            return kinds_differ(scope, first, other, wording).ty, {}
    species = frozenset().union(*(value.ty.species for value in typed))
    shapes = {value.ty.shape for value in typed}
    shape = shapes.pop() if len(shapes) == 1 else Shape.MANY
    afar = all(value.ty.seen_afar for value in typed)
    _, unit = common_unit(scope, typed, f"gather `{name}` in both {{left}} and {{right}}")
    conversions = {
        key: formula(steps)
        for key, known in owners.items()
        if unit is not None and known.ty.unit is not None
        if (steps := route(scope, known.ty.unit, unit))
    }
    layers = layers_among(typed) if all(each.ty.percent_layers for each in typed) else frozenset()
    ty = Ty(first.ty.kind, shape, unit, species, afar, layers, are_percentages(typed))
    return ty, conversions


def _duration(scope: HandlerScope, of: Value, name: str, at: Offsets) -> Value:
    ty = Ty(Kind.NUMBER, of.ty.shape, scope.ask(Queries.unit_among, MILLISECOND_NAMES))
    return Value(ir.Duration(ty.runtime, *at, of.expr, name), ty, lenient=True)


def _provided(scope: HandlerScope, of: Value, word: Word, at: Offsets) -> Value | None:
    name, is_bare = word.text, of.expr.end == of.expr.start
    if of.via is Via.SELF and name in ("here", "meta"):
        return (patch_here if name == "here" else simulation)(scope, at, of.time)
    if name == STATE and of.ty.species:
        scope.record.states_read += of.ty.species
        return _default_state(of, at)
    trait = _TRAITS_BY_NAME.get(name)
    if (
        trait
        and trait in TRAITS[_kind(scope, of)]
        and not (is_bare and trait in (Trait.X, Trait.Y))
    ):
        ty = _trait_type(scope, trait).shaped(of.ty.shape)
        if of.time is Time.PRIOR and name in _CLOCKS:
            scope.record.prior_clocks.append(word.end)
        lenient = trait in (Trait.X, Trait.Y, Trait.YEAR)
        return Value(ir.Builtin(ty.runtime, *at, of.expr, trait), ty, lenient=lenient)
    return None


def _in_the_cell(
    scope: HandlerScope, of: Value, words: Sequence[Word], start: int
) -> tuple[Value, int] | None:
    """`here.Weather`, or one of its variables, as in `here.Weather.rain`."""
    is_cell = of.via is Via.HERE or (of.via is Via.SELF and scope.kind is EntityKind.PATCH)
    if not (is_cell and scope.ask(Queries.external, words[0].text)):
        return None
    layer, variable = words[0], words[1] if len(words) > 1 else None
    when = When.PRIOR if of.time is Time.PRIOR else When.NOW
    at = Offsets(start, (variable or layer).end)
    return read_layer(scope, layer, at, when, None, Shape.MANY, variable), 2 if variable else 1


def _kind(scope: HandlerScope, of: Value) -> EntityKind:
    if of.ty.species:
        return scope.ask(Queries.kind_of, min(of.ty.species)) or EntityKind.AGENT
    return EntityKind.SIMULATION if of.via is Via.META else EntityKind.PATCH


def _default_state(of: Value, at: Offsets) -> Value:
    ty = TEXT.shaped(of.ty.shape)
    time = Time.STEP_START if of.ty.seen_afar else of.time
    expr = ir.Read(ty.runtime, *at, of.expr, STATE, time, {})
    return Value(expr, ty, state_of=of.ty.species)


def _trait_type(scope: HandlerScope, trait: Trait) -> Ty:
    match trait:
        case Trait.X | Trait.Y:
            return Ty(Kind.NUMBER, unit=coordinate_unit(scope))
        case Trait.YEAR:
            return Ty(Kind.NUMBER, unit=scope.ask(Queries.unit_among, YEAR_NAMES))
        case Trait.LOCATION:
            return Ty(Kind.POSITION, unit=DEGREE)
        case Trait.PHASE | Trait.TIME:
            return TEXT
        case _:
            return NUMBER


def coordinate_unit(scope: HandlerScope) -> Unit | None:
    """That of the grid's corners. On the globe, coordinates count cells."""
    unit = grid_setting_unit(scope, (*CORNER_KEYS, "grid.size"))
    return PLAIN if unit == DEGREE else unit


def grid_setting_unit(scope: HandlerScope, keys: Sequence[str]) -> Unit | None:
    """The unit of the first of these settings. None unless all simulations agree."""
    units = set()
    for key in sorted(scope.ask(Queries.entities, EntityKind.SIMULATION)):
        found = next(filter(None, (scope.ask(Queries.attribute, key, name) for name in keys)), None)
        units.add(found.ty.unit if found else PLAIN)
    return units.pop() if len(units) == 1 else None
