"""The engine's short cuts. Turning one off changes the time taken, and no result."""

from typing import NamedTuple


class Tuning(NamedTuple):
    share_values: bool = True
    """Work out once what is the same for every row, or for all in a cell."""
    stencils: bool = True
    """Reduce over `within` without listing neighbours. Sums may differ in their last digits."""
    ranks: bool = True
    """Sort members that each row compares with its own value. Sums may differ likewise."""
    look_ahead: bool = True
    """Work out cheap, harmless branches for all rows, rather than pick out their own."""
    masks: bool = True
    """Count what a filter lets through without picking it out."""
    row_ranges: bool = True
    """Follow whole batches through filters and joins, to find the living without a search."""
    forget: bool = True
    """Between steps, drop values that will be overwritten before anything reads them."""
    chunk_members: int = 2_000_000
    """A handler whose rows would list more members than this is run in chunks."""


FASTEST = Tuning()
PLAINEST = Tuning(
    share_values=False,
    stencils=False,
    ranks=False,
    look_ahead=False,
    masks=False,
    row_ranges=False,
    forget=False,
)
