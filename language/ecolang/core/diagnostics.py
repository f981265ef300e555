"""The one record of a finding, for the terminal and the editor alike."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from ecolang.core.source import Span


class Severity(StrEnum):
    ERROR = "error"  # The run would fail, or the specification forbids it.
    WARNING = "warning"  # It runs, but is probably not what was meant.
    HINT = "hint"  # Style.


class Code(StrEnum):
    """Every kind of finding. The values are public and never change."""

    SYNTAX = "syntax"
    UNKNOWN_NAME = "unknown-name"
    UNKNOWN_EVENT = "unknown-event"
    TYPE_MISMATCH = "type-mismatch"
    UNIT_MISMATCH = "unit-mismatch"
    CYCLE = "cycle"
    IMPORT_CYCLE = "import-cycle"
    UNSET_READ = "unset-read"
    CONST_ASSIGNMENT = "const-assignment"
    DUPLICATE_DEFINITION = "duplicate-definition"
    RESERVED_NAME = "reserved-name"
    BAD_GRID = "bad-grid"
    WRONG_ARGUMENTS = "wrong-arguments"
    PRIVATE_ACCESS = "private-access"
    MISSING_MAIN = "missing-main"
    BAD_MODIFIER_CHAIN = "bad-modifier-chain"
    UNKNOWN_STATE = "unknown-state"
    MISSING_FILE = "missing-file"
    BAD_FILE = "bad-file"
    TOO_LARGE = "too-large"
    PLAIN_NUMBER = "plain-number"
    AMBIGUOUS_POWER = "ambiguous-power"
    UNCONVERTED_UNITS = "unconverted-units"
    SUSPECT_CONVERSION = "suspect-conversion"
    OVERLAPPING_HANDLERS = "overlapping-handlers"
    REPLACES_COLLECTION = "replaces-collection"
    COUNT_OF_CONDITION = "count-of-condition"
    PERCENT_OR_FRACTION = "percent-or-fraction"
    SHARED_DRAW = "shared-draw"
    REDRAWN = "redrawn"
    NEVER_TRUE = "never-true"
    SAME_AS_PRIOR = "same-as-prior"
    ROUNDED_DOWN = "rounded-down"
    UNKNOWN_SETTING = "unknown-setting"
    RELABELLED_UNIT = "relabelled-unit"
    SUSPECT_DATA = "suspect-data"
    OUT_OF_RANGE = "out-of-range"
    NO_EFFECT = "no-effect"
    GUESSED_FILE = "guessed-file"
    MISSPELT_NAME = "misspelt-name"
    IGNORED_SETTING = "ignored-setting"
    IMPLICIT_DRAW = "implicit-draw"
    UNPAIRED_MEMBERS = "unpaired-members"
    STALE_NEIGHBOURS = "stale-neighbours"
    GREEDY_OPERAND = "greedy-operand"
    SPINUP_CLOCK = "spinup-clock"
    MIXED_LOGIC = "mixed-logic"
    UNREACHABLE_STATE = "unreachable-state"
    UNREACHABLE_CODE = "unreachable-code"
    ENDLESS_LOOP = "endless-loop"
    TYPOGRAPHIC_CHARACTER = "typographic-character"
    MISSING_COMMA = "missing-comma"
    MISSING_RETURN = "missing-return"
    UNUSED = "unused"
    NAMING = "naming"
    UNDECLARED_UNIT = "undeclared-unit"
    JAVA_ENGINE = "java-engine"
    RUN_FAULT = "run-fault"
    ASSERTION_FAILED = "assertion-failed"
    LOST_VALUE = "lost-value"
    KEPT_ALIVE = "kept-alive"
    NEVER_RAN = "never-ran"


RETIRED = frozenset([Code.COUNT_OF_CONDITION])
"""Codes that nothing reports any more. Settings and comments may still name them."""


class Safety(StrEnum):
    SAFE = "safe"  # It cannot change what was meant, so `--fix` applies it.
    UNSAFE = "unsafe"  # A guess at what was meant: applied only when asked for.
    MANUAL = "manual"  # Leaves something to fill in or to choose: offered in editors only.


class Edit(NamedTuple):
    span: Span
    text: str


class Fix(NamedTuple):
    title: str
    edits: tuple[Edit, ...]
    safety: Safety


class Label(NamedTuple):
    """Another place that explains a finding."""

    span: Span
    message: str


class Diagnostic(NamedTuple):
    severity: Severity
    code: Code
    span: Span
    message: str
    """One plain sentence that stands alone, in lower case and with no full stop."""
    label: str = ""
    """A few words to print under the span."""
    related: tuple[Label, ...] = ()
    help: str = ""
    fixes: tuple[Fix, ...] = ()
    """Alternatives, the likeliest first."""


def replacement(span: Span, text: str, safety: Safety, title: str = "") -> Fix:
    return Fix(title or f"Change to `{text}`", (Edit(span, text),), safety)


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity is Severity.ERROR for diagnostic in diagnostics)


def in_reading_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Sorted by place, with repeats dropped."""
    return sorted(dict.fromkeys(diagnostics), key=lambda found: (found.span, found.code))
