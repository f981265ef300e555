"""Pictures of a run in any language: one sheet, a sheet for each step, or an animation."""

import os
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ecorun.extras import require
from ecorun.job import RunResult
from ecorun.staging import OutputError, Staging, writing

if TYPE_CHECKING:
    from PIL.Image import Image

    from ecorun.plot.sheet import Sheet

EXTENSIONS = (".png", ".svg", ".pdf", ".gif")
STEP = "{step}"

_DOTS_PER_INCH = 120
_ANIMATION_DOTS_PER_INCH = 90
_MOST_ANIMATED_FRAMES = 120
_FRAME_MS, _LAST_FRAME_MS = 150, 1500


def is_animated(path: str) -> bool:
    """Whether the run must keep the maps of all its steps."""
    return STEP in path or _extension(path) == ".gif"


def check_plot(path: str) -> None:
    """Raises OutputError or MissingExtraError if `write_plot` would."""
    if _extension(path) not in EXTENSIONS:
        raise OutputError(path, "the name of a plot must end in .png, .svg, .pdf or .gif")
    if STEP in path and _extension(path) == ".gif":
        raise OutputError(path, "a .gif holds every step; for a file for each, use .png")
    require("drawing a plot", "matplotlib")
    with Staging() as staging:
        staging.check(path.replace(STEP, "0"), make_folders=STEP in path)


def write_plot(result: RunResult, path: str, inputs: Iterable[str] = ()) -> list[str]:
    """Gives the files that were written. Raises OutputError."""
    import matplotlib

    from ecorun.plot.sheet import Sheet

    if not result.series:
        raise OutputError(path, "the run gave no numbers to draw")
    if is_animated(path) and not result.maps:
        raise OutputError(path, "the run has no maps to animate; only a Josh patch's exports do")
    # A `$` in a model's text is not the start of a formula, and a missing glyph is no fault.
    plain = matplotlib.rc_context({"text.parse_math": False, "text.usetex": False})
    with plain, warnings.catch_warnings(action="ignore"), Staging(inputs) as staging, writing(path):
        sheet, format = Sheet(result), _extension(path)[1:]
        if format == "gif":
            _write_animation(sheet, staging.reserve(path))
        elif STEP in path:
            digits = max(len(str(step)) for step in sheet.steps)
            for frame, step in enumerate(sheet.steps):
                name = path.replace(STEP, f"{step:0{digits}}")
                sheet.turn_to(frame)
                temporary = staging.reserve(name, make_folders=True)
                sheet.figure.savefig(temporary, format=format, dpi=_DOTS_PER_INCH)
        else:
            sheet.figure.savefig(staging.reserve(path), format=format, dpi=_DOTS_PER_INCH)
        return staging.publish()


def _write_animation(sheet: "Sheet", path: str) -> None:
    from PIL.Image import fromarray

    count = len(sheet.steps)
    chosen = range(count)[:: -count // _MOST_ANIMATED_FRAMES][::-1]
    frames = map(_paletted, map(fromarray, sheet.rendered(chosen, _ANIMATION_DOTS_PER_INCH)))
    durations = [_FRAME_MS] * (len(chosen) - 1) + [_LAST_FRAME_MS]
    next(frames).save(path, "GIF", save_all=True, append_images=frames, duration=durations, loop=0)


def _paletted(image: "Image") -> "Image":
    """Dithering would speckle the cells of a map."""
    from PIL.Image import Dither, Quantize

    return image.convert("RGB").quantize(method=Quantize.MAXCOVERAGE, dither=Dither.NONE)


def _extension(path: str) -> str:
    return os.path.splitext(path)[1].lower()
