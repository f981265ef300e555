"""Makes a node of each rule in josh.lark. Keywords and symbols arrive as Words."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ecolang.josh.syntax import clauses, nodes
from ecolang.josh.syntax.nodes import Node, Word

Parts = list[Any]
BUILDERS: dict[str, Callable[[Parts], object]] = {}


@dataclass(slots=True)
class Quoted(Word):
    """A string as the parser holds it: the text is inside the quotes, the span includes them."""


@dataclass(slots=True)
class _Run(Node):
    """The parts of a rule that has no node of its own."""

    parts: Parts


def _builds(*rules: str) -> Callable[[Callable[[Parts], object]], Callable[[Parts], object]]:
    def register(build: Callable[[Parts], object]) -> Callable[[Parts], object]:
        BUILDERS.update(dict.fromkeys(rules, build))
        return build

    return register


def unquoted(word: Word) -> Word:
    return Word(word.start + 1, word.end - 1, word.text) if isinstance(word, Quoted) else word


def _span(parts: Parts) -> tuple[int, int]:
    return parts[0].start, parts[-1].end


def _operands(parts: Parts) -> Parts:
    return [part for part in parts if not isinstance(part, Word)]


def _plain(rule: str, node: Callable[..., Node]) -> None:
    """For a node whose fields are just the operands of its rule."""
    BUILDERS[rule] = lambda parts: node(*_span(parts), *_operands(parts))


_plain("not_", nodes.Not)
_plain("near", nodes.Near)
_plain("filter", nodes.Filter)
_plain("within", nodes.Within)
_plain("group", nodes.Group)
_plain("return_", nodes.Return)


@_builds("head", "range", "branch", "layer")
def _run(parts: Parts) -> Node:
    return _Run(*_span(parts), parts)


@_builds("opening")
def _opening(parts: Parts) -> Node:
    name = unquoted(parts[-1]) if len(parts) > 2 else None
    return clauses.Opening(*_span(parts), parts[0].text, parts[1], name)


@_builds("closing")
def _closing(parts: Parts) -> Node:
    return clauses.Closing(*_span(parts), parts[1])


@_builds("alias")
def _alias(parts: Parts) -> Node:
    return clauses.Alias(*_span(parts), unquoted(parts[1]))


@_builds("import_", "config_import")
def _load(parts: Parts) -> Node:
    return clauses.Load(*_span(parts), unquoted(parts[1]), parts[3] if len(parts) > 2 else None)


@_builds("phase")
def _phase(parts: Parts) -> Node:
    return clauses.Phase(*_span(parts), parts[2])


@_builds("handler")
def _handler(parts: Parts) -> Node:
    head = tuple(map(unquoted, parts[0].parts[::2]))
    return nodes.Handler(*_span(parts), head, tuple(parts[1:]))


@_builds("plain_arm")
def _plain_arm(parts: Parts) -> Node:
    return nodes.Arm(*_span(parts), None, None, parts[1])


@_builds("arm")
def _arm(parts: Parts) -> Node:
    modifier = parts[1]
    if parts[2].text == "if":
        modifier = Word(modifier.start, parts[2].end, "elif")
    return nodes.Arm(*_span(parts), modifier, parts[-4] if len(parts) > 4 else None, parts[-1])


@_builds("body")
def _body(parts: Parts) -> Node:
    return nodes.Body(*_span(parts), tuple(_operands(parts)))


@_builds("const")
def _const(parts: Parts) -> Node:
    return nodes.Const(*_span(parts), parts[1], parts[3])


@_builds("assign")
def _assign(parts: Parts) -> Node:
    return nodes.Assign(*_span(parts), tuple(parts[:-2:2]), parts[-1])


@_builds("if_")
def _if(parts: Parts) -> Node:
    pairs = _operands(parts[0].parts + parts[1:])
    otherwise = pairs.pop() if len(pairs) % 2 else None
    return nodes.If(*_span(parts), tuple(pairs[::2]), tuple(pairs[1::2]), otherwise)


@_builds("conditional")
def _conditional(parts: Parts) -> Node:
    return nodes.Conditional(*_span(parts), tuple(parts[::4]), tuple(parts[2::4]))


@_builds("position")
def _position(parts: Parts) -> Node:
    pair = _operands(parts)
    return nodes.Position(*_span(parts), *(pair if parts[1].text == "latitude" else pair[::-1]))


@_builds("chain")
def _chain(parts: Parts) -> Any:
    return nodes.Chain(*_span(parts), tuple(parts[::2]), tuple(parts[1::2]))


@_builds("power_chain")
def _power_chain(parts: Parts) -> object:
    """`-x ^ 2` is the negative of a square, as in mathematics."""
    signs = []
    while isinstance(parts[0], nodes.Negate):
        signs.append(parts[0].start)
        parts[0] = parts[0].operand
    power: Any = _chain(parts)
    for start in reversed(signs):
        power = nodes.Negate(start, power.end, power)
    return power


@_builds("cast_to")
def _cast(parts: Parts) -> Node:
    return nodes.Cast(*_span(parts), parts[0], unquoted(parts[2]), forced=False)


@_builds("force")
def _force(parts: Parts) -> Node:
    return nodes.Cast(*_span(parts), parts[1], unquoted(parts[3]), forced=True)


@_builds("negate")
def _negate(parts: Parts) -> Node:
    operand = parts[1]
    if isinstance(operand, nodes.Number):  # The sign is part of a number, as in the Java engine.
        return nodes.Number(*_span(parts), 0.0 - operand.value, operand.unit)
    return nodes.Negate(*_span(parts), operand)


@_builds("positive")
def _positive(parts: Parts) -> Node:
    return nodes.Number(*_span(parts), parts[1].value, parts[1].unit)


@_builds("member")
def _member(parts: Parts) -> Node:
    return nodes.Member(*_span(parts), parts[0], tuple(parts[2::2]))


@_builds("text")
def _text(parts: Parts) -> Node:
    return nodes.Text(*_span(parts), parts[0].text)


@_builds("truth")
def _truth(parts: Parts) -> Node:
    return nodes.Truth(*_span(parts), parts[0].text == "true")


@_builds("name")
def _name(parts: Parts) -> Node:
    return nodes.Name(*_span(parts), parts[0].text)


@_builds("call")
def _call(parts: Parts) -> Node:
    return nodes.Call(*_span(parts), parts[0], tuple(_operands(parts)))


@_builds("number")
def _number(parts: Parts) -> Node:
    unit = unquoted(parts[1]) if len(parts) > 1 else None
    return nodes.Number(*_span(parts), float(parts[0].text), unit)


@_builds("create")
def _create(parts: Parts) -> Node:
    count = None if isinstance(parts[1], Word) else parts[1]
    if isinstance(parts[-1], Quoted):
        return nodes.Create(*_span(parts), count, parts[-3], unquoted(parts[-1]))
    return nodes.Create(*_span(parts), count, parts[-1], None)


@_builds("create_from")
def _create_from(parts: Parts) -> Node:
    origin = unquoted(parts[-1]) if isinstance(parts[-1], Quoted) else None
    return nodes.CreateFrom(*_span(parts), parts[1], parts[3], origin)


@_builds("sample")
def _sample(parts: Parts) -> Node:
    if len(parts) == 2:
        return nodes.Sample(*_span(parts), parts[1], None, replace=True)
    replace = len(parts) == 4 or parts[4].text == "with"
    return nodes.Sample(*_span(parts), parts[3], parts[1], replace)


@_builds("distribution")
def _distribution(parts: Parts) -> Node:
    family = "discrete uniform" if parts[0].text == "discrete" else parts[0].text
    return nodes.Distribution(*_span(parts), family, tuple(_operands(parts)))


@_builds("map")
def _map(parts: Parts) -> Node:
    _, value, _, source, _, target, *rest = parts
    from_low, from_high, to_low, to_high = _operands(source.parts + target.parts)
    method = rest[0] if rest else None
    argument = rest[2] if len(rest) > 1 else None
    return nodes.Map(*_span(parts), value, from_low, from_high, to_low, to_high, method, argument)


@_builds("limit")
def _limit(parts: Parts) -> Node:
    low, high = (None if isinstance(part, Word) else part for part in (parts[4], parts[-2]))
    return nodes.Limit(*_span(parts), parts[1], low, high)


@_builds("setting")
def _setting(parts: Parts) -> Node:
    default = None if isinstance(parts[-1], Word) else parts[-1]
    path = parts[3:] if default is None else parts[3:-2]
    key = Word(*_span(path), "".join(word.text for word in path))
    return nodes.Setting(*_span(parts), parts[1], key, default)


def _layer_and_variable(layer: _Run) -> tuple[Word, Word | None]:
    return layer.parts[1], layer.parts[3] if len(layer.parts) > 2 else None


def _meaning(word: Word) -> tuple[str, Word | None]:
    """The keyword that a word stands for, and the word itself if it is an alias."""
    return (word.text, None) if word.text in ("prior", "index", "time", "year") else ("year", word)


@_builds("external")
def _external(parts: Parts) -> Node:
    names = _layer_and_variable(parts[0])
    if len(parts) == 1:
        return nodes.External(*_span(parts), *names, "now", None)
    when, alias = _meaning(parts[2]) if isinstance(parts[2], Word) else ("step", None)
    at = None if isinstance(parts[-1], Word) else parts[-1]
    return nodes.External(*_span(parts), *names, when, at, alias)


@_builds("axis_query")
def _axis_query(parts: Parts) -> Node:
    question, alias = parts[0].text, None
    if question in ("first", "last"):
        axis, alias = _meaning(parts[1])
        question += f" {axis}"
    return nodes.AxisQuery(*_span(parts), question, *_layer_and_variable(parts[-1]), alias)
