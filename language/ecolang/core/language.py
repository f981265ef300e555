"""What a language gives the rest of the product."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.facts import Facts
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader
from ecolang.core.source import Source


@dataclass(frozen=True)
class Options:
    """What a program is given from outside its own text."""

    data: Mapping[str, str] = field(default_factory=dict)
    """Files by the name of a layer or a settings file."""
    data_folders: Sequence[str] = ()
    settings: Mapping[str, str] = field(default_factory=dict)
    """Values such as `2 m` by `file.key`. They beat the settings files."""
    simulation: str | None = None
    running: bool = False
    """A run is about to start, so a file that is still missing is an error."""
    java_engine: bool = False
    """Whether to look for what the Java engine does otherwise."""


@dataclass
class Analysis:
    """A checked program: one file and all that it imports."""

    root: str
    sources: Mapping[str, Source]
    """The root, its imports and its settings files. Every span lies in one of them."""
    diagnostics: Sequence[Diagnostic]
    """In reading order, before any is silenced or deselected."""
    gather_facts: Callable[[], Facts]
    program: object | None = None
    """What the language's interpreter runs. None if there are errors."""
    dependencies: frozenset[str] = frozenset()
    """Every other path that was looked for, present or not: a change there outdates this."""
    is_library: bool = False
    """It cannot run alone, so it is better checked through the files that import it."""

    @cached_property
    def facts(self) -> Facts:
        """Gathered on first use, since a check needs none."""
        return self.gather_facts()


class TokenKind(StrEnum):
    WORD = "word"  # A name or a keyword.
    NUMBER = "number"
    STRING = "string"  # With its quotes; an unclosed one ends with its line.
    COMMENT = "comment"
    PUNCTUATION = "punctuation"


class Token(NamedTuple):
    kind: TokenKind
    start: int
    end: int


class Signature(NamedTuple):
    """A built-in function, or a form written in words such as `limit … to …`."""

    name: str
    label: str
    parameters: tuple[str, ...]
    """Each is a part of the label."""
    summary: str
    separators: tuple[str, ...] | None = None
    """For a form, the word that begins each parameter after the first."""


class Snippet(NamedTuple):
    name: str
    body: str
    """With `$1` and `${1:default}` stops."""
    top_level: bool = True
    within: tuple[str, ...] = ()
    """The kinds of block in which it belongs. If none are given, any will do."""


class Expected(NamedTuple):
    """What the parser can accept at a place."""

    words: frozenset[str]
    """Keywords and built-in functions."""
    takes_name: bool
    units: tuple[str, ...] = ()
    """If a unit can stand there, those that are built in."""
    block: str = ""
    """The kind of the innermost block that is open there."""
    closing: str = ""
    """The line that would end that block, where a line may begin."""


class Vocabulary(NamedTuple):
    keywords: Mapping[str, str]
    """Each with a short explanation."""
    reserved: frozenset[str]
    """Words that cannot be names."""
    signatures: Sequence[Signature]
    snippets: Sequence[Snippet]
    endings: Sequence[str]
    """Texts that may finish a half-typed line once its brackets are closed, such as `;`."""
    expected: Callable[[str], Expected | None] = lambda before: None
    """Takes the text before a word. It gives None if it cannot tell."""
    role_of: Callable[[str], str] = lambda name: ""
    """What an attribute is by its name alone, such as `an export`. Empty for an ordinary one."""


class Language(NamedTuple):
    name: str
    """The id that editors use."""
    comment: tuple[str, str]
    """What opens and what closes a comment on one line."""
    analyze: Callable[[str, Reader, Options, Memo], Analysis]
    """Checks the file at a path. Raises only ReadError, and only for that file."""
    tokenize: Callable[[str], Sequence[Token]]
    """Never fails."""
    format: Callable[[Source], str | None]
    """The canonical layout, with the file's own line ends; None if there are syntax errors."""
    vocabulary: Vocabulary
