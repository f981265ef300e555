"""A checked TBSL program: every name resolved, with what each variable and value may hold."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from ecolang.braces.nodes import node
from ecolang.braces.steps import Step
from ecolang.core.source import Span


class Kind(StrEnum):
    NUMBER = "number"
    TEXT = "text"


@dataclass(eq=False)
class Named:
    name: str
    span: Span
    symbol: str


@dataclass(eq=False)
class Variable(Named):
    """A name for an object or a list. It stands for the same one all its life."""

    top_level: bool = False


@dataclass(eq=False)
class Origin(Variable):
    """A variable made by `Init` or `List`. To the checker, it is all that this line ever makes."""

    is_list: bool = False


@dataclass(eq=False)
class Function(Named):
    parameters: tuple[Variable, ...] = ()
    body: tuple[Step, ...] = ()


@node
class Use(Step):
    """A variable, at one place."""

    variable: Variable


@node
class Unresolved(Step):
    """What an error leaves in the place of a value."""


@node
class Constant(Step):
    value: float | str


@node
class Turn(Step):
    """The number of turns begun."""


@node
class Access(Step):
    owner: Use
    name: str
    name_span: Span


@node
class Read(Access):
    pass


@node
class Write(Access):
    value: Step


@node
class Negate(Step):
    operand: Step


@node
class Operation(Step):
    operator: str
    operand: Step


@node
class Fold(Step):
    """Arithmetic, joining or comparison, from left to right."""

    first: Step
    operations: tuple[Operation, ...]


@node
class Logic(Step):
    operator: str
    operands: tuple[Step, ...]


@node
class Create(Step):
    variable: Origin
    attributes: tuple[Write, ...]


@node
class Leave(Step):
    """The end of a block, where its variables go."""

    variables: list[Variable]


@node
class ChangeList(Step):
    method: str
    list: Use
    member: Use


@node
class Print(Step):
    value: Step
    """A Use prints an object or a list."""


@node
class Invoke(Step):
    function: Function
    arguments: tuple[Use, ...]


@node
class Relation(Step):
    name: str
    subjects: tuple[Use, ...]
    members: list[Variable]
    """What the body calls each subject: the object itself, or a member of the list."""
    body: tuple[Step, ...]


@node
class Advance(Step):
    count: Step


@dataclass
class Program:
    body: tuple[Step, ...]
    functions: list[Function]
    origins: Callable[[Variable], frozenset[Origin]]
    """Where whatever a variable stands for may have been made."""
    kinds: Callable[[Step], frozenset[Kind]]
    """What an expression may give."""
    symbol_of: Callable[[Access], str | None]
    """The id under which editors know an attribute."""
