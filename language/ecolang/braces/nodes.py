"""The syntax that the languages share. Nodes are never changed, and compare by identity."""

from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False)
def node(cls: type[T]) -> type[T]:
    return dataclass(slots=True, eq=False, repr=False)(cls)


@node
class Node:
    start: int
    end: int


@node
class Name(Node):
    """A word or an operator. The text is empty where the parser supplied a missing name."""

    text: str


@node
class Quoted(Name):
    """A string. Its text is its value, and its span includes the quotes."""


@node
class Number(Node):
    text: str


@node
class Missing(Node):
    """Where a value should have been."""


@node
class Group(Node):
    inner: Node


@node
class Unary(Node):
    operator: str
    operand: Node


@node
class Chain(Node):
    """Operators that bind equally, held flat so that a long sum is not a deep tree."""

    operands: tuple[Node, ...]
    operators: tuple[Name, ...]


@node
class Member(Node):
    owner: Node
    name: Name


@node
class Call(Node):
    callee: Node
    arguments: tuple[Node, ...]


@node
class Empty(Node):
    """A lone `;`."""


@node
class Evaluate(Node):
    expression: Node


@node
class Heading(Node):
    """A word and a colon. What follows is indented under it."""

    is_title: ClassVar[bool] = False
    """Whether it always has its line to itself."""
    name: Name


@node
class Block(Node):
    """Items in braces. The grammar reads only the `{`; the parser fills in the rest."""

    items: tuple[Node, ...]


@node
class Definition(Node):
    """A head that ends in `{`, and the block that this opens."""

    holds: ClassVar[str] = "statement"
    """The grammar's rule for the items of the block."""
    under_heading: ClassVar[bool] = False
    name: Name
    body: Block


@node
class Guarded(Node):
    """A head, and the one statement that it governs."""

    condition: Node | None
    body: Node


@node
class Branch(Guarded):
    pass


@node
class While(Guarded):
    pass


@node
class If(Node):
    branches: tuple[Branch, ...]
    otherwise: Node | None


@node
class Broken(Node):
    """A clause that could not be read, with the block that it seems to open."""

    words: tuple[Name, ...]
    body: Block | None


def ungrouped(expression: Node) -> Node:
    while isinstance(expression, Group):
        expression = expression.inner
    return expression


def moved(value: Any, distance: int) -> Any:
    """A copy of a node, or of a field of one, that lies `distance` further on in the text."""
    kind = type(value)
    if kind is Name:
        return Name(value.start + distance, value.end + distance, value.text)
    if kind is tuple:
        return tuple([moved(item, distance) for item in value])
    if not isinstance(value, Node):
        return value
    fields = [moved(getattr(value, name), distance) for name in kind.__match_args__[2:]]
    return kind(value.start + distance, value.end + distance, *fields)
