"""One handler at work for one cohort: its constants, its draws and its faults."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from hashlib import blake2b
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.random import SFC64, Generator

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.josh.program.expressions import Expr
from ecolang.josh.program.model import Handler
from ecorun.job import RunError
from ecorun.josh.engine.arrays.alignment import SizeError, align
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.reductions import reduce
from ecorun.josh.engine.arrays.values import Many, Value
from ecorun.josh.engine.world.population import Cohort
from ecorun.josh.engine.world.scope import Part, Scope

if TYPE_CHECKING:
    from ecorun.josh.engine.world.rounds import Round


class Routine(NamedTuple):
    """A compiled handler."""

    handler: Handler
    run: Callable[[Call, Scope], list[Part]]
    """Gives a part for each `return` that some askers reached."""
    reads_so_far: bool
    repeatable: bool
    """It does nothing but draw, so a run can be abandoned and begun again."""
    is_cheap: bool
    """It always gives a value, and working that out needlessly has no effect and costs little."""
    streams: dict[tuple[int, int, str], Generator]


class Guard(NamedTuple):
    """A condition under which work is wanted, although it is done for all askers or members."""

    scope: Scope
    condition: Value
    wanted: bool


class Culprit(NamedTuple):
    asker: int
    position: int
    """Of the value at fault, in its array."""


class Call:
    def __init__(self, routine: Routine, round: Round, cohort: Cohort) -> None:
        self.routine = routine
        self.round = round
        self.world = round.world
        self.cohort = cohort
        self.constants: dict[int, Part] = {}
        self.guards: list[Guard] = []
        self.compared: dict[Expr, tuple[Scope, Value, Value, Value]] = {}
        """In an assertion, the sides and the outcome of each comparison."""

    def stream(self, place: int, strand: int = 0) -> Generator:
        """Each drawing place of the handler has its own, with further strands if it needs them."""
        key = (place, strand, self.cohort.birthplace)
        stream = self.routine.streams.get(key)
        if stream is None:
            replicate = self.world.replicate
            name = ascii((replicate.seed, replicate.number, self.routine.handler.name, *key))
            seed = int.from_bytes(blake2b(name.encode(), digest_size=16).digest())
            stream = self.routine.streams[key] = Generator(SFC64(seed))
        return stream

    def culprit(self, scope: Scope, faulty: Value) -> Culprit | None:
        """The first asker that really meets one of the values marked as faulty."""
        marks = faulty.like(np.where(faulty.data, np.arange(len(faulty.data)), np.inf))
        for condition in self._conditions(scope):
            if isinstance(condition, Many) and isinstance(marks, Many):
                with suppress(SizeError):  # Then the condition is about other members.
                    layout, (positions, wanted) = align([marks, condition], scope)
                    marks = layout.like(np.where(wanted, positions, np.inf))
        first = scope.spread(reduce("min", marks, scope) if isinstance(marks, Many) else marks).data
        reached = self.wanted(scope) & (first < np.inf)
        if not reached.any():
            return None
        asker = int(reached.argmax())
        return Culprit(asker, int(first[asker]))

    def wanted(self, scope: Scope) -> Bools:
        """The askers that the work in hand is really for."""
        wanted = np.ones(scope.size, np.bool_)
        for condition in self._conditions(scope):
            if isinstance(condition, Many):
                condition = reduce("sum", condition, scope)
            wanted &= scope.spread(condition).data > 0
        return wanted

    def _conditions(self, scope: Scope) -> Iterator[Value]:
        for outer, value, wanted in self.guards:
            condition = Part(outer, value).seen_from(scope)
            yield condition if wanted else condition.like(~condition.data)

    def finding(
        self,
        node: Expr,
        scope: Scope,
        asker: int | None,
        message: str,
        code: Code = Code.RUN_FAULT,
        help: str = "",
    ) -> Diagnostic:
        """Without an asker, it is the same for all."""
        place = str(self.world.clock)
        if asker is not None:
            place = self.world.whereabouts(self.cohort.entity, int(scope.cells[asker]))
        span = self.routine.handler.place(node)
        return Diagnostic(Severity.ERROR, code, span, f"{message}, {place}", help=help)

    def fault(
        self,
        node: Expr,
        scope: Scope,
        asker: int | None,
        message: str,
        code: Code = Code.RUN_FAULT,
        help: str = "",
    ) -> RunError:
        return RunError(self.finding(node, scope, asker, message, code, help))
