"""Checks the reads of data layers."""

from dataclasses import replace

from ecolang.core.data.header import Form, Header
from ecolang.core.diagnostics import Code
from ecolang.core.suggest import misspelt, nearest
from ecolang.josh.data.headers import no_such_variable, spelling
from ecolang.josh.inference.coercion import number, one
from ecolang.josh.inference.conversion import along
from ecolang.josh.inference.queries import LayerFacts, Queries
from ecolang.josh.inference.record import LayerUse, Sought, Use
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import (
    NUMBER,
    TEXT,
    UNKNOWN,
    Located,
    Ty,
    Value,
    Via,
    in_words,
    literal,
    unknown,
)
from ecolang.josh.model.declarations import unit_symbol
from ecolang.josh.model.layer_stanza import SOURCE_BAND, SOURCE_LOCATION
from ecolang.josh.model.layers import LayerRequest, layer_symbol
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Time, Whom
from ecolang.josh.program.layer_reads import LayerRead, TableLookup, When
from ecolang.josh.program.model import EntityKind, Reading
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.nodes import Word
from ecolang.josh.units.algebra import PERCENT
from ecolang.josh.units.known import YEAR_NAMES


def check_external(scope: HandlerScope, node: nodes.External) -> Value:
    if not _means_year(scope, node.alias, ("year", "time", "index")):
        return unknown(node)
    when = When(node.when)
    at = None if node.at is None else scope.check(node.at)
    if at and at.ty.kind is Kind.TEXT and when is When.STEP:
        return _look_up(scope, node, at)
    if at and when is When.TIME and at.ty.kind not in (Kind.TEXT, Kind.UNKNOWN):
        message = f'`at time` needs a date such as "2030-02-01", but this is {in_words(at.ty)}'
        at = scope.error(Code.TYPE_MISMATCH, at.expr, message, help="for a year, write `at year`")
    elif at and when is not When.TIME:
        at = number(scope, at, "the step of a layer")
    step = one(at).expr if at else None
    value = read_layer(scope, node.layer, node, when, step, Shape.ONE, node.variable)
    if at and at.unknown and when is When.STEP:
        # It may yet turn out to be the key of a table's row.
        scope.record.layers[-1:] = [use._replace(when=None) for use in scope.record.layers[-1:]]
    return value


def _means_year(scope: HandlerScope, alias: Word | None, keywords: tuple[str, ...]) -> bool:
    """Reports a word that stands where one of `keywords` should, and is no alias of `year`."""
    if alias is None or alias.text in YEAR_NAMES:
        return True
    if scope.ask(Queries.unit, alias.text) in [scope.ask(Queries.unit, it) for it in YEAR_NAMES]:
        scope.mention(alias, unit_symbol(alias.text))
        return True
    if scope.ask(Queries.may_define_more) or scope.ask(Queries.has_damaged_units):
        return True
    listed = ", ".join(f"`{each}`" for each in keywords)
    message = f"`{alias.text}` does not say which time slice to read"
    advice = f"write {listed}, or an alias of the unit `year`"
    names = (*keywords, "years")
    scope.report(misspelt(scope.span(alias), alias.text, message, names, otherwise=advice))
    return False


def read_layer(
    scope: HandlerScope,
    name: Word,
    at: Located,
    when: When,
    step: ir.Expr | None,
    shape: Shape,
    variable: Word | None = None,
) -> Value:
    if scope.kind not in (EntityKind.PATCH, EntityKind.AGENT):
        scope.look_up(name, Sought.LAYER)
        scope.mention(name, layer_symbol(name.text))
        message = "a data layer has a value for each cell, so only patches and agents can read it"
        return scope.error(Code.TYPE_MISMATCH, at, message)
    request = LayerRequest(name.text, variable.text if variable else None)
    moment = step.value if isinstance(step, ir.Literal) else None
    is_known = step is None or moment is not None
    facts = open_layer(
        scope, LayerUse(request, name, scope.guard, when if is_known else None, moment), variable
    )
    if facts is None:
        return unknown(at)
    if step and facts.moving and facts.header and _picks_nothing(facts.header, when, step):
        message = (
            f"`at` has no effect here: `{name.text}` is read from the present step's file, "
            "which has no dates to choose from"
        )
        advice = "write `at prior`, or give another stanza a location that names the file you want"
        scope.warn(Code.SUSPECT_DATA, at, message, help=advice)
    location, ty = moving_location(scope, name.text, facts, at), _type_of(request, facts, shape)
    band = _setting(scope, name.text, SOURCE_BAND, NUMBER, at) if facts.band_varies else None
    read = LayerRead(ty.runtime, at.start, at.end, request.key, when, step, location, band)
    if when is When.PRIOR:
        location, band = (_in_the_step_before(each) for each in (location, band))
        read = replace(read, location=location, band=band, present=replace(read, when=When.NOW))
    return in_its_unit(scope, Value(read, ty), facts)


def _picks_nothing(header: Header, when: When, step: ir.Expr) -> bool:
    """Whether a read asks for another step of a file that has only one, with no date."""
    if header.levels or (header.time and (header.time.dates or header.time.size > 1)):
        return False
    if when is When.INDEX:
        return not (isinstance(step, ir.Literal) and step.value == 0)
    return not (isinstance(step, ir.Builtin) and step.trait in (ir.Trait.YEAR, ir.Trait.TIME))


def _in_the_step_before(setting: ir.Expr | None) -> ir.Expr | None:
    return replace(setting, time=Time.STEP_START) if isinstance(setting, ir.Read) else setting


def _look_up(scope: HandlerScope, node: nodes.External, key: Value) -> Value:
    variable = node.variable
    request = LayerRequest(node.layer.text, variable.text if variable else None, Reading.BY_KEY)
    facts = open_layer(scope, LayerUse(request, node.layer, scope.guard), variable)
    if facts is None:
        return unknown(node)
    if facts.header and (facts.header.form is not Form.TABLE or facts.header.key is None):
        message = (
            f"a text picks a row of a table whose first column is text; `{request.name}` is none"
        )
        advice = 'to read a date, write `at time "2030-02-01"`'
        return scope.error(Code.TYPE_MISMATCH, key.expr, message, help=advice)
    key = one(key) if key.ty.shape is Shape.VIRTUAL else key
    ty, location = (
        _type_of(request, facts, key.ty.shape),
        moving_location(scope, request.name, facts, node),
    )
    lookup = TableLookup(ty.runtime, node.start, node.end, request.key, key.expr, location)
    return in_its_unit(scope, Value(lookup, ty), facts)


def check_axis_query(scope: HandlerScope, node: nodes.AxisQuery) -> Value:
    request = LayerRequest(node.layer.text, node.variable.text if node.variable else None)
    facts = open_layer(scope, LayerUse(request, node.layer, scope.guard), node.variable)
    if facts is None or not _means_year(scope, node.alias, ("year", "time")):
        return unknown(node)
    question = f"`{node.question} of` needs"
    if facts.moving:
        message = f"{question} one file, but the location of `{request.name}` changes in the run"
        return scope.error(Code.TYPE_MISMATCH, node, message)
    if facts.header is None:
        return unreadable_yet(scope, facts, node, f"{question} the header of `{request.name}`")
    time = facts.header.time
    if time is None or time.problem:
        cause = time.problem if time else "it has none"
        return scope.error(
            Code.BAD_FILE, node, f"{question} the time axis of `{request.name}`, but {cause}"
        )
    if node.question == "unit":
        return literal(time.unit, TEXT, node)
    end, _, axis = node.question.partition(" ")
    pick, dates = min if end == "first" else max, time.dates
    day = pick(map(dates.day, (dates.first, dates.last))) if dates else None
    if node.question == "length":
        value = literal(float(time.size), NUMBER, node)
    elif day and axis == "time":
        return literal(str(day), TEXT, node)
    elif axis == "year" and (years := [day.year] if day else time.numbers):
        unit = scope.ask(Queries.unit_among, YEAR_NAMES)
        value = literal(float(pick(years)), Ty(Kind.NUMBER, unit=unit), node)
    else:
        cause = time.doubt or "its time slices have no dates"
        message = f"{question} the dates of `{request.name}`, but {cause}"
        return scope.error(Code.BAD_FILE, node, message)
    value.lenient = True
    return value


def unreadable_yet(scope: HandlerScope, facts: LayerFacts, at: Located, need: str) -> Value:
    """A check does without a file that is not at hand. A run cannot."""
    scope.record.is_blind = True
    if facts.is_reported or not scope.ask(Queries.is_running):
        return unknown(at)
    advice = "a file on the web needs `--allow-network`, and most formats need `ecolsp[geo]`"
    return scope.error(Code.BAD_FILE, at, f"{need}, which cannot be read", help=advice)


def open_layer(scope: HandlerScope, use: LayerUse, variable: Word | None) -> LayerFacts | None:
    """Notes the read. None, after a report, if the file lacks the variable."""
    request = use.request
    scope.look_up(use.word, Sought.LAYER)
    scope.mention(use.word, layer_symbol(request.name))
    scope.record.layers.append(use)
    facts = scope.ask(Queries.layer, request, scope.handler.path)
    header = facts.header
    if variable and header:
        names = tuple(spelling(each.name) for each in header.variables)
        scope.look_up(variable, Sought.VARIABLE, names)
        if header.selected is None:
            _report_variable(scope, request, variable, header, names)
            return None
    if variable:
        scope.mention(variable, layer_symbol(request.name, request.variable))
    return facts


def _report_variable(
    scope: HandlerScope,
    request: LayerRequest,
    variable: Word,
    header: Header,
    names: tuple[str, ...],
) -> None:
    span, name = scope.span(variable), variable.text
    if name not in names and nearest(name, names):
        message = f"`{request.name}` has no {header.form.value} named `{name}`"
        scope.report(misspelt(span, name, message, names))
    else:
        message = f"cannot read `{request.name}.{name}`: {no_such_variable(header, name)}"
        scope.error(Code.UNKNOWN_NAME, variable, message)


def _type_of(request: LayerRequest, facts: LayerFacts, shape: Shape) -> Ty:
    if facts.is_text:
        return TEXT.shaped(shape)
    may_be_text = facts.unit is None and (request.variable or request.reading is Reading.BY_KEY)
    return UNKNOWN.shaped(shape) if may_be_text else Ty(Kind.NUMBER, shape, None)


def in_its_unit(scope: HandlerScope, value: Value, facts: LayerFacts) -> Value:
    if facts.is_text:
        return value
    if facts.unit is None:
        scope.record.is_blind = True
        return value
    unit, scale, _ = scope.ask(Queries.unit, facts.unit)
    read, value = value.expr, along(value, () if scale == 1 else (scale,), unit)
    if unit == PERCENT and isinstance(read, LayerRead | TableLookup):
        value.ty = value.ty._replace(percent_layers=frozenset([read.layer]))
    return value


def moving_location(
    scope: HandlerScope, layer: str, facts: LayerFacts, at: Located
) -> ir.Expr | None:
    return _setting(scope, layer, SOURCE_LOCATION, TEXT, at) if facts.moving else None


def _setting(scope: HandlerScope, layer: str, name: str, ty: Ty, at: Located) -> ir.Expr:
    """Reads a `source.` setting that the run works out."""
    key = scope.ask(Queries.external, layer) or ""
    stanza = ir.Entities(
        Type(Kind.ENTITY, species=frozenset([key])), at.start, at.end, Whom.SINGLETON
    )
    known = scope.ask(Queries.attribute, key, name)
    if known and not (known.ty.kind is Kind.UNKNOWN or known.ty.runtime == ty.runtime):
        message = f"`{name}` of `{layer}` must be {in_words(ty)}, but is {in_words(known.ty)}"
        return scope.error(Code.TYPE_MISMATCH, at, message).expr
    use = Use(key, name, Time.CURRENT, Via.META, scope.guard, at.start, at.end, None)
    scope.record.uses.append(use)
    return ir.Read(ty.runtime, at.start, at.end, stanza, name, Time.CURRENT, {})
