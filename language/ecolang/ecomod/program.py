"""A checked EcoMod program: every name resolved, every type known, every conversion explicit."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum

from ecolang.braces.nodes import node
from ecolang.braces.steps import Step
from ecolang.core.source import Span

LEAST_INT, GREATEST_INT = -(2**31), 2**31 - 1


class Basic(StrEnum):
    INT = "int"
    FLOAT = "float"
    STRING = "string"
    BOOL = "bool"
    VOID = "void"
    OBJECT = "Object"
    """An object of any of several types."""
    ANY = "any"
    """Known only when it runs, as with a member whose type differs between object types."""


Literal = int | float | bool | str
DEFAULTS: dict["Type", Literal] = {
    Basic.INT: 0,
    Basic.FLOAT: 0.0,
    Basic.STRING: "",
    Basic.BOOL: False,
}


@dataclass(eq=False)
class Declared:
    name: str
    span: Span
    symbol: str


@dataclass(eq=False)
class Variable(Declared):
    type: "Type"


@dataclass(eq=False)
class Quality(Variable):
    initial: "Expression | None" = None


@dataclass(eq=False)
class Function(Declared):
    """An action, a private function, `main`, or the code of `onEntry` or `onExit`."""

    type: "Type"
    owner: "ObjectType | None"
    public: bool
    end: Span
    parameters: tuple[Variable, ...] = ()
    body: tuple[Step, ...] = ()


@dataclass(eq=False)
class Transition:
    span: Span
    condition: "Expression"
    target: "State"


@dataclass(eq=False)
class State(Declared):
    transitions: list[Transition] = field(default_factory=list)
    on_entry: Function | None = None
    on_exit: Function | None = None


@dataclass(eq=False)
class Machine(Variable):
    """It reads as a string: the name of its present state."""

    states: dict[str, State] = field(default_factory=dict)
    """The first is where it starts."""


@dataclass(eq=False)
class ObjectType(Declared):
    members: dict[str, Quality | Machine] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.name

    @property
    def qualities(self) -> list[Quality]:
        return [member for member in self.members.values() if isinstance(member, Quality)]

    @property
    def machines(self) -> list[Machine]:
        return [member for member in self.members.values() if isinstance(member, Machine)]


Type = Basic | ObjectType


def is_object(type: Type) -> bool:
    return type is Basic.OBJECT or isinstance(type, ObjectType)


@node
class Expression(Step):
    type: Type


@node
class Unresolved(Expression):
    """What an error leaves in the place of a value."""


@node
class Failed(Unresolved):
    """An assignment or a call with an error. It may have been meant to change anything."""


@node
class Constant(Expression):
    value: Literal


@node
class StateName(Constant):
    pass


@node
class Local(Expression):
    variable: Variable


@node
class This(Expression):
    """The object whose code is running."""


@node
class Field(Expression):
    """A quality or a machine of an object."""

    owner: Expression
    members: tuple[Variable, ...]
    """One for each type that the owner may be and that has this name."""


@node
class Element(Expression):
    """`Habitat[index]`."""

    index: Expression


@node
class Fresh(Expression):
    """A new object of this expression's type, outside the Habitat."""


@node
class Convert(Expression):
    """The operand as this expression's type. The run checks what could not be known."""

    operand: Expression


@node
class Test(Expression):
    """Whether a number is not zero."""

    operand: Expression


@node
class Not(Expression):
    operand: Expression


@node
class Negate(Expression):
    operand: Expression


@node
class Operation(Step):
    operator: str
    operand: Expression
    type: Type
    """Of the result so far."""


@node
class Fold(Expression):
    """Arithmetic, joining or comparison, from left to right."""

    first: Expression
    operations: tuple[Operation, ...]


@node
class Logic(Expression):
    operator: str
    operands: tuple[Expression, ...]


@node
class Current(Expression):
    """What the target of the enclosing assignment holds, as `+=` reads it."""


@node
class Assign(Expression):
    target: Local | Field | Element
    value: Expression
    gives_old: bool = False


@node
class Invoke(Expression):
    owner: Expression | None
    functions: tuple[Function, ...]
    """One for each type that the owner may be, among those that the caller may use."""
    arguments: tuple[Expression, ...]
    uniform: bool = True
    """If not, the types differ in this function, and the arguments are not converted yet."""


@node
class UpdateMachines(Expression):
    owner: Expression
    machines: tuple[Machine, ...]
    name: str | None
    """None for all of the owner's machines."""


class Operator(StrEnum):
    PRINT = "print"
    ADD = "add"
    ADD_COPY = "add_copy"
    REMOVE = "remove"
    SIZE = "size"
    NEXT = "next"


@node
class BuiltIn(Expression):
    operator: Operator
    arguments: tuple[Expression, ...] = ()


@node
class Return(Step):
    value: Expression | None


@dataclass
class Program:
    types: list[ObjectType]
    functions: list[Function]
    """Those outside any object, with `main`."""
    main: Function
    symbol_of: Callable[[str], str]
    """The id under which editors know a member, since some share one."""
