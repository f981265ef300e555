"""EcoMod's own syntax nodes, and how its clauses become them."""

import re
from typing import Any, ClassVar

from lark import Token, v_args

from ecolang.braces.clauses import Builder, Dialect, extent, name_of, nodes_in, opened_by
from ecolang.braces.lexer import NAME, Lexicon
from ecolang.braces.nodes import Definition, Guarded, Heading, Name, Node, node
from ecolang.ecomod.vocabulary import RESERVED

_ESCAPE = re.compile(r'\\["\\nt]|""')
_ESCAPED = {'\\"': '"', '""': '"', "\\\\": "\\", "\\n": "\n", "\\t": "\t"}


@node
class System(Definition):
    holds: ClassVar[str] = "definition"


@node
class Object(Definition):
    holds: ClassVar[str] = "definition"


@node
class Section(Heading):
    is_title: ClassVar[bool] = True


@node
class Declarator(Node):
    name: Name
    value: Node | None


@node
class Declaration(Node):
    type: Name
    declarators: tuple[Declarator, ...]


@node
class States(Node):
    name: Name
    states: tuple[Name, ...]


@node
class Transitions(Definition):
    holds: ClassVar[str] = "transition"
    under_heading: ClassVar[bool] = True


@node
class Goto(Node):
    condition: Node
    target: Name


@node
class Hook(Definition):
    under_heading: ClassVar[bool] = True


@node
class Parameter(Node):
    type: Name
    name: Name


@node
class Function(Definition):
    type: Name
    """What it returns, or the word `Action`."""
    parameters: tuple[Parameter, ...]


@node
class Return(Node):
    value: Node | None


@node
class For(Guarded):
    first: tuple[Node, ...]
    update: tuple[Node, ...]


@node
class Assignment(Node):
    target: Node
    operator: Name
    value: Node


@node
class Increment(Node):
    target: Node
    operator: Name


@node
class Index(Node):
    owner: Node
    index: Node


@node
class Boolean(Node):
    value: bool


def _word(part: Token | Name) -> Name:
    return part if isinstance(part, Name) else name_of(part)


@v_args(inline=True)
class _Builder(Builder):
    def system(self, *parts: Any) -> Node:
        return System(*extent(parts), parts[1], opened_by(parts[2]))

    def object_type(self, *parts: Any) -> Node:
        return Object(*extent(parts), parts[1], opened_by(parts[2]))

    def section(self, *parts: Any) -> Node:
        return Section(*extent(parts), name_of(parts[0]))

    def type(self, word: Token) -> Node:
        return name_of(word)

    def declarator(self, *parts: Any) -> Node:
        return Declarator(*extent(parts), parts[0], parts[2] if len(parts) > 1 else None)

    def variables(self, *parts: Any) -> Node:
        return Declaration(*extent(parts), _word(parts[0]), parts[1::2])

    def declaration(self, *parts: Any) -> Node:
        return Declaration(*extent(parts), parts[0].type, parts[0].declarators)

    def states(self, *parts: Any) -> Node:
        return States(*extent(parts), parts[0], parts[2::2])

    def transitions(self, *parts: Any) -> Node:
        return Transitions(*extent(parts), parts[0], opened_by(parts[1]))

    def parameter(self, *parts: Any) -> Node:
        return Parameter(*extent(parts), _word(parts[0]), parts[1])

    def function(self, *parts: Any) -> Node:
        body = opened_by(parts[-1])
        return Function(*extent(parts), parts[1], body, _word(parts[0]), nodes_in(parts[2:]))

    def state_heading(self, *parts: Any) -> Node:
        return Heading(*extent(parts), parts[0])

    def goto(self, *parts: Any) -> Node:
        return Goto(*extent(parts), parts[1], parts[3])

    def hook(self, *parts: Any) -> Node:
        return Hook(*extent(parts), parts[0], opened_by(parts[-1]))

    def return_statement(self, *parts: Any) -> Node:
        return Return(*extent(parts), parts[1] if len(parts) == 3 else None)

    def for_loop(self, *parts: Any) -> Node:
        one, two = (index for index, part in enumerate(parts) if part == ";")
        condition = parts[one + 1] if two > one + 1 else None
        first, update = nodes_in(parts[:one]), nodes_in(parts[two:])
        return For(*extent(parts), condition, self.empty(parts[-1]), first, update)

    def assignment(self, target: Node, operator: Token, value: Node) -> Node:
        return Assignment(target.start, value.end, target, name_of(operator), value)

    def increment(self, *parts: Any) -> Node:
        target, operator = parts if isinstance(parts[0], Node) else parts[::-1]
        return Increment(*extent(parts), target, name_of(operator))

    def index(self, *parts: Any) -> Node:
        return Index(*extent(parts), parts[0], parts[2])

    def boolean(self, word: Token) -> Node:
        return Boolean(*extent([word]), word.value == "true")

    def _unescaped(self, text: str) -> str:
        return _ESCAPE.sub(lambda match: _ESCAPED[match[0]], text)


def is_main(item: Node) -> bool:
    return isinstance(item, Function) and item.name.text in ("main", "Main")


def _rank(item: Node) -> int | None:
    if isinstance(item, System) or is_main(item):
        return 0
    if isinstance(item, Object):
        return 1
    return 2 if isinstance(item, Function | Transitions | Section) else None


_SIGNS = "{ } ( ) [ ] ; : , . = += -= *= /= %= ++ -- + - * / % ! == != < <= > >= && ||"

DIALECT = Dialect(
    lexicon=Lexicon(
        keywords=RESERVED,
        signs=frozenset(_SIGNS.split()),
        foreign_signs={"&": "&&", "|": "||", "->": ".", "=<": "<=", "=>": ">=", "<>": "!="},
        comment=("//", ""),
        selector=".",
        escapes=True,
    ),
    grammar=(__file__, "ecomod.lark"),
    builder=_Builder(),
    rules={
        "definition": "a definition",
        "transition": "a state, a transition, `onEntry` or `onExit`",
        "statement": "a statement",
    },
    else_word="else",
    then_word=None,
    rank=_rank,
    value_words=("true", "false", "Habitat"),
    declaring_words=(),
    openers={NAME: "a type such as `int`", "if": "`if` or `while`"},
    mistaken={"and": "&&", "or": "||", "not": "!", "then": "goto", "==": "="},
    advice={
        "Action": "an action stands directly in an `Object`, as `Action Feed(int amount) { … }`",
        "goto": "a transition looks like `if age >= 16 goto adult;`, and belongs in `Transitions:`",
        "transition": "a transition looks like `if age >= 16 goto adult;`, and any other code"
        " goes in `onEntry { … }` or `onExit { … }`",
        "else": "`else` must come straight after the statement or block of an `if`",
        "for": "a `for` loop looks like `for (int i = 0; i < 10; i++) { … }`",
        "main": "write `void main() { … }`",
    },
    lacking={
        "new": ("EcoMod has no `new`", "`Object one = 0;` makes a fresh object"),
        "do": ("EcoMod has no `do`", "use `while (…) { … }`"),
        "switch": ("EcoMod has no `switch`", "use `if` and `else if`"),
        "class": ("EcoMod has no `class`", "write `Object`"),
        "^": ("EcoMod has no power operator", "multiply instead"),
        "?": ("EcoMod has no `? :` operator", "use `if` and `else`"),
        "[": ("EcoMod has no arrays but the `Habitat`", "keep the values in qualities of objects"),
        "(int)": ("EcoMod cannot turn a `float` into an `int`", "keep it in a `float`"),
        "(float)": ("EcoMod has no casts", "to make a `float` of an `int`, write `1.0 * x`"),
        **{
            word: (f"EcoMod has no `{word}`", "leave it out")
            for word in ("public", "private", "static", "final", "const")
        },
    },
)
