"""Whole numbers that meet the value of a layer in `percent`, which are that many percent.

Such a file holds 0 to 100, and the Java engine reads it so. Models written for that engine say
`steepness > 60`, which would mean 6000% beside any other percentage.
"""

from collections.abc import Sequence

from ecolang.josh.inference.record import Percentage
from ecolang.josh.inference.scope import HandlerScope
from ecolang.josh.inference.values import Ty, Value, literal
from ecolang.josh.program.types import Kind
from ecolang.josh.units.algebra import PERCENT, PLAIN


def on_the_scale_of_layers(scope: HandlerScope, values: Sequence[Value]) -> list[Value]:
    """Takes values that are compared or bound one another, and rereads the whole numbers."""
    layers = layers_among(values)
    return [
        _as_percentage(scope, value, layers) if layers and _is_written_whole(value) else value
        for value in values
    ]


def layers_among(values: Sequence[Value]) -> frozenset[str]:
    return frozenset().union(*(value.ty.percent_layers for value in values))


def layers_of_branches(values: Sequence[Value]) -> frozenset[str]:
    """A choice is still a layer's value if its other arms are zero, which is 0 on either scale."""
    is_kept = all(value.ty.percent_layers or value.number == 0 for value in values)
    return layers_among(values) if is_kept else frozenset()


def _is_written_whole(value: Value) -> bool:
    """A setting or an attribute is left alone, since a sweep could move it off whole numbers."""
    number = value.number or 0.0
    is_written = value.bare or value.unit_word is not None
    return is_written and value.ty.unit == PLAIN and number > 1 and number.is_integer()


def _as_percentage(scope: HandlerScope, written: Value, layers: frozenset[str]) -> Value:
    record, at, number = scope.record, written.expr, written.number or 0.0
    value = literal(number / 100, Ty(Kind.NUMBER, unit=PERCENT), at)
    record.percentages.append(Percentage(at.start, at.end, number, layers))
    # Hovers and the rules that look at bounds must see the number that runs.
    for place in [place for place, each in record.values.items() if each is written]:
        record.values[place], record.types[place] = value, value.ty
    return value
