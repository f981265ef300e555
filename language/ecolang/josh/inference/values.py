"""What the checker knows of a value."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple, Protocol

from ecolang.core.diagnostics import Label
from ecolang.josh.program.expressions import Expr, Literal, Time
from ecolang.josh.program.types import Kind, Shape, Type
from ecolang.josh.syntax.nodes import Word
from ecolang.josh.units.algebra import PERCENT, PLAIN, Unit, is_plain, show, unit_label


class Located(Protocol):
    """Anything with offsets in the handler."""

    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


class Offsets(NamedTuple):
    start: int
    end: int


class Ty(NamedTuple):
    """A type with its unit."""

    kind: Kind
    shape: Shape = Shape.ONE
    unit: Unit | None = PLAIN
    """None where it cannot be known, and then it fits every other."""
    species: frozenset[str] = frozenset()
    seen_afar: bool = False
    percent_layers: frozenset[str] = frozenset()
    """The layers in `percent` whose value this still is, by their keys."""
    like_percent: bool = False
    """A plain number that the model treats as a percentage, as `limit x to [0%, 100%]` does.

    It is shown and warned of as one. It converts as a plain number, so its unit is not `%`.
    """

    @property
    def is_percentage(self) -> bool:
        return self.unit == PERCENT or (self.like_percent and self.unit == PLAIN)

    @property
    def shown_unit(self) -> str:
        """`%` for a percentage, whose 0.82 a person is to see as 82%."""
        return "%" if self.is_percentage else unit_label(self.unit)

    @property
    def runtime(self) -> Type:
        kind = Kind.NUMBER if self.kind is Kind.UNKNOWN else self.kind
        return Type(kind, self.shape, self.species, self.seen_afar)

    def shaped(self, shape: Shape) -> "Ty":
        return self if shape is self.shape else Ty(self.kind, shape, *self[2:])


UNKNOWN = Ty(Kind.UNKNOWN, unit=None)
NUMBER = Ty(Kind.NUMBER)
TRUTH = Ty(Kind.TRUTH)
TEXT = Ty(Kind.TEXT)


class Known(NamedTuple):
    """An attribute's type and, if it never changes, its value."""

    ty: Ty
    constant: float | bool | str | None = None


class Via(StrEnum):
    """How the entity whose attribute is read was reached."""

    SELF = "self"
    HERE = "here"
    META = "meta"
    OTHERS = "others"


@dataclass(slots=True)
class Value:
    """A checked expression, with what later messages and rules need to know of it."""

    expr: Expr
    ty: Ty
    origin: tuple[str, str] | Label | None = None
    """Where it got its unit: an entity's attribute, or a place."""
    unit_word: Word | None = None
    bare: bool = False
    """A number written with no unit."""
    lenient: bool = False
    """A plain number may meet it without a warning."""
    fresh: bool = False
    """Only agents that were just created."""
    holder: tuple[str, str] | None = None
    """The entity and the attribute whose agents these are, all of them."""
    time: Time = Time.CURRENT
    """For entities, when their attributes are read."""
    via: Via = Via.OTHERS
    texts: tuple[Word, ...] | None = None
    """For text, all that it can be, apart from an entity's own state. None if that is unknown."""
    state_of: frozenset[str] = frozenset()

    @property
    def number(self) -> float | None:
        """Its value, if that is a number known before the run."""
        expr = self.expr
        return expr.value if type(expr) is Literal and type(expr.value) is float else None

    @property
    def unknown(self) -> bool:
        return self.ty.kind is Kind.UNKNOWN


def literal(value: float | bool | str, ty: Ty, at: Located) -> Value:
    return Value(Literal(ty.runtime, at.start, at.end, value), ty)


def unknown(at: Located) -> Value:
    return literal(float("nan"), UNKNOWN, at)


def species_name(key: str) -> str:
    return key.rpartition(" ")[2]


def _species(ty: Ty) -> str:
    return " or ".join(sorted(map(species_name, ty.species)))


def in_words(ty: Ty) -> str:
    """For a message: `a number in m`, `a collection of Tree`."""
    unit = "" if ty.unit is None or is_plain(ty.unit) else f" in {show(ty.unit)}"
    several = ty.shape is not Shape.ONE
    match ty.kind:
        case Kind.NUMBER:
            return f"numbers{unit}" if several else f"a number{unit}"
        case Kind.TRUTH:
            return "true-or-false values" if several else "true or false"
        case Kind.ENTITY:
            return f"a collection of {_species(ty)}" if several else f"one {_species(ty)}"
        case Kind.POSITION:
            return "positions" if several else "a position"
        case Kind.TEXT:
            return "text"
        case Kind.UNKNOWN:
            return "unknown"


@lru_cache(maxsize=1024)
def describe(ty: Ty) -> str:
    """For a hover: `number in m`, `collection of Tree`."""
    unit = " in an unknown unit" if ty.unit is None else f" in {show(ty.unit)}" if ty.unit else ""
    unit = " in %" if ty.is_percentage else unit
    if ty.percent_layers:
        unit += ", from a layer of 0 to 100"
    one, several = {
        Kind.NUMBER: (f"number{unit}", f"numbers{unit}"),
        Kind.TRUTH: ("true or false", "true-or-false values"),
        Kind.TEXT: ("text", "texts"),
        Kind.POSITION: ("position", "positions"),
        Kind.ENTITY: (_species(ty), _species(ty)),
        Kind.UNKNOWN: ("unknown", "unknown values"),
    }[ty.kind]
    if ty.shape is Shape.ONE:
        return one
    return f"{'collection' if ty.shape is Shape.MANY else 'distribution'} of {several}"


def are_percentages(values: Sequence[Value]) -> bool:
    """Whether some are percentages, and the others only written numbers."""
    named = [value for value in values if not value.bare]
    return bool(named) and all(value.ty.is_percentage for value in named)
