"""Turns a simulation stanza into what the interpreter needs to start."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from ecolang.core import limits
from ecolang.core.diagnostics import Code
from ecolang.core.suggest import misspelt
from ecolang.josh.checked import Checked, is_everywhere
from ecolang.josh.model.declarations import EntityDecl
from ecolang.josh.model.merging import LOCATION
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.model import (
    STEP_EVENTS,
    EntityKind,
    Sampling,
    Simulation,
    Spin,
    Target,
)
from ecolang.josh.program.types import Kind
from ecolang.josh.settings.quantity import Quantity
from ecolang.josh.simulation.grid import read_grid
from ecolang.josh.simulation.reading import BadSettingError, Settings
from ecolang.josh.simulation.steps import Steps, read_steps, warn_of_other_period
from ecolang.josh.simulation_keys import OUTPUT_FAMILIES
from ecolang.josh.units.algebra import PERCENT, is_plain

T = TypeVar("T")
DEFAULT_PATCH = "Default"
DEFAULT_DRAWS = 1000
_MOST_DRAWS = 100_000_000


def read_simulation(checked: Checked, entity: EntityDecl) -> Simulation | None:
    """None if a setting is wrong or not known yet. Each is read even when another is wrong."""
    settings = Settings(checked, entity)
    is_valid = True

    def attempt(read: Callable[[Settings], T]) -> T | None:
        nonlocal is_valid
        with suppress(BadSettingError):
            return read(settings)
        is_valid = False
        return None

    grid, steps, sampling = attempt(read_grid), attempt(read_steps), attempt(_sampling)
    patch, seed, draws = attempt(_default_patch), attempt(_seed), attempt(_draws)
    spinup = attempt(lambda each: _spin(each, "spinup", steps))
    spindown = attempt(lambda each: _spin(each, "spindown", steps))
    targets = attempt(lambda each: [_targets(each, family) for family in OUTPUT_FAMILIES])
    if not (is_valid and grid and steps and targets and draws):
        return None
    events = entity.phases or STEP_EVENTS
    found = checked.queries.settings_found
    numbers = {key: each.value for key, each in found.items() if isinstance(each, Quantity)}
    return Simulation(
        entity.name, entity.key, grid, steps.first, steps.last, events, patch, seed,
        sampling or {}, draws, spinup, spindown, targets[0], targets[1], steps.calendar, numbers,
    )  # fmt: skip


def _seed(settings: Settings) -> int | None:
    return settings.whole("randSeed")


def _draws(settings: Settings) -> int:
    given = settings.number("sampling.general")
    if given and not (1 <= given.value <= _MOST_DRAWS and is_plain(given.unit)):
        message = f"`sampling.general` is a count of draws, from 1 to {_MOST_DRAWS:,}"
        raise settings.refuse(Code.TYPE_MISMATCH, given.span, message)
    return int(given.value) if given else DEFAULT_DRAWS


def _sampling(settings: Settings) -> dict[str, Sampling]:
    found = {}
    for key in settings.entity.attributes:
        family, _, name = key.partition(".")
        if family == "sampling" and name != "general" and (given := settings.number(key)):
            is_share = given.unit == PERCENT or given.value < 1
            if given.value <= 0 or (is_share and given.value > 1) or not is_plain(given.unit):
                message = f"`{key}` must be a share, such as `1%`, or a count, such as `100 count`"
                raise settings.refuse(Code.TYPE_MISMATCH, given.span, message)
            found[name] = Sampling(given.value, is_share)
    return found


def _default_patch(settings: Settings) -> str | None:
    checked = settings.checked
    patches = {each.name: each for each in checked.model.of_kind(EntityKind.PATCH)}
    located = {
        name: each.extras[LOCATION] for name, each in patches.items() if LOCATION in each.extras
    }
    everywhere = [name for name, handler in located.items() if is_everywhere(handler)]
    named, span = settings.text("grid.patch") or ("", settings.entity.span)
    if named and named not in patches and not checked.model.open:
        message = f"there is no patch named `{named}`"
        advice = f"define it with `start patch {named}`"
        raise settings.report(misspelt(span, named, message, patches, otherwise=advice))
    # A type with a `location` of its own lies only where that is true.
    choices = everywhere or [name for name in patches if name not in located]
    chosen = next((name for name in (named, DEFAULT_PATCH) if name in choices), None)
    if chosen or (len(choices) == 1 and (everywhere or not located)):
        chosen = chosen or choices[0]
        if named in patches and named != chosen:
            why = f", since `location` decides that cells are `{chosen}`"
            settings.ignore(settings.handler("grid.patch"), why)
        return chosen
    if (located and not everywhere) or checked.model.open:
        return None
    if patches:
        message = f"nothing says whether cells are {' or '.join(f'`{each}`' for each in choices)}"
        advice = f'give each a `location`, or set `grid.patch = "{choices[0]}"`'
        raise settings.refuse(Code.BAD_GRID, span, message, advice)
    if checked.options.running:
        message = "this model has no patch to fill the grid with"
        raise settings.refuse(Code.BAD_GRID, span, message, "add a `start patch Default` stanza")
    return None


def _spin(settings: Settings, kind: str, observed: Steps | None) -> Spin | None:
    entity = settings.entity
    duration, year = entity.extras.get(f"{kind}.duration"), entity.extras.get(f"{kind}.year")
    if duration is None:
        for path, section in entity.sections(kind):
            if not entity.open:
                span = settings.checked.files.sources[path].span(
                    section.kind.start, section.kind.end
                )
                message = f"`{kind}` needs a `duration`, such as `duration = 20 years`"
                raise settings.refuse(Code.WRONG_ARGUMENTS, span, message)
        return None
    value = settings.constant(f"{kind} duration", duration, Kind.NUMBER)
    steps = float(value.value) if isinstance(value, ir.Literal) else 0.0
    if not (0 <= steps <= limits.STEPS and steps.is_integer()):
        message = f"`duration` must be a whole number of steps, from 0 to {limits.STEPS:,}"
        raise settings.refuse(Code.TYPE_MISMATCH, duration.extent, message)
    if observed:
        warn_of_other_period(settings, duration, int(steps), observed)
    return Spin(int(steps), settings.checked.lowered(year) if year else None)


def _targets(settings: Settings, family: str) -> dict[str, Target]:
    targets = {}
    for key in settings.entity.attributes:
        words = key.split(".")
        if len(words) == 2 and words[0] == family and (given := settings.text(key)):
            listed = settings.text(f"{key}.columns")
            columns = listed and tuple(
                name.strip() for name in listed[0].split(",") if name.strip()
            )
            targets[words[1]] = Target(*given, columns)
    return targets
