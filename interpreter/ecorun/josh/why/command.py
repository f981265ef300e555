"""Writes the `ecolsp why` command that looks further into a fault or a warning of a run."""

import os
import shlex

from ecolang.josh.program.model import EntityKind
from ecorun.josh.job import Job
from ecorun.josh.ports import Site


def why_command(job: Job, model: str, replicate: int, site: Site) -> str | None:
    """Returns None if the site is not an attribute's, as with a patch's `location`."""
    entity, options = job.program.entities[site.entity], job.options
    if site.attribute not in entity.attributes:
        return None
    owner = "" if entity.kind is EntityKind.PATCH else f"{entity.name.rpartition(' ')[2]}."
    words = ["ecolsp", "why", _nearby(model, job), owner + site.attribute]
    if site.step is not None:
        words += ["--step", str(site.step)]
    if entity.kind in (EntityKind.PATCH, EntityKind.AGENT):
        row, column = divmod(site.cell, job.simulation.grid.columns)
        words += ["--cell", f"{column},{row}"]
    words += ["--seed", str(job.seed)]
    if replicate:
        words += ["--replicate", str(replicate)]
    if options.simulation:
        words += ["--simulation", options.simulation]
    for folder in options.data_folders:
        words += ["--data", _nearby(folder, job)]
    for name in sorted(options.data_meant):
        words += ["--data", f"{name}={_nearby(options.data[name], job)}"]
    for name, value in options.settings.items():
        words += ["--set", f"{name}={value}"]
    return shlex.join(words + ["--allow-network"] * options.allow_network)


def _nearby(path: str, job: Job) -> str:
    return path.removeprefix(os.path.join(job.working_folder, ""))
