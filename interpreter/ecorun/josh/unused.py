"""Finds what a run is given, or asked to write, that would come to nothing in silence.

These are only warnings, since one script may hand the same options to several models.
"""

import os
from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Label, Severity
from ecolang.core.language import Analysis
from ecolang.core.source import Span
from ecolang.core.suggest import misspelt
from ecolang.josh.locations import GAP
from ecolang.josh.program.model import EXPORT, EntityKind
from ecorun.josh.job import Job
from ecorun.josh.output.plan import layout_for
from ecorun.josh.tally import Quantity, Survey


def unread_data(analysis: Analysis, job: Job) -> Iterator[Diagnostic]:
    options, start = job.options, Span(analysis.root, 0, 0)
    layers = {layer.name: layer for layer in job.program.layers.values()}
    known = sorted({*layers, *_settings_names(analysis)})
    listed = ", ".join(f"`{name}`" for name in known) or "no data"
    for name in sorted(options.data_meant.difference(layers)):
        if options.data[name] not in analysis.sources:
            message = f"`--data` gives `{name}`, which the model does not read"
            yield _unknown(start, name, message, known, f"it reads {listed}")
    folders = [os.path.join(job.working_folder, each) for each in options.data_folders]
    for name, layer in layers.items():
        file = os.path.basename(layer.location or "")
        rivals = list(filter(os.path.isfile, (os.path.join(each, file) for each in folders)))
        if rivals and layer.location not in (
            *map(os.path.normpath, rivals),
            options.data.get(name),
        ):
            message = f"`{name}` is read from its own `{file}`, and not that in the `--data` folder"
            yield _ignored(layer.span, message, f"to read that, give `--data {name}={rivals[0]}`")


def _settings_names(analysis: Analysis) -> Iterator[str]:
    """As `--data` spells them, of the files that were read or looked for."""
    for name in map(os.path.basename, (*analysis.sources, *analysis.dependencies)):
        if name.endswith((".jshc", ".json")):
            yield name.removesuffix(".jshc")


def unused_options(job: Job) -> Iterator[Diagnostic]:
    options, simulation = job.options, job.simulation
    if not options.exports:
        return
    targets = (*simulation.exports.values(), *simulation.debug.values())
    paths = (options.output or "", *(target.location for target in targets))
    gaps = {gap for path in paths for gap in GAP.findall(path)}
    for name in sorted(options.tags.keys() - gaps - {"timestamp"}):
        message = f"`--custom-tag {name}` has no effect, since no path holds `{{{name}}}`"
        yield _ignored(job.span, message, "runs that differ only by this tag write the same files")
    if options.output_steps is not None and not job.exports:
        message = "`--output-steps` has no effect, since the run writes no exports"
        yield _ignored(job.span, message, "name a file with `-o`")


def doubtful_exports(job: Job) -> Iterator[Diagnostic]:
    program, simulation, steps = job.program, job.simulation, job.steps
    if beyond := [each for each in job.options.output_steps or () if each not in steps]:
        more = f" and {len(beyond) - 1:,} more" if len(beyond) > 1 else ""
        message = f"`--output-steps` names step {min(beyond)}{more}, which the run does not have"
        yield _ignored(job.span, message, f"its steps are {steps[0]} to {steps[-1]}")
    for word, target in simulation.exports.items():
        layout = layout_for(program, simulation, word)
        known = [field.name for field in layout.fields]
        for name in target.columns or ():
            if name not in known:
                message = f"`exportFiles.{word}.columns` names `{name}`, which is not exported"
                yield _unknown(target.span, name, message, known)
        if layout.kind is EntityKind.AGENT and not known:
            message = f"`exportFiles.{word}` will have no rows, since no such agent has an export"
            yield _ignored(
                target.span, message, "add a line such as `export.age.step = age` to one"
            )
    shared = [layout_for(program, simulation, "patch"), *(each.layout for each in job.exports)]
    found = (
        _mixed_units(job, layout.entities, field.name)
        for layout in shared
        for field in layout.fields
    )
    yield from dict.fromkeys(filter(None, found))


def _mixed_units(job: Job, entities: tuple[str, ...], name: str) -> Diagnostic | None:
    """Entities that share a file share its columns, and nothing converts between them."""
    by_unit: dict[str, Span] = {}
    for entity in entities:
        if attribute := job.program.entities[entity].attributes.get(EXPORT + name):
            for handler in attribute.all_handlers:
                by_unit.setdefault(attribute.unit, handler.span)
    by_unit.pop("", None)  # A plain number, such as the 0 of a lake, passes for any unit.
    if len(by_unit) < 2:
        return None
    (unit, other), (own, span), *_ = by_unit.items()
    return Diagnostic(
        Severity.WARNING,
        Code.UNCONVERTED_UNITS,
        span,
        f"the column `{name}` mixes numbers in {unit} with numbers in {own}",
        related=(Label(other, f"this is in {unit}"),),
        help=f"write `as {unit}` here, or give this export another name",
    )


def unwritten_exports(job: Job) -> Iterator[str]:
    """Where a run writes some exports, a sentence for each entity whose exports it does not."""
    written = {name for export in job.exports for name in export.layout.entities}
    if not written:
        return
    survey = Survey(job.program, job.simulation, job.steps, False)
    for number, layout in enumerate(survey.layouts):
        if layout.fields and written.isdisjoint(layout.entities):
            names = (survey.name_of(Quantity(number, at)) for at in range(len(layout.fields)))
            word = "meta" if layout.kind is EntityKind.SIMULATION else layout.kind.value
            listed = ", ".join(f"`{name}`" for name in names)
            yield f"No file holds {listed}; `exportFiles.{word}` names one."


def _ignored(span: Span, message: str, help: str) -> Diagnostic:
    return Diagnostic(Severity.WARNING, Code.IGNORED_SETTING, span, message, help=help)


def _unknown(span: Span, name: str, message: str, known: list[str], help: str = "") -> Diagnostic:
    found = misspelt(span, name, message, known, otherwise=help, severity=Severity.WARNING)
    return found._replace(fixes=())
