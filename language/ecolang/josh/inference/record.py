"""What checking a handler leaves behind. Offsets count from the start of the handler."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.facts import Role
from ecolang.josh.inference.values import UNKNOWN, Ty, Value, Via
from ecolang.josh.model.layers import LayerRequest
from ecolang.josh.program.dependencies import AttributeKey, Dependency, birth_of, dependencies_in
from ecolang.josh.program.expressions import Expr, Sample, Statement, Time
from ecolang.josh.program.layer_reads import When
from ecolang.josh.program.members import unpaired
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.program.walk import nodes_of
from ecolang.josh.syntax.nodes import Expression, Word
from ecolang.josh.units.algebra import PLAIN, Unit


class Guard(IntEnum):
    """What decides whether a piece of a handler runs."""

    NONE = 0
    CONDITION = 1
    CLOCK = 2  # A condition that reads the step or the year.


class Use(NamedTuple):
    """A read of an attribute."""

    entity: str
    attribute: str
    time: Time
    via: Via
    guard: Guard
    start: int
    end: int
    with_prior: tuple[int, int, str] | None
    """The edit that makes it read the value from before this event."""
    holder: tuple[str, str] | None = None

    @property
    def dependency(self) -> Dependency:
        target = AttributeKey(self.entity, self.attribute)
        return Dependency(target, self.time, self.via is Via.SELF)


class LayerUse(NamedTuple):
    """A read of a data file."""

    request: LayerRequest
    word: Word
    """The layer's name."""
    guard: Guard
    when: When | None = None
    """None if no time slice is read, or if only the run can tell which."""
    at: float | str | None = None


class Birth(NamedTuple):
    species: str
    origin: Word | None
    at_once: bool
    """It may well make agents the first time that its handler runs."""
    start: int
    end: int

    @property
    def lineage(self) -> tuple[str, str | None]:
        """The species and the origin, which pick the `init` handlers."""
        return self.species, self.origin.text if self.origin else None


class Mention(NamedTuple):
    start: int
    end: int
    symbol: str
    role: Role = Role.READ


class Sought(Enum):
    VALUE = "value"  # The first word of an expression; `among` is the constants in scope.
    MEMBER = "member"  # `among` is the species, and `prefix` the dotted start of the name.
    NEIGHBOUR = "neighbour"
    SPECIES = "species"
    ORIGIN = "origin"
    STATE = "state"
    UNIT = "unit"
    METHOD = "method"
    LAYER = "layer"
    VARIABLE = "variable"  # `among` is those of the file.
    SETTINGS_FILE = "settings file"
    SETTING = "setting"  # `prefix` is the file; `among` holds the name of a JSON config instead.


class Lookup(NamedTuple):
    start: int
    end: int
    sought: Sought
    among: tuple[str, ...] | frozenset[str] = ()
    prefix: str = ""


class Constant(NamedTuple):
    symbol: str
    name: Word
    ty: Ty
    value: Expression
    start: int
    end: int


class Converted(NamedTuple):
    """A conversion that the text does not ask for."""

    start: int
    end: int
    unit: Unit
    leftward: bool


class Percentage(NamedTuple):
    """A whole number that is read as that many percent, since it meets a layer in `percent`."""

    start: int
    end: int
    written: float
    layers: frozenset[str]


@dataclass(slots=True)
class Record:
    asked: dict[Hashable, object] = field(default_factory=dict)
    """All that the result depends on, besides the handler's text."""
    diagnostics: list[Diagnostic] = field(default_factory=list)
    """Placed in the file, so a record that has any is never used again."""

    statements: tuple[Statement, ...] = ()
    ty: Ty = UNKNOWN
    imposed: bool = False
    """The type was given to the handler, not found from it."""
    bare: bool = False
    constant: float | bool | str | None = None
    is_zero: bool = False
    """Every value that it gives is a known zero."""
    always_fires: bool = False
    has_effects: bool = False
    is_blind: bool = False
    """Something in it is unknown, because of a mistake or a file that is not at hand."""
    texts: tuple[Word, ...] | None = None
    replacements: list[tuple[int, int]] = field(default_factory=list)
    """Values that are only new agents."""

    uses: list[Use] = field(default_factory=list)
    births: list[Birth] = field(default_factory=list)
    layers: list[LayerUse] = field(default_factory=list)
    filled: list[tuple[str, str]] = field(default_factory=list)
    """The species and the attributes to which an inventory may give a first value."""
    state_tests: list[tuple[frozenset[str], Word]] = field(default_factory=list)
    states_read: list[str] = field(default_factory=list)
    """Entities whose `state` is read although no handler sets it."""
    conversions: list[Converted] = field(default_factory=list)
    percentages: list[Percentage] = field(default_factory=list)
    bare_units: list[int] = field(default_factory=list)
    """Where a unit's name starts that stands alone, for one of it."""
    prior_clocks: list[int] = field(default_factory=list)
    """Where a read of the clock ends that has `prior` before it, which changes nothing."""
    additions: list[Word] = field(default_factory=list)
    """The names, such as `pi`, that mean one of ecolsp's own constants."""

    mentions: list[Mention] = field(default_factory=list)
    lookups: list[Lookup] = field(default_factory=list)
    constants: list[Constant] = field(default_factory=list)
    types: dict[tuple[int, int], Ty] = field(default_factory=dict)
    values: dict[tuple[int, int], Value] = field(default_factory=dict)
    """The result of checking each expression, by its start and end."""
    wanted_units: dict[int, Unit] = field(default_factory=dict)
    """By the start of a unit that does not fit, the one that would."""
    # These are worked out when first asked for, and outlive keystrokes as the record does.
    _dependencies: tuple[Dependency, ...] | None = None
    _picks: tuple[Sample, ...] | None = None
    _unpaired: tuple[Expr, ...] | None = None
    _has_plain_numbers: bool | None = None

    @property
    def dependencies(self) -> tuple[Dependency, ...]:
        if self._dependencies is None:
            found = list(dependencies_in(self.statements))
            if self.is_blind or any(ty.kind is Kind.UNKNOWN for ty in self.types.values()):
                # An unknown value leaves gaps in the statements, which must not hide a cycle.
                found += (use.dependency for use in self.uses)
                found += (birth_of(birth.species) for birth in self.births)
            self._dependencies = tuple(dict.fromkeys(found))
        return self._dependencies

    @property
    def picks(self) -> tuple[Sample, ...]:
        """The places where a member is drawn from a collection, since one value is needed."""
        if self._picks is None:
            self._picks = tuple(
                node
                for node in nodes_of(self.statements)
                if isinstance(node, Sample) and node.is_implicit
                if node.source.type.shape is Shape.MANY
            )
        return self._picks

    @property
    def unpaired(self) -> tuple[Expr, ...]:
        """The places that pair collections whose members may differ."""
        if self._unpaired is None:
            self._unpaired = tuple(unpaired(self.statements))
        return self._unpaired

    @property
    def has_plain_numbers(self) -> bool:
        if self._has_plain_numbers is None:
            tys = (value.ty for value in self.values.values())
            self._has_plain_numbers = any(ty.kind is Kind.NUMBER and ty.unit == PLAIN for ty in tys)
        return self._has_plain_numbers

    def constant_named_at(self, start: int) -> Constant | None:
        """The `const` that the name which starts here stands for, if any."""
        named = {each.symbol for each in self.mentions if each.start == start}
        return next((each for each in self.constants if each.symbol in named), None)
