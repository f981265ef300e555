"""Where an output goes: a path or an S3 address, with gaps for the replicate and the step."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from ecolang.core.source import Span
from ecolang.core.suggest import nearest
from ecolang.josh import locations
from ecorun.extras import MissingExtraError
from ecorun.job import UsageError, fault
from ecorun.staging import OutputError

STORES = ("s3", "minio")


class Destination(NamedTuple):
    parts: tuple[str, ...]
    """Text and the names of gaps, by turns."""
    span: Span | None
    """Where the model names it. None for `-o`."""
    make_folders: bool

    def path(self, replicate: int, step: int) -> str:
        values = {"replicate": str(replicate), "step": str(step)}
        parts = (values[part] if index % 2 else part for index, part in enumerate(self.parts))
        path = "".join(parts)
        return path if self.is_remote else os.path.normpath(path)

    def varies_by(self, gap: str) -> bool:
        return gap in self.parts[1::2]

    @property
    def is_remote(self) -> bool:
        return locations.scheme_of(self.parts[0]) in STORES

    @property
    def extension(self) -> str:
        return os.path.splitext(self.path(0, 0))[1].lower()


def parse(location: str, span: Span | None, folder: str, tags: Mapping[str, str]) -> Destination:
    """A relative path starts at `folder`. Raises OutputError."""
    scheme = locations.scheme_of(location)
    if scheme not in ("file", *STORES):
        raise OutputError(
            location, "output can go to `file://`, `s3://`, `minio://` or `memory://`"
        )
    is_plain = span is None and location[:5].lower() != "file:"
    path = location if is_plain or scheme in STORES else locations.path_of(location)
    parts = [""]
    for index, part in enumerate(locations.GAP.split(path)):
        if not index % 2:
            parts[-1] += part
        elif part in ("replicate", "step"):
            parts += [part, ""]
        elif part in tags:
            parts[-1] += tags[part]
        else:
            advice = f"add `--custom-tag {part}=…`"
            if near := nearest(part, ["replicate", "step", *tags]):
                advice = f"did you mean `{{{near}}}`?"
            elif "." in part:
                advice = f"it is not a number that the model reads from its settings, so {advice}"
            raise OutputError(location, f"`{{{part}}}` has no value; {advice}")
    is_relative = scheme == "file" and not os.path.isabs(parts[0])
    if is_relative:
        parts[0] = os.path.join(folder, parts[0])
    # Any other missing folder is likelier a slip, or a path on the author's own machine.
    has_gap = bool(locations.GAP.search(os.path.dirname(path)))
    make_folders = has_gap or (is_relative and span is not None)
    return Destination(tuple(parts), span, make_folders)


@contextmanager
def blaming(span: Span | None) -> Iterator[None]:
    """Before a run, an output that cannot be written is a fault of whoever named it."""
    try:
        yield
    except (OutputError, MissingExtraError) as error:
        raise (fault(span, str(error)) if span else UsageError(str(error))) from error
