"""The outline of a Josh file. Offsets here count from the start of the file."""

from __future__ import annotations

from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.source import Source
from ecolang.josh.syntax.nodes import Handler, Word


class Placed(NamedTuple):
    """A handler at its place in a file. Its own offsets count from `offset`."""

    offset: int
    text: str
    """From its first token to its last. Equal texts give equal handlers."""
    handler: Handler


class Section(NamedTuple):
    """A part of a stanza: `state`, `init` (through an origin), `spinup`, `spindown` or `phases`."""

    start: int
    end: int
    kind: Word
    name: Word | None
    """The state or the origin."""
    handlers: tuple[Placed, ...]
    phases: tuple[Word, ...] = ()


class Stanza(NamedTuple):
    start: int
    end: int
    """Past its `end` line or, if that is missing, past its last member."""
    verb: str
    """`start`, `update` or `replace`."""
    kind: Word
    """`simulation`, `patch`, `organism`, `agent`, `disturbance`, `management`, `external` or
    `unit`. For a misspelt kind, the text is that of the one that was meant."""
    name: Word | None
    """None after a syntax error."""
    handlers: tuple[Placed, ...]
    sections: tuple[Section, ...]
    aliases: tuple[Word, ...]
    damaged: bool
    """Some text was skipped that may have defined a name, so a missing name proves nothing."""


class Import(NamedTuple):
    start: int
    end: int
    location: Word


class ConfigImport(NamedTuple):
    """`config "file://x.json" as name`."""

    start: int
    end: int
    location: Word
    name: Word


class File(NamedTuple):
    source: Source
    items: tuple[Stanza | Import | ConfigImport, ...]
    comments: tuple[tuple[int, int], ...]
    diagnostics: tuple[Diagnostic, ...]
    damaged: bool
    """Some text was skipped that may have been a stanza or an import."""
