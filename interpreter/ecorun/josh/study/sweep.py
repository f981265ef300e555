"""Runs a design from start to finish, or from where it was stopped, and sums it up."""

import json
import os
import tempfile
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from ecorun.checking import CheckedModel
from ecorun.job import Observer, RunOptions, UsageError
from ecorun.josh.ports import Floats
from ecorun.josh.study.designs import Design
from ecorun.josh.study.experiment import Experiment
from ecorun.josh.study.journal import SUFFIX, Journal, heading_of
from ecorun.josh.study.responses import Failure, Response
from ecorun.josh.study.sensitivity import sensitivity
from ecorun.staging import OutputError, Staging, writing

_TABLES = (".csv", ".parquet")
_MOST_FAILURES_KEPT = 20


@dataclass
class Sweep:
    design: Design
    responses: list[Response]
    seed: int
    last: Floats
    """The values at the last step, by point, replicate and response."""
    early_step: int | None = None
    """The step that counts as the last, if `--output-steps` keeps none later."""
    failed: int = 0
    """The number of points at which some replicate failed."""
    failures: dict[int, Failure] = field(default_factory=dict)
    """Of the first few such points."""
    sensitivity: dict[str, dict[str, dict[str, float]]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        return {
            "design": self.design.kind,
            "points": self.design.size,
            "replicates": self.last.shape[1],
            "seed": self.seed,
            "sensitivity": self.sensitivity,
            "failed": self.failed,
            "faults": [{"point": point, **each._asdict()} for point, each in self.failures.items()],
            "remarks": self.remarks,
        }


def sweep(
    model: CheckedModel,
    options: RunOptions,
    design: Design,
    table: str | None,
    observer: Observer,
    *,
    resume: bool = False,
) -> Sweep:
    """Raises UsageError, OutputError and RunError."""
    with ExitStack() as cleanup:
        if table is None:
            if resume:
                raise UsageError("`--resume` needs the `-o` of the sweep that was stopped")
            kept_in = os.path.join(cleanup.enter_context(tempfile.TemporaryDirectory()), "sweep")
        elif not table.lower().endswith(_TABLES):
            raise OutputError(table, "the name of a sweep's table must end in .csv or .parquet")
        else:
            kept_in = table + SUFFIX
        if earlier := heading_of(kept_in):
            if not resume:
                raise UsageError(
                    f"{kept_in} holds an unfinished sweep; add `--resume`, or delete it"
                )
            options = (
                replace(options, seed=earlier.get("seed")) if options.seed is None else options
            )
        experiment = cleanup.enter_context(
            closing(Experiment(model, options, design.factors, observer))
        )
        record = experiment.record()
        staging = cleanup.enter_context(Staging(record.inputs))
        if table:
            staging.check(table)
        provenance = record.to_json(os.path.dirname(record.model))
        identity = _identity(json.loads(provenance), design)
        journal = cleanup.enter_context(closing(Journal(kept_in, identity)))
        observer.seeded(experiment.first.seed)
        if left := design.size - journal.count:
            for result in experiment.run(
                islice(enumerate(design.points()), journal.count, None), left
            ):
                journal.add(result)
        done = _summed_up(experiment, design, journal)
        done.inputs += record.inputs
        if table:
            from ecorun.josh.study.table import write_table

            notes = {"seed": str(done.seed), "ecolsp_run": provenance}
            notes["ecolsp_sweep"] = json.dumps(done.as_json())
            points = zip(design.points(), journal.results(), strict=True)
            with writing(table):
                extension = os.path.splitext(table)[1].lower()
                write_table(
                    staging.reserve(table), extension, experiment, points, notes, done.failed > 0
                )
        done.files = [*staging.publish(), *experiment.files]
        journal.remove()
        return done


def _identity(record: dict[str, Any], design: Design) -> dict[str, Any]:
    """All that must be as it was for the two parts of a resumed sweep to belong together."""
    factors = [[each.name, *map(each.written, each.levels)] for each in design.factors]
    kept = ("seed", "simulation", "replicates", "settings", "inputs", "output_steps")
    identity = {key: record[key] for key in kept}
    return identity | {"version": record["ecolsp"], "points": [design.kind, design.size, *factors]}


def _summed_up(experiment: Experiment, design: Design, journal: Journal) -> Sweep:
    responses, replicates = experiment.responses, experiment.options.replicates
    last = np.empty((design.size, replicates, len(responses)))
    done = Sweep(design, responses, experiment.first.seed, last, remarks=[*design.remarks])
    if (step := experiment.first.written_steps()[-1]) != experiment.first.steps[-1]:
        done.early_step = step
    for result in journal.results():
        last[result.number] = result.values[:, -1]
        done.failed += bool(result.failures)
        if result.failures and len(done.failures) < _MOST_FAILURES_KEPT:
            done.failures[result.number] = result.failures[0]
    has_chance = experiment.has_chance
    for index, response in enumerate(responses):
        indices, remarks = sensitivity(design, response.name, last[:, :, index], has_chance)
        done.sensitivity |= {response.name: indices} if indices else {}
        done.remarks += remarks
    if has_chance and replicates == 1 and done.sensitivity:
        done.remarks.append(
            "the model draws at random, and one replicate cannot tell an effect from luck; "
            "add `--replicates`"
        )
    return done
