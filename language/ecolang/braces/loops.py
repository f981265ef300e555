"""What code reads and changes, so as to find loops that cannot end."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field

from ecolang.braces.findings import Findings
from ecolang.braces.steps import Gap, Loop, Step, all_steps
from ecolang.core.diagnostics import Code


@dataclass
class Effects:
    reads: set[Hashable] = field(default_factory=set)
    writes: set[Hashable] = field(default_factory=set)
    calls: set[Hashable] = field(default_factory=set)
    unknown: bool = False
    """Some of the code has an error, so this may not be all."""


class EffectFinder:
    def __init__(
        self,
        note: Callable[[Step, Effects], None],
        body_of: Callable[[Hashable], Iterable[Step]],
        is_shared: Callable[[Hashable], bool] = lambda _: True,
    ) -> None:
        """`note` adds what one step does itself. A caller sees only what `is_shared`."""
        self._note = note
        self._body_of = body_of
        self._is_shared = is_shared
        self._direct: dict[Hashable, Effects] = {}

    def of(self, steps: Iterable[Step]) -> Effects:
        """The effects of the steps and of all that they call."""
        total = self._own(steps)
        pending = list(total.calls)
        while pending:
            callee = self._callee(pending.pop())
            pending.extend(callee.calls - total.calls)
            total.calls |= callee.calls
            total.reads |= callee.reads
            total.writes |= callee.writes
            total.unknown |= callee.unknown
        return total

    def _callee(self, callee: Hashable) -> Effects:
        if callee not in self._direct:
            effects = self._direct[callee] = self._own(self._body_of(callee))
            effects.reads = set(filter(self._is_shared, effects.reads))
            effects.writes = set(filter(self._is_shared, effects.writes))
        return self._direct[callee]

    def _own(self, steps: Iterable[Step]) -> Effects:
        effects = Effects()
        for step in all_steps(steps):
            effects.unknown |= isinstance(step, Gap)
            self._note(step, effects)
        return effects

    def is_stuck(self, loop: Loop) -> bool:
        """Whether nothing in a loop changes anything that its condition reads."""
        condition, whole = self.of([loop.condition]), self.of([loop])
        return not whole.unknown and condition.reads.isdisjoint(whole.writes)


def report_endless(findings: Findings, loop: Loop, always: bool) -> None:
    """`always` says that the condition surely holds at the start."""
    condition = findings.excerpt(loop.condition.span)
    message = "this loop never ends" if always else "once this loop starts it never ends"
    message += f": nothing in it makes `{condition}` false" if condition else ""
    advice = "inside the loop, change something that the condition reads, as by counting up"
    if findings.source.text.startswith(";", loop.head.end):
        advice = "the `;` straight after the condition is the whole of the loop: remove it"
    findings.warning(Code.ENDLESS_LOOP, loop.head, message, help=advice)


def report_idle(findings: Findings, loop: Loop, why: str = "") -> None:
    condition = findings.excerpt(loop.condition.span)
    message = f"this loop never runs: `{condition}` is false from the start"
    findings.warning(Code.ENDLESS_LOOP, loop.head, message, help=why)
