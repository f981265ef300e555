"""The table of distributions. The engine has a kernel for each, which does the drawing."""

from enum import Enum, auto
from typing import NamedTuple

from ecolang.josh.builtins.operations import TOLERANCE, DomainCheck
from ecolang.josh.builtins.primitives import Operand, Primitives

MOST_EVENTS = 1e18
"""The largest count that a 64-bit integer holds with room to spare."""


class Role(Enum):
    """What a parameter measures, which decides its unit and that of the draws."""

    LEVEL = auto()  # A value like those drawn: a bound or a mean. The draws are in its unit.
    SPREAD = auto()  # A distance between values drawn. It converts to their unit.
    COUNT = auto()  # A plain number.
    SHARE = auto()  # A plain number from 0 to 1, as the draws are if all parameters are shares.


class Parameter(NamedTuple):
    word: str
    """The keyword that names it: `mean` in `mean of 3`, or `from` and `to`."""
    placeholder: str
    role: Role


class Family(NamedTuple):
    name: str
    parameters: tuple[Parameter, ...]
    help: str
    checks: tuple[DomainCheck, ...] = ()
    addition: bool = False
    """Whether it is ecolsp's own: neither the specification nor the Java engine has it."""

    @property
    def has_bounds(self) -> bool:
        """Whether it is written `from low to high`, where the others name their parameters."""
        return self.parameters == _BOUNDS

    @property
    def is_discrete(self) -> bool:
        """Whether it gives whole numbers, so that two draws may well be the same."""
        return self.name in ("discrete uniform", "binomial", "poisson")

    @property
    def label(self) -> str:
        """The form as it is written, such as `poisson with mean of average`."""
        if self.has_bounds:
            return f"{self.name} from low to high"
        named = (f"{each.word} of {each.placeholder}" for each in self.parameters)
        return f"{self.name} with {' '.join(named)}"


def whole_range(xp: Primitives, first: Operand, second: Operand) -> tuple[Operand, Operand]:
    """The least and the greatest whole number between two bounds, given in either order."""
    low, high = xp.minimum(first, second), xp.maximum(first, second)
    return xp.ceil(low - 1e-9), xp.floor(high + 1e-9)


def _has_no_whole_number(xp: Primitives, first: Operand, second: Operand) -> Operand:
    low, high = whole_range(xp, first, second)
    return low > high


def _mean_check(family: str) -> DomainCheck:
    return DomainCheck(
        lambda xp, mean, *_: mean < -TOLERANCE,
        f"{family} distribution cannot have a negative mean, but is given {{0}}",
    )


def _spread_check(family: str) -> DomainCheck:
    return DomainCheck(
        lambda xp, _, std: std < 0, f"{family} distribution cannot have a std of {{1}}"
    )


def _never_negative(family: str) -> tuple[DomainCheck, ...]:
    """The checks of a family whose values are 0 or more, so that a mean of 0 leaves no spread."""
    spread_round_zero = DomainCheck(
        lambda xp, mean, std: (mean <= 0) & (std > 0),
        f"{family} distribution has no negative values, so with a mean of {{0}} "
        "it cannot have a std of {1}",
    )
    return _mean_check(family), _spread_check(family), spread_round_zero


_BOUNDS = (Parameter("from", "low", Role.LEVEL), Parameter("to", "high", Role.LEVEL))
_MEAN = Parameter("mean", "average", Role.LEVEL)
_MOMENTS = (_MEAN, Parameter("std", "spread", Role.SPREAD))
_OF_THE_DRAWS = "The mean and deviation are those of the values drawn"

_FAMILIES = (
    Family(
        "uniform", _BOUNDS, "A distribution in which every value between two bounds is as likely."
    ),
    Family(
        "discrete uniform",
        _BOUNDS,
        "Whole numbers that are all as likely, both bounds included.",
        (DomainCheck(_has_no_whole_number, "there is no whole number from {0} to {1}"),),
    ),
    Family(
        "normal",
        _MOMENTS,
        "The bell curve, given by its mean and standard deviation.",
        (_spread_check("a normal"),),
    ),
    Family(
        "binomial",
        (Parameter("n", "trials", Role.COUNT), Parameter("p", "chance", Role.SHARE)),
        "The number of successes in `n` trials, each with the chance `p`.",
        (
            DomainCheck(
                lambda xp, n, _: (n < -TOLERANCE) | (n > MOST_EVENTS),
                "a binomial distribution cannot have {0} trials",
            ),
            DomainCheck(
                lambda xp, _, p: (p < -TOLERANCE) | (p > 1 + TOLERANCE),
                "the chance of a binomial distribution must be from 0 to 1, but is {1}",
            ),
        ),
    ),
    Family(
        "poisson",
        (_MEAN,),
        "The number of independent events, such as recruits, given how many are expected.",
        (
            _mean_check("a Poisson"),
            DomainCheck(
                lambda xp, mean: mean > MOST_EVENTS,
                "a mean of {0} is too large for a Poisson distribution",
            ),
        ),
        addition=True,
    ),
    Family(
        "exponential",
        (_MEAN,),
        "The wait or the distance until an event that is always as likely. It takes the mean, "
        "which is one over the rate.",
        (_mean_check("an exponential"),),
        addition=True,
    ),
    Family(
        "lognormal",
        _MOMENTS,
        f"Positive values with a long tail. {_OF_THE_DRAWS}, not of their logarithms.",
        _never_negative("a lognormal"),
        addition=True,
    ),
    Family(
        "gamma",
        _MOMENTS,
        f"Positive values, such as rainfall. {_OF_THE_DRAWS}, not a shape and a scale.",
        _never_negative("a gamma"),
        addition=True,
    ),
    Family(
        "beta",
        (Parameter("mean", "average", Role.SHARE), Parameter("std", "spread", Role.SHARE)),
        f"Shares from 0 to 1, such as cover or survival. {_OF_THE_DRAWS}.",
        (
            DomainCheck(
                lambda xp, mean, _: (mean < -TOLERANCE) | (mean > 1 + TOLERANCE),
                "the mean of a beta distribution must be from 0 to 1, but is {0}",
            ),
            _spread_check("a beta"),
            DomainCheck(
                lambda xp, mean, std: (std > 0) & (std * std >= mean * (1 - mean)),
                "no beta distribution has a mean of {0} and a std of {1}: "
                "the std must be less than sqrt(mean * (1 - mean))",
            ),
        ),
        addition=True,
    ),
)
DISTRIBUTIONS = {family.name: family for family in _FAMILIES}
