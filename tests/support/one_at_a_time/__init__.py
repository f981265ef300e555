"""A slow, plain reading of Josh's rules: one entity at a time, on demand, with no arrays.

It shares no code with the engine. It draws nothing, so it runs only models that leave nothing to
chance. A distribution with no spread is allowed, and shows whose parameters each draw gets.
"""

from tests.support.one_at_a_time.arithmetic import FaultError
from tests.support.one_at_a_time.world import Reference

__all__ = ["FaultError", "Reference"]
