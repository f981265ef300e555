"""Runs a checked Josh program by columns. `docs/architecture.md` follows one handler through.

Each layer uses only those below it:

- `stacking/` runs many small worlds as one, and `inspection/` looks inside a run.
- `run` and `plan`: a run is a plan, which is compiled once, and a state, which can be copied.
- `compiler/` turns each handler into closures, and orders the work of each event.
- `events/` calls the handlers of one event, with its births and removals.
- `state/` holds all that a run changes: tables of entities, streams and the clock.
- `kernels/` does the arithmetic, the draws and the reductions.
- `arrays/` has values, selection vectors and groups.
"""

from ecorun.josh.engine.run import simulate

__all__ = ["simulate"]
