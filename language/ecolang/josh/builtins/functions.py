"""The table of built-in functions and constants."""

import math
from enum import Enum, auto
from typing import NamedTuple

from ecolang.josh.builtins import operations
from ecolang.josh.builtins.operations import TOLERANCE, DomainCheck, Operation


class Rule(Enum):
    """The types and units that a function takes and gives. The checker has one method for each."""

    SAME_UNIT = auto()  # Numbers convert to one unit, as in a sum, and the result is in that.
    ROUNDING = auto()  # As SAME_UNIT, but the result depends on the unit that is used.
    LOGARITHM = auto()  # A number in any unit gives a plain number.
    EXPONENT = auto()  # A plain number gives a plain number.
    ROOT = auto()  # The powers of the unit are halved.
    ANGLE = auto()  # Radians, or `degrees`, give a plain number.
    DIFFERENCE = auto()  # Two numbers, as in SAME_UNIT, or two positions, which give metres.
    COUNT = auto()  # A collection of anything gives a plain number.
    SUMMARY = auto()  # A collection of numbers gives one, in their unit. Further values are shares.
    MEMBER = auto()  # A collection of numbers, truths or texts gives one of them.
    DEBUG = auto()  # Anything.


class Function(NamedTuple):
    name: str
    parameters: tuple[str, ...]
    rule: Rule
    help: str
    operation: Operation | None = None
    """The definition of an elementwise function, which becomes a `Call`."""
    checks: tuple[DomainCheck, ...] = ()
    """For a reduction, the checks of the arguments that follow the collection."""
    variadic: bool = False
    """Whether the last parameter may be repeated."""
    addition: bool = False
    """Whether it is ecolsp's own: neither the specification nor the Java engine has it."""

    @property
    def label(self) -> str:
        return f"{self.name}({', '.join(self.parameters)})"

    @property
    def is_reduction(self) -> bool:
        """Whether it makes one value of a collection, and so becomes a `Reduce`."""
        return self.rule in (Rule.COUNT, Rule.SUMMARY, Rule.MEMBER)

    def accepts(self, count: int) -> bool:
        """Whether it can be called with so many arguments."""
        if self.rule is Rule.DEBUG:
            return True
        return count >= len(self.parameters) if self.variadic else count == len(self.parameters)


class Constant(NamedTuple):
    """A named number. All of them are additions."""

    value: float
    help: str


_ABOVE_ZERO = DomainCheck(
    lambda xp, number: number <= 0, "cannot take the logarithm of {0}, which is not above zero"
)
_NOT_NEGATIVE = DomainCheck(
    lambda xp, number: number < -TOLERANCE, "cannot take the square root of {0}, which is negative"
)
_DIVISOR = DomainCheck(lambda xp, _, divisor: divisor == 0, "division by zero: mod({0}, {1})")
_SHARE = DomainCheck(
    lambda xp, share: (share < -TOLERANCE) | (share > 1 + TOLERANCE),
    "the share of a quantile must be from 0 to 1 (0% to 100%), but is {0}",
)
_VALUE, _VALUES, _ANGLE, _PAIR = ("value",), ("values",), ("angle",), ("first", "second")
_IN_RADIANS = "A plain number is in radians; `degrees` are converted."

FUNCTIONS = (
    Function(
        "abs", _VALUE, Rule.SAME_UNIT, "The value without its sign, in the same unit.",
        Operation(lambda xp, number: xp.abs(number)),
    ),
    Function(
        "round", _VALUE, Rule.ROUNDING, "The nearest whole number. Halves go away from zero.",
        Operation(operations.nearest_whole),
    ),
    Function(
        "ceil", _VALUE, Rule.ROUNDING, "The value rounded up to a whole number.",
        Operation(operations.ceil),
    ),
    Function(
        "floor", _VALUE, Rule.ROUNDING, "The value rounded down to a whole number.",
        Operation(operations.floor),
    ),
    Function(
        "ln", _VALUE, Rule.LOGARITHM, "The natural logarithm, as a plain number.",
        Operation(lambda xp, number: xp.log(number), (_ABOVE_ZERO,)),
    ),
    Function(
        "log10", _VALUE, Rule.LOGARITHM, "The logarithm to base 10, as a plain number.",
        Operation(lambda xp, number: xp.log10(number), (_ABOVE_ZERO,)),
    ),
    Function(
        "exp", ("power",), Rule.EXPONENT, "The number e to a power, which must be a plain number.",
        Operation(lambda xp, power: xp.exp(power)), addition=True,
    ),
    Function(
        "sqrt", _VALUE, Rule.ROOT, "The square root. That of an area is a length.",
        Operation(lambda xp, number: xp.sqrt(xp.maximum(number, 0.0)), (_NOT_NEGATIVE,)),
        addition=True,
    ),
    Function(
        "sin", _ANGLE, Rule.ANGLE, f"The sine. {_IN_RADIANS}",
        Operation(lambda xp, angle: xp.sin(angle)), addition=True,
    ),
    Function(
        "cos", _ANGLE, Rule.ANGLE, f"The cosine. {_IN_RADIANS}",
        Operation(lambda xp, angle: xp.cos(angle)), addition=True,
    ),
    Function(
        "tan", _ANGLE, Rule.ANGLE, f"The tangent. {_IN_RADIANS}",
        Operation(lambda xp, angle: xp.tan(angle)), addition=True,
    ),
    Function(
        "mod", ("value", "divisor"), Rule.SAME_UNIT,
        "What is left after dividing. It takes the sign of the divisor.",
        Operation(operations.remainder, (_DIVISOR,)), addition=True,
    ),
    Function("difference", _PAIR, Rule.DIFFERENCE, "How far apart two values or locations are."),
    Function(
        "count", ("collection",), Rule.COUNT,
        "How many members there are. Of a condition, for how many it is true.",
    ),
    Function("sum", _VALUES, Rule.SUMMARY, "The total, or 0 if there are no values."),
    Function("mean", _VALUES, Rule.SUMMARY, "The average. It is missing if there are no values."),
    Function(
        "std", _VALUES, Rule.SUMMARY, "The sample standard deviation, which divides by n − 1."
    ),
    Function("min", _VALUES, Rule.SUMMARY, "The least value. It is missing if there are none."),
    Function(
        "min", _PAIR, Rule.SAME_UNIT, "The least of two or more values, member by member.",
        Operation(operations.least), variadic=True, addition=True,
    ),
    Function("max", _VALUES, Rule.SUMMARY, "The greatest value. It is missing if there are none."),
    Function(
        "max", _PAIR, Rule.SAME_UNIT, "The greatest of two or more values, member by member.",
        Operation(operations.greatest), variadic=True, addition=True,
    ),
    Function(
        "median", _VALUES, Rule.SUMMARY, "The middle value. It is missing if there are none.",
        addition=True,
    ),
    Function(
        "quantile", ("values", "share"), Rule.SUMMARY,
        "The value below which that share lies. It is linear between members, as in R and NumPy.",
        checks=(_SHARE,), addition=True,
    ),
    Function(
        "mode", _VALUES, Rule.MEMBER,
        "The commonest number or text. Of those that are equally common, the least.",
        addition=True,
    ),
    Function(
        "debug", _VALUE, Rule.DEBUG,
        "Writes any number of values to the debug output. Given one, returns it.", variadic=True,
    ),
)  # fmt: skip
"""A name may have two entries, which the number of arguments tells apart."""

FUNCTION_NAMES = tuple(dict.fromkeys(function.name for function in FUNCTIONS))
ELEMENTWISE = {function.name: function.operation for function in FUNCTIONS if function.operation}
"""What each `Call` computes."""
REDUCTIONS = {function.name: function for function in FUNCTIONS if function.is_reduction}
CONSTANTS = {"pi": Constant(math.pi, "The ratio of a circle's circumference to its diameter.")}


def function_for(name: str, count: int) -> Function | None:
    """The function of that name which takes `count` arguments."""
    return next((each for each in FUNCTIONS if each.name == name and each.accepts(count)), None)


def is_reduction(name: str, count: int) -> bool:
    """Whether a call of `name` with `count` arguments makes one value of a collection."""
    return name in REDUCTIONS and REDUCTIONS[name].accepts(count)
