"""Dotted names: what their first word means, and what each further word reads."""

from collections.abc import Sequence

from ecolang.josh.builtins.functions import CONSTANTS
from ecolang.josh.inference import unknown_names
from ecolang.josh.inference.coercion import rebuilt
from ecolang.josh.inference.inputs import config_value
from ecolang.josh.inference.layers import read_layer
from ecolang.josh.inference.members import entities, member, own_self, patch_here, simulation
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Sought
from ecolang.josh.inference.scope import HandlerScope, Subject
from ecolang.josh.inference.values import NUMBER, Offsets, Ty, Value, literal, unknown
from ecolang.josh.model.declarations import entity_symbol, unit_symbol
from ecolang.josh.model.summary import dotted
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.expressions import Time, Whom
from ecolang.josh.program.layer_reads import When
from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.nodes import Word
from ecolang.josh.units.known import known_name

Resolved = tuple[Value, int]
"""A value, and how many words it took."""


def check_name(scope: HandlerScope, node: nodes.Name) -> Value:
    return _path(scope, dotted(node))


def check_member(scope: HandlerScope, node: nodes.Member) -> Value:
    if isinstance(node.target, nodes.Name):
        return _path(scope, dotted(node))
    return _follow(scope, scope.check(node.target), node.names, node.start)


def _path(scope: HandlerScope, words: Sequence[Word]) -> Value:
    value, taken = _neighbour(scope, words) or _subject(scope, words) or _root(scope, words)
    return _follow(scope, value, words[taken:], words[0].start)


def _follow(scope: HandlerScope, value: Value, words: Sequence[Word], start: int) -> Value:
    while words:
        if value.unknown:
            return unknown(Offsets(start, words[-1].end))
        found = member(scope, value, words, start)
        if found is None:
            return unknown_names.no_member(scope, value, words, start)
        value, words = found[0], words[found[1] :]
    return value


def _root(scope: HandlerScope, words: Sequence[Word]) -> Resolved:
    first = words[0]
    scope.look_up(first, Sought.VALUE, scope.constant_names())
    if binding := scope.binding(first.text):
        binding.used = True
        scope.mention(first, binding.symbol)
        return _read_at(binding.value, first), 1
    if scope.entity is None:
        if first.text == "current":
            return Value(ir.Input(NUMBER.runtime, first.start, first.end), NUMBER), 1
        return _constant(scope, first) or unknown_names.not_in_formula(scope, first), len(words)
    found = (
        _keyword(scope, words)
        or member(scope, own_self(scope, Offsets(first.start, first.start)), words, first.start)
        or _global(scope, words)
    )
    return found or (unknown_names.no_name(scope, words), len(words))


def _read_at(value: Value, at: Offsets | Word) -> Value:
    expr = value.expr
    if isinstance(expr, ir.Local):
        expr = ir.Local(expr.type, at.start, at.end, expr.slot)
    elif isinstance(expr, ir.Literal):
        expr = ir.Literal(expr.type, at.start, at.end, expr.value)
    return rebuilt(value, expr, value.ty)


def _keyword(scope: HandlerScope, words: Sequence[Word]) -> Resolved | None:
    first = words[0]
    match first.text:
        case "current":
            return own_self(scope, first), 1
        case "prior":
            return own_self(scope, first, Time.PRIOR), 1
        case "here":
            return patch_here(scope, first, Time.CURRENT), 1
        case "meta":
            return simulation(scope, first, Time.CURRENT), 1
        case "config" if len(words) > 1:
            return config_value(scope, None, words), len(words)
    return None


def _global(scope: HandlerScope, words: Sequence[Word]) -> Resolved | None:
    """What a word means when no attribute has its name."""
    first, name = words[0], words[0].text
    if len(words) > 1 and scope.ask(Queries.is_config, name):
        return config_value(scope, name, words), len(words)
    if scope.ask(Queries.external, name):
        return read_layer(scope, first, first, When.NOW, None, Shape.MANY), 1
    if name == "all":
        patches = scope.ask(Queries.entities, EntityKind.PATCH)
        return entities(Whom.PATCHES, patches, first) if patches else unknown(first), 1
    if scope.kind is EntityKind.SIMULATION and scope.ask(Queries.kind_of, name) is EntityKind.PATCH:
        scope.mention(first, entity_symbol(name))
        return entities(Whom.PATCHES, frozenset([name]), first), 1
    if constant := _constant(scope, first):
        return constant, 1
    if len(words) == 1 and _is_unit(scope, name.rstrip("²³")):
        unit, scale, _ = scope.ask(Queries.unit, name)
        scope.mention(first, unit_symbol(name.rstrip("²³")))
        scope.record.bare_units.append(first.start)
        return literal(scale, Ty(Kind.NUMBER, unit=unit), first), 1
    return None


def _constant(scope: HandlerScope, word: Word) -> Value | None:
    """The value of a name such as `pi`, unless the model has a unit of that name."""
    if word.text not in CONSTANTS or scope.ask(Queries.is_declared_unit, word.text):
        return None
    scope.record.additions.append(word)
    return literal(CONSTANTS[word.text].value, NUMBER, word)


def _is_unit(scope: HandlerScope, name: str) -> bool:
    return scope.ask(Queries.is_unit_name, name) or (scope.scaling and bool(known_name(name)))


def _neighbour(scope: HandlerScope, words: Sequence[Word]) -> Resolved | None:
    """The start of `X within r`, where X is a patch type or an attribute of patches."""
    if scope.neighbours is None or scope.neighbours[0] != words[0].start:
        return None
    patches, skipped = scope.neighbours[1], _qualifiers(words)
    first = words[skipped]
    scope.look_up(first, Sought.NEIGHBOUR)
    if first.text == "here":
        return patches, skipped + 1
    if patches.unknown:
        return patches, len(words)
    if found := member(scope, patches, words[skipped:], words[0].start):
        return found[0], skipped + found[1]
    if first.text in patches.ty.species and isinstance(near := patches.expr, ir.Within):
        scope.mention(first, entity_symbol(first.text))
        ty = patches.ty._replace(species=frozenset([first.text]))
        expr = ir.Within(ty.runtime, near.start, near.end, near.radius, near.in_cells)
        return rebuilt(patches, expr, ty), skipped + 1
    return unknown_names.no_neighbour(scope, patches, words[skipped:]), len(words)


def _qualifiers(words: Sequence[Word], among: Sequence[str] = ("current", "prior", "here")) -> int:
    """How many leading words only say when or where."""
    count = 0
    while count < len(words) - 1 and words[count].text in among:
        count += 1
    return count


def _subject(scope: HandlerScope, words: Sequence[Word]) -> Resolved | None:
    """Inside a filter, a name for what is being filtered stands for just that."""
    for subject in reversed(scope.subjects):
        if found := _by_path(scope, subject, words) or _by_species(scope, subject, words):
            scope.look_up(words[0], Sought.VALUE, scope.constant_names())
            return found
    return None


def _by_path(scope: HandlerScope, subject: Subject, words: Sequence[Word]) -> Resolved | None:
    among = ("current", "prior", *(["here"] if scope.kind is EntityKind.PATCH else []))
    ours, theirs = _qualifiers(words, among), _qualifiers(subject.words, among)
    path = subject.words[theirs:]
    taken = ours + len(path)
    if not path or list(words[ours:taken]) != list(path):
        return None
    is_prior = any(word.text == "prior" for word in words[:ours])
    is_same = subject.whole and is_prior == any(w.text == "prior" for w in subject.words[:theirs])
    if scope.reducing and not is_same:  # `mean(Trees.height)` is of all the trees.
        return None
    starts = {old.start: new.start for old, new in zip(path, words[ours:], strict=False)}
    ends = {old.end: new.end for old, new in zip(path, words[ours:], strict=False)}
    for start, end, symbol, _ in subject.mentions:
        if start in starts and end in ends:
            scope.mention(Offsets(starts[start], ends[end]), symbol)
    value = _read_at(subject.value, Offsets(words[0].start, words[taken - 1].end))
    value.time = Time.PRIOR if is_prior else Time.CURRENT
    return value, taken


def _by_species(scope: HandlerScope, subject: Subject, words: Sequence[Word]) -> Resolved | None:
    skipped = _qualifiers(words)
    word = words[skipped]
    if word.text not in subject.value.ty.species or scope.binding(word.text):
        return None
    scope.mention(word, entity_symbol(word.text))
    value = _read_at(subject.value, Offsets(words[0].start, word.end))
    if skipped:
        value.time = Time.PRIOR if words[0].text == "prior" else Time.CURRENT
    return value, skipped + 1
