"""One replicate of a checked model, run again so that any moment of it can be looked into."""

import re
from collections.abc import Callable
from dataclasses import replace

from ecolang.core.source import Span
from ecolang.josh.probes import ExpressionError, Probe, Prober
from ecolang.josh.program.model import EntityKind, Program
from ecolang.josh.program.types import Kind, Shape
from ecorun.checking import CheckedModel
from ecorun.job import RunError, RunOptions, UsageError
from ecorun.josh.data.layers import FileLayers
from ecorun.josh.deciding import job_for
from ecorun.josh.engine.inspection.snapshots import Snapshot
from ecorun.josh.engine.inspection.timeline import Timeline
from ecorun.josh.engine.inspection.values import Individual, Ref, Seen
from ecorun.josh.engine.plan import compile_plan
from ecorun.josh.ports import Indices, Replicate, Slice

_COMMENT = re.compile(r'("[^"\n]*")|#[^\r\n]*')


class Replay:
    def __init__(
        self,
        checked: CheckedModel,
        options: RunOptions,
        memory: int,
        printed: Callable[[str], None] = lambda text: None,
    ) -> None:
        """`memory` is the bytes that checkpoints may take. Raises UsageError."""
        program = checked.analysis.program
        if not isinstance(program, Program):
            raise UsageError("this file holds nothing to run")
        folder = checked.reader.working_folder
        self.sources = checked.analysis.sources
        self.job = job = job_for(program, replace(options, output=None, exports=False), folder)
        self.is_new_seed = options.seed is None and job.simulation.seed is None
        self.prober = Prober(*checked)
        self.layers = FileLayers(program.layers, job.simulation, folder, options.allow_network)
        # A failed assertion changes no value, so the run may be looked into beyond it.
        replicate = Replicate(
            job.seed, options.first_replicate, self.layers, lambda _, text: printed(text), True
        )
        self.plan = compile_plan(program, job.simulation, inspectable=True)
        self.timeline = Timeline(self.plan, replicate, memory)
        self.entities = self.plan.schema.entities

    def close(self) -> None:
        self.layers.close()

    def last_position_of(self, step: int | None) -> int:
        """Returns the position of a step's last event. None stands for `init`."""
        if step is None:
            return 0
        return (step - self.plan.steps.start + 1) * len(self.job.simulation.events)

    def column_and_row(self, cell: int) -> tuple[int, int]:
        row, column = divmod(cell, self.job.simulation.grid.columns)
        return column, row

    def cell_at(self, column: int, row: int) -> int:
        """Raises UsageError for a cell that is off the grid."""
        grid = self.job.simulation.grid
        if not (0 <= column < grid.columns and 0 <= row < grid.rows):
            last = f"{grid.columns - 1},{grid.rows - 1}"
            raise UsageError(f"there is no cell {column},{row}: cells run from 0,0 to {last}")
        return row * grid.columns + column

    def title(self, who: Individual) -> str:
        """Returns words such as `Tree 12 in cell 3,0`."""
        kind, name = self.entities[who.entity].kind, who.entity.rpartition(" ")[2]
        if kind not in (EntityKind.PATCH, EntityKind.AGENT):
            return f"{kind} {name}"
        cell = "cell {},{}".format(*self.column_and_row(who.cell))
        return cell if kind is EntityKind.PATCH else f"{name} {who.id} in {cell}"

    def text(self, span: Span) -> str:
        """Returns the source text of a span, on one line and without comments."""
        source = self.sources[span.path].text[span.start : span.end]
        return " ".join(_COMMENT.sub(lambda match: match[1] or "", source).split())

    def line(self, span: Span) -> int:
        return self.sources[span.path].position(span.start).line + 1

    def origin_of(self, wanted: Slice) -> str:
        """Returns words such as `read from rain.nc: pr, 2030`."""
        return self.layers.origin_of(wanted)

    def probe(self, entity: str, text: str) -> Probe:
        """Checks an expression as an entity would read it. Raises ExpressionError."""
        return self.prober.probe(self.entities[entity], text, self.job.simulation.events[-1])

    def condition(self, entity: str, text: str) -> Probe:
        probe = self.probe(entity, text)
        if probe.type[:2] != (Kind.TRUTH, Shape.ONE):
            raise ExpressionError(f"`{text}` should be true or false, as a comparison is")
        return probe

    def evaluate(self, snapshot: Snapshot, ref: Ref, text: str) -> tuple[Seen, Probe]:
        """Raises ExpressionError."""
        probe = self.probe(ref.entity, text)
        try:
            return snapshot.evaluate(probe.handler, probe.type, ref), probe
        except RunError as error:
            raise ExpressionError(error.diagnostic.message) from error

    def first_where(self, snapshot: Snapshot, entity: str, rows: Indices, text: str) -> Ref | None:
        """Finds the first of the rows for which a condition holds. Raises ExpressionError."""
        handler = self.condition(entity, text).handler
        try:
            return snapshot.first_where(handler, entity, rows)
        except RunError as error:
            raise ExpressionError(error.diagnostic.message) from error
