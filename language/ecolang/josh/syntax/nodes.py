"""The syntax of one handler.

Offsets here count from the start of the handler, not of the file, so a handler whose text has not
changed is neither parsed nor checked again when it moves. Nodes are shared between analyses and
never changed. They compare equal whatever their offsets.
"""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(slots=True)
class Node:
    start: int = field(compare=False)
    end: int = field(compare=False)


@dataclass(slots=True)
class Word(Node):
    """A name or an operator. For a quoted name, the text and span are inside the quotes."""

    text: str


@dataclass(slots=True)
class Number(Node):
    value: float
    unit: Word | None
    """A name, `%`, or quoted text such as `mm / year`."""


@dataclass(slots=True)
class Text(Node):
    """The span includes the quotes."""

    value: str


@dataclass(slots=True)
class Truth(Node):
    value: bool


@dataclass(slots=True)
class Name(Node):
    """A bare name: `current`, `prior`, `here`, `meta` and `all` too."""

    text: str


@dataclass(slots=True)
class Member(Node):
    """`target.a.b`, flat: the target is never itself a Member."""

    target: Expression
    names: tuple[Word, ...]


@dataclass(slots=True)
class Filter(Node):
    target: Expression
    condition: Expression


@dataclass(slots=True)
class Call(Node):
    function: Word
    arguments: tuple[Expression, ...]


@dataclass(slots=True)
class Group(Node):
    """Round brackets."""

    inner: Expression


@dataclass(slots=True)
class Negate(Node):
    operand: Expression


@dataclass(slots=True)
class Not(Node):
    operand: Expression


@dataclass(slots=True)
class Chain(Node):
    """Operators of one level, applied left to right. Flat, so that a long sum is not deep.

    Operators are spelt in ASCII: `|`; `and` `or` `xor`; comparisons; `+` `-`; `*` `/`; `^`.
    """

    operands: tuple[Expression, ...]
    operators: tuple[Word, ...]


@dataclass(slots=True)
class Near(Node):
    """`left ~= right with tolerance tolerance`."""

    left: Expression
    right: Expression
    tolerance: Expression


@dataclass(slots=True)
class Conditional(Node):
    """`a if c else b if d else e`, flat, with one more value than conditions."""

    values: tuple[Expression, ...]
    conditions: tuple[Expression, ...]


@dataclass(slots=True)
class Cast(Node):
    value: Expression
    unit: Word
    forced: bool


@dataclass(slots=True)
class Position(Node):
    latitude: Expression
    longitude: Expression


@dataclass(slots=True)
class Create(Node):
    count: Expression | None
    species: Word
    origin: Word | None


@dataclass(slots=True)
class CreateFrom(Node):
    """`create Tree from Inventory`, which makes an agent of each row of a table."""

    species: Word
    table: Word
    origin: Word | None


@dataclass(slots=True)
class Sample(Node):
    source: Expression
    count: Expression | None
    replace: bool


@dataclass(slots=True)
class Distribution(Node):
    family: str
    """A key of `builtins.distributions.DISTRIBUTIONS`, which gives the parameters' order."""
    parameters: tuple[Expression, ...]


@dataclass(slots=True)
class Map(Node):
    value: Expression
    from_low: Expression
    from_high: Expression
    to_low: Expression
    to_high: Expression
    method: Word | None
    argument: Expression | None


@dataclass(slots=True)
class Limit(Node):
    value: Expression
    low: Expression | None
    high: Expression | None


@dataclass(slots=True)
class Within(Node):
    """`subject within radius radial at prior`."""

    subject: Expression
    radius: Expression


@dataclass(slots=True)
class Setting(Node):
    """`config file.key else default`. The form `config.key` is a Member of the Name `config`."""

    file: Word
    key: Word
    default: Expression | None


@dataclass(slots=True)
class External(Node):
    """`external layer.variable at …`."""

    layer: Word
    variable: Word | None
    """A variable of a raster, a column of a table or a field of polygons."""
    when: str
    """`now`, `prior`, `index`, `year`, `time`, or `step` for a bare `at`, which may give a key."""
    at: Expression | None
    alias: Word | None = None
    """What is written in place of `year`, such as `years`."""


@dataclass(slots=True)
class AxisQuery(Node):
    """`first year of external layer.variable`, or another question about a time axis."""

    question: str
    """`first year`, `last year`, `first time`, `last time`, `length` or `unit`."""
    layer: Word
    variable: Word | None
    alias: Word | None = None
    """What is written in place of `year`."""


@dataclass(slots=True)
class Body(Node):
    """Statements in braces."""

    statements: tuple[Statement, ...]


@dataclass(slots=True)
class Const(Node):
    name: Word
    value: Expression


@dataclass(slots=True)
class Return(Node):
    value: Expression


@dataclass(slots=True)
class Assign(Node):
    """`a.b = value` in a body, which parses so that the checker can explain why it is wrong."""

    target: tuple[Word, ...]
    value: Expression


@dataclass(slots=True)
class If(Node):
    """`if`, then each `elif` or `else if`, flat."""

    conditions: tuple[Expression, ...]
    bodies: tuple[Body, ...]
    otherwise: Body | None


@dataclass(slots=True)
class Arm(Node):
    """`= value`, alone or after `:if(condition)`, `:elif(condition)` or `:else`, in any order."""

    modifier: Word | None
    condition: Expression | None
    value: Expression


@dataclass(slots=True)
class Handler(Node):
    head: tuple[Word, ...]
    """The dotted name, its event included."""
    arms: tuple[Arm, ...]
    """Empty if the handler has a syntax error."""


Expression = (
    Number | Text | Truth | Name | Member | Filter | Call | Group | Negate | Not | Chain | Near
    | Conditional | Cast | Position | Create | CreateFrom | Sample | Distribution | Map | Limit
    | Within | Setting | External | AxisQuery | Body
)  # fmt: skip
Statement = Const | Return | Assign | If
