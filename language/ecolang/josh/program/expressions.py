"""Checked expressions: names are resolved, and every conversion and autoboxing is explicit.

An expression gives one value of its `type` for each entity that runs the handler. `start` and
`end` count from the start of that handler. Nodes are shared between analyses and never changed.

Nodes marked *elementwise* take operands of any shape. ONE is broadcast. MANY with MANY goes pair by
pair where the sizes agree; where they do not, `sampling.general` values are drawn from each, and
the run says so. With VIRTUAL operands (never mixed with MANY) the result is VIRTUAL: operands of
shape ONE are worked out at once, and the rest anew at each draw. All other operands are ONE unless
it says otherwise.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from ecolang.josh.builtins.operations import Curve as Curve
from ecolang.josh.program.types import Type


@dataclass(slots=True, eq=False, repr=False)
class Expr:
    type: Type
    start: int
    end: int


@dataclass(slots=True, eq=False, repr=False)
class Literal(Expr):
    value: float | bool | str


@dataclass(slots=True, eq=False, repr=False)
class Local(Expr):
    """A constant, or the subject of a filter. Slots are unique within a handler."""

    slot: int


@dataclass(slots=True, eq=False, repr=False)
class Input(Expr):
    """In the formula of a conversion, the number being converted."""


@dataclass(slots=True, eq=False, repr=False)
class Convert(Expr):
    """Elementwise. The formula holds only Input, Literal and elementwise nodes."""

    value: Expr
    formula: Expr


class Whom(Enum):
    SELF = "self"
    HERE = "here"  # The patch of the cell. A patch says SELF.
    SINGLETON = "singleton"  # The running simulation, or the external stanza in `type.species`.
    PATCHES = "patches"  # MANY: every patch of `type.species` on the grid.


@dataclass(slots=True, eq=False, repr=False)
class Entities(Expr):
    whom: Whom


class Time(Enum):
    CURRENT = "current"  # Worked out for this event on demand.
    SO_FAR = "so far"  # The handler's own attribute, after the handlers before it.
    PRIOR = "prior"  # Before this event.
    STEP_START = "step start"  # As this step began. Values not yet set are left out.


@dataclass(slots=True, eq=False, repr=False)
class Read(Expr):
    """An attribute of ONE entity or of MANY. Collections of collections are flattened.

    Through MANY, an attribute that is VIRTUAL gives one draw for each entity.
    """

    of: Expr
    attribute: str
    time: Time
    conversions: dict[str, Expr]
    """Formulas by species, for those whose unit differs from that of the result."""


class Trait(Enum):
    X = "x"
    Y = "y"
    LOCATION = "location"  # The centre of the cell.
    CORNER = "corner"  # The position of the grid's north-west corner. Any entity may read it.
    WEIGHT = "count"  # How many an agent stands for. A reduction does not weigh it again.
    STEP_COUNT = "stepCount"
    YEAR = "year"
    TIME = "time"  # The date of the step, as text.
    PHASE = "phase"
    FOUNDER = "founder"  # A truth, read in an agent's `init`: it was made before the run began.


@dataclass(slots=True, eq=False, repr=False)
class Builtin(Expr):
    """What ONE entity or MANY have without a handler."""

    of: Expr
    trait: Trait


@dataclass(slots=True, eq=False, repr=False)
class Duration(Expr):
    """`evalDuration` of an attribute of ONE entity or MANY, in milliseconds."""

    of: Expr
    attribute: str


@dataclass(slots=True, eq=False, repr=False)
class Within(Expr):
    """MANY: the patches of `type.species` in reach. `Trees within …` is a Read of this."""

    radius: Expr
    in_cells: bool
    """Otherwise the radius is in the unit of `Grid.size`."""


@dataclass(slots=True, eq=False, repr=False)
class Unary(Expr):
    """Elementwise: `-`, `not`, and the changes of kind: `truth` (nonzero), `number` (of a truth)
    and `text` (of a number or a truth)."""

    operator: str
    operand: Expr


@dataclass(slots=True, eq=False, repr=False)
class Call(Expr):
    """Elementwise: a function of numbers, which `builtins.functions.ELEMENTWISE` defines."""

    function: str
    arguments: tuple[Expr, ...]


@dataclass(slots=True, eq=False, repr=False)
class Binary(Expr):
    """Elementwise. On numbers: `+ - * / ^ < <= > >=`. On any one kind but entities: `== !=`.
    On truths: `and or xor`; the first two skip their right side where a ONE left side settles
    them. On text: `join`. On positions: `distance`, in metres."""

    operator: str
    left: Expr
    right: Expr


@dataclass(slots=True, eq=False, repr=False)
class Combine(Expr):
    """MANY with MANY: `concat` keeps repeats; `union` and `without` are for entities."""

    operator: str
    left: Expr
    right: Expr


@dataclass(slots=True, eq=False, repr=False)
class Limit(Expr):
    """Elementwise. Where the bounds cross, the upper one wins."""

    value: Expr
    low: Expr | None
    high: Expr | None


@dataclass(slots=True, eq=False, repr=False)
class Map(Expr):
    """Elementwise."""

    value: Expr
    from_low: Expr
    from_high: Expr
    to_low: Expr
    to_high: Expr
    curve: Curve


@dataclass(slots=True, eq=False, repr=False)
class Point(Expr):
    latitude: Expr
    longitude: Expr


@dataclass(slots=True, eq=False, repr=False)
class Choose(Expr):
    """The value of the first condition that holds, else the last value. Only that one is worked
    out. The values have this node's shape. If a condition is MANY, this is elementwise."""

    conditions: tuple[Expr, ...]
    values: tuple[Expr, ...]


@dataclass(slots=True, eq=False, repr=False)
class Distribution(Expr):
    """VIRTUAL: one of `builtins.distributions.DISTRIBUTIONS`, with its parameters in that order."""

    family: str
    parameters: tuple[Expr, ...]


@dataclass(slots=True, eq=False, repr=False)
class DrawEach(Expr):
    """Elementwise, and always MANY: one draw for each member, with that member's own parameters."""

    family: str
    parameters: tuple[Expr, ...]


@dataclass(slots=True, eq=False, repr=False)
class Sample(Expr):
    """Draws from MANY or VIRTUAL: ONE value if `count` is None (missing, if there is none to
    draw), else MANY. Entities always come as MANY, with a count."""

    source: Expr
    count: Expr | None
    replace: bool
    is_implicit: bool = False
    """The text does not ask for this draw: one value is needed where the source stands."""


@dataclass(slots=True, eq=False, repr=False)
class Realize(Expr):
    """VIRTUAL as MANY: `sampling.general` draws, or as many as the MANY `like` has."""

    source: Expr
    like: Expr | None


@dataclass(slots=True, eq=False, repr=False)
class Box(Expr):
    """ONE as MANY with one member, or as VIRTUAL that always gives it."""

    value: Expr


@dataclass(slots=True, eq=False, repr=False)
class Reduce(Expr):
    """One of `builtins.functions.REDUCTIONS`, of MANY. Only `mode` may be of texts."""

    function: str
    source: Expr
    arguments: tuple[Expr, ...] = ()
    """What follows the collection, such as the share of a `quantile`."""


@dataclass(slots=True, eq=False, repr=False)
class Filter(Expr):
    """The members of MANY for which the condition holds.

    The condition reads the subject as the Local `slot`. It is ONE, or MANY of the subject's size;
    another size is a fault.
    """

    subject: Expr
    slot: int
    condition: Expr


@dataclass(slots=True, eq=False, repr=False)
class Create(Expr):
    """MANY new agents of the one species in `type.species`, in this cell."""

    count: Expr
    origin: str | None


@dataclass(slots=True, eq=False, repr=False)
class Debug(Expr):
    """Writes values of shape ONE or MANY. Gives the value if there is one, else 0."""

    values: tuple[Expr, ...]
    units: tuple[str, ...]


@dataclass(slots=True, eq=False, repr=False)
class Assert(Expr):
    """The value of an `assert.` handler: ONE truth. Of a MANY condition, all must hold."""

    condition: Expr
    units: dict[tuple[int, int], str]
    """That of the values compared, by the start and end of each comparison."""


@dataclass(slots=True, eq=False, repr=False)
class Block(Expr):
    """Statements, of which every path ends in a Return of this node's type."""

    statements: tuple[Statement, ...]


class Let(NamedTuple):
    slot: int
    value: Expr


class Return(NamedTuple):
    """Leaves the nearest Block, or else the handler."""

    value: Expr


class Branch(NamedTuple):
    """Runs the body of the first condition that holds. There may be one more body, for `else`."""

    conditions: tuple[Expr, ...]
    bodies: tuple[tuple[Statement, ...], ...]


Statement = Let | Return | Branch
