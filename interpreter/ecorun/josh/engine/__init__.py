"""Runs a checked Josh program by columns.

Each layer uses only those below it:

- `simulation`: the order of things in a run.
- `compiler/`: each handler becomes closures, once.
- `world/`: entities, events, births and deaths.
- `arrays/`: values, and the work on them.
"""

from ecorun.josh.engine.simulation import simulate

__all__ = ["simulate"]
