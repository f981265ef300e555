"""Holds each data file against the grid and the steps, so that a check fails where a run would."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from ecolang.core.data.header import Header
from ecolang.core.diagnostics import Code, Diagnostic, Edit, Severity
from ecolang.core.reader import ReadError
from ecolang.josh.checked import Checked
from ecolang.josh.data.headers import no_such_variable
from ecolang.josh.data.placement import check_placement
from ecolang.josh.data.reports import cannot_read, doubt_about
from ecolang.josh.data.slices import Chooser, Doubt, NoSliceError
from ecolang.josh.inference.record import Guard, LayerUse
from ecolang.josh.model.declarations import HandlerDecl
from ecolang.josh.model.layer_stanza import SOURCE_UNITS
from ecolang.josh.model.layers import FoundLayer
from ecolang.josh.program.layer_reads import When
from ecolang.josh.program.model import INIT, REMOVE, SETUP, EntityKind, Reading, Simulation
from ecolang.josh.rules.terms import guess, warning
from ecolang.josh.units.known import known

_MOST_STEPS = 2000
"""Of a longer run, only this many steps and the last are tried."""


def check(checked: Checked, simulations: Iterable[Simulation]) -> list[Diagnostic]:
    found: list[Diagnostic] = []
    usable = {}
    for key, layer in checked.layers.items():
        if layer.header and (problem := _problem(layer, layer.header)) is not None:
            found += [_refusal(layer, problem)] if problem else []
        elif layer.header:
            usable[key] = layer.header
            found += _relabelled(checked, layer, layer.header)
    for simulation in simulations:
        reads = _Reads(checked, simulation)
        for key, header in usable.items():
            found += reads.check(key, header)
    return list(dict.fromkeys(found))


def _problem(found: FoundLayer, header: Header) -> str | None:
    """Why the variable cannot be read. Empty if that was reported where the model names it."""
    layer = found.layer
    if layer.reading is Reading.ROWS and layer.variable is None:
        return None
    if header.selected:
        return header.selected.problem or None
    return (
        no_such_variable(header, layer.variable) if layer.variable == found.stanza.variable else ""
    )


def _refusal(found: FoundLayer, cause: str, severity: Severity = Severity.ERROR) -> Diagnostic:
    code = Code.BAD_FILE if severity is Severity.ERROR else Code.SUSPECT_DATA
    message = cannot_read(found.layer, found.specimen or "", cause)
    return Diagnostic(severity, code, found.layer.span, message)


def _relabelled(checked: Checked, found: FoundLayer, header: Header) -> Iterator[Diagnostic]:
    own = header.selected.unit if header.selected else None
    if not own or found.unit != found.stanza.units or not found.unit:
        return
    stated, actual = (known(checked.units.resolve(text).unit) for text in (found.unit, own))
    if stated and actual and stated != actual:
        span = found.stanza.spans[SOURCE_UNITS]
        yield warning(
            Code.RELABELLED_UNIT,
            span,
            f"the file says that `{found.layer.name}` is in {actual.spoken}, but its numbers are "
            f"taken as {stated.spoken}, unconverted",
            f"`{SOURCE_UNITS}` only names the unit; to convert, read the layer in `{own}` and "
            f"write `as {found.unit}`",
            guess(f"Read it in `{own}`", Edit(span, own)),
        )


class _Reads:
    """Tries, for one simulation, the reads whose dates are known before the run."""

    def __init__(self, checked: Checked, simulation: Simulation) -> None:
        self._checked = checked
        self._simulation = simulation
        steps = range(simulation.first_step, simulation.last_step + 1)
        self._steps = [*steps[:_MOST_STEPS], *steps[_MOST_STEPS:][-1:]]
        self._doubts: dict[tuple[str, str], Diagnostic] = {}
        self._in_patches = {
            handler
            for patch in checked.model.of_kind(EntityKind.PATCH)
            for handler, _ in checked.records_of(patch)
        }

    def check(self, key: str, header: Header) -> Iterator[Diagnostic]:
        found = self._checked.layers[key]
        layer = found.layer
        if not layer.location or layer.reading is Reading.BY_KEY:
            return
        try:
            yield from self._first_of(found, check_placement(header, self._simulation.grid))
        except ReadError as error:
            yield _refusal(found, str(error))
            return
        if found.stanza.band_varies:
            return
        chooser, tried = Chooser(header, layer, self._simulation), set()
        for handler, record in self._checked.records.items():
            for use in record.layers:
                if use.request.key == key and use.when and use.guard is not Guard.CLOCK:
                    wanted = (
                        use.when,
                        self._moments(handler, use, chooser),
                        self._is_sure(handler, use),
                    )
                    if wanted not in tried:
                        tried.add(wanted)
                        yield from self._try(found, chooser, *wanted)

    def _moments(
        self, handler: HandlerDecl, use: LayerUse, chooser: Chooser
    ) -> tuple[int | str, ...]:
        if use.at is not None:
            return (
                (use.at,)
                if isinstance(use.at, str)
                else (int(use.at // 1),)
                if abs(use.at) < 1e15
                else ()
            )
        steps = self._steps
        if use.when is When.PRIOR:
            first = steps[0]
            with suppress(ReadError):  # The run lets the first step stand in, and says so.
                chooser.choose(
                    When.STEP, first - 1, self._checked.layers[use.request.key].layer.band
                )
                first -= 1
            steps = [first, *steps[:-1]]
        return tuple(steps[:1] if handler.event in (SETUP, INIT, REMOVE) else steps)

    def _is_sure(self, handler: HandlerDecl, use: LayerUse) -> bool:
        """Whether the read is made whatever happens in the run."""
        has_one_type = len(self._checked.model.of_kind(EntityKind.PATCH)) == 1
        is_plain = use.guard is Guard.NONE and handler.state is None
        return is_plain and has_one_type and handler in self._in_patches

    def _try(
        self,
        found: FoundLayer,
        chooser: Chooser,
        when: When,
        moments: Sequence[int | str],
        is_sure: bool,
    ) -> Iterator[Diagnostic]:
        when = When.STEP if when in (When.NOW, When.PRIOR) else when
        for index, moment in enumerate(moments):
            try:
                doubts = chooser.choose(when, moment, found.layer.band).doubts
            except ReadError as error:
                if index == 0:
                    severity = Severity.ERROR if is_sure else Severity.WARNING
                    yield _refusal(found, str(error), severity)
                else:
                    verb = "will run out" if isinstance(error, NoSliceError) else "will fail"
                    yield from self._first_of(found, [Doubt("end", f"{verb}: {error}")])
                return
            yield from self._first_of(found, doubts)

    def _first_of(self, found: FoundLayer, doubts: Iterable[Doubt]) -> Iterator[Diagnostic]:
        for doubt in doubts:
            if (topic := (found.layer.name, doubt.topic)) not in self._doubts:
                self._doubts[topic] = doubt_about(found.layer, found.specimen or "", doubt)
                yield self._doubts[topic]
