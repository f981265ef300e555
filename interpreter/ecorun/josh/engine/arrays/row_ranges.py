"""Remembers which whole ranges of rows a collection of agents was made from.

Most collections are the agents of a batch, less those that a filter dropped, plus the newborn.
Knowing that, the engine need not go through the members to find who is alive, or in what order.
"""

from ecorun.josh.engine.arrays import sets
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.space import Space
from ecorun.josh.engine.arrays.values import Many, RowRange


def ranges_in(many: Many, space: Space) -> tuple[RowRange, ...]:
    """Returns the ranges whose rows are just the members, or none if that is not known."""
    if not many.row_ranges and space.is_consecutive(many.data):
        return (RowRange(int(many.data[0]), many.groups, None),)
    return many.row_ranges


def filtered(many: Many, wanted: Bools, space: Space) -> Many:
    """Gives what `Many.keep` does."""
    if type(many) is not Many or many.weights is not None or not space.is_consecutive(many.data):
        return many.keep(wanted)
    rows, first = wanted.nonzero()[0], int(many.data[0])
    if len(rows) == len(wanted):
        return many
    kept = Many(many.level, rows + first if first else rows, many.groups.kept(wanted))
    kept.row_ranges = (RowRange(first, many.groups, wanted),)
    return kept


def joined(left: Many, right: Many, space: Space) -> Many:
    """Gives what `sets.joined` does."""
    both = sets.joined(left, right)
    firsts, seconds = ranges_in(left, space), ranges_in(right, space)
    if firsts and seconds and both is not left and both is not right:
        both.row_ranges = firsts + seconds
    return both
