"""TBSL's own syntax nodes, and how its clauses become them."""

from itertools import pairwise
from typing import Any

from lark import v_args

from ecolang.braces.clauses import Builder, Dialect, extent, nodes_in, opened_by
from ecolang.braces.lexer import Lexicon
from ecolang.braces.nodes import Definition, Name, Node, node
from ecolang.tbsl.vocabulary import RESERVED


@node
class Pair(Node):
    name: Node
    value: Node
    joined: bool = True
    """False if the comma between it and the next pair was left out."""


@node
class Init(Node):
    name: Name
    pairs: tuple[Pair, ...]


@node
class ListDeclaration(Node):
    name: Name


@node
class Function(Definition):
    parameters: tuple[Name, ...]


@node
class Relation(Definition):
    subjects: tuple[Name, ...]


@node
class Turns(Node):
    count: Node | None


@v_args(inline=True)
class _Builder(Builder):
    def pair(self, *parts: Any) -> Node:
        return Pair(*extent(parts), parts[1], parts[3])

    def init(self, *parts: Any) -> Node:
        pairs = [
            Pair(part.start, part.end, part.name, part.value, not isinstance(following, Pair))
            for part, following in pairwise(parts)
            if isinstance(part, Pair)
        ]
        return Init(*extent(parts), parts[1], tuple(pairs))

    def list_declaration(self, *parts: Any) -> Node:
        return ListDeclaration(*extent(parts), parts[1])

    def function(self, *parts: Any) -> Node:
        return Function(*extent(parts), parts[1], opened_by(parts[-1]), nodes_in(parts[2:]))

    def relation(self, *parts: Any) -> Node:
        return Relation(*extent(parts), parts[1], opened_by(parts[-1]), nodes_in(parts[2:]))

    def turns(self, *parts: Any) -> Node:
        return Turns(*extent(parts), parts[1] if len(parts) == 3 else None)


_SIGNS = "{ } ( ) ; , . -> + - * / == != < <= > >= & |"
_SETTING = 'to set an attribute, write `Attribute(a, ("cost", 5));`'
_EACH_MEMBER = "name the list in a `Relation` to work on each of its members"

DIALECT = Dialect(
    lexicon=Lexicon(
        keywords=RESERVED,
        signs=frozenset(_SIGNS.split()),
        foreign_signs={"&&": "&", "||": "|", "→": "->", "=<": "<=", "=>": ">=", "<>": "!="},
        comment=("/*", "*/"),
        selector="->",
        escapes=False,
    ),
    grammar=(__file__, "tbsl.lark"),
    builder=_Builder(),
    rules={"statement": "a statement"},
    else_word="Else",
    then_word="then",
    rank=lambda item: 0 if isinstance(item, Definition) else None,
    value_words=("Turns",),
    declaring_words=("Init", "Func", "Relation"),
    openers={"If": "`If` or `While`"},
    mistaken={"=": "==", ".": "->", "->": ".", "and": "&", "or": "|", "AND": "&", "OR": "|"},
    advice={
        "Init": 'an object is made like this: `Init a (("cost", 5), ("status", "open"));`',
        "Attribute": _SETTING,
        "->": _SETTING,
        "Func": "a function looks like `Func Grow (a, b) { … }`",
        "Relation": "a relation looks like `Relation Feeds (a, b) { … }`",
        "Else": "`Else` must come straight after the statement or block of an `If`",
    },
    lacking={
        "!": ("TBSL has no `!`", "compare with `== 0` instead"),
        "%": ("TBSL has no remainder operator", "subtract in a `While` loop instead"),
        "^": ("TBSL has no power operator", "multiply instead"),
        "[": ("TBSL cannot pick one member of a list", _EACH_MEMBER),
        **dict.fromkeys(("For", "for"), ("TBSL has no `For`", f"use `While`, or {_EACH_MEMBER}")),
        **dict.fromkeys(
            ("Return", "return"),
            ("TBSL has no `return`", "a function changes the objects that it is given"),
        ),
    },
)
