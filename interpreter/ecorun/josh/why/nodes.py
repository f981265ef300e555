"""The tree that explains a value, and its form as JSON."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from ecolang.josh.program.expressions import Expr
from ecolang.josh.program.types import Kind
from ecorun.josh.engine.inspection.values import Individual, Members, Position, Ref, Seen, Undrawn
from ecorun.josh.engine.state.stamps import Stamp
from ecorun.josh.wording import in_words

_MEMBERS_LISTED = 20


class Origin(StrEnum):
    ATTRIBUTE = "attribute"
    CONSTANT = "constant"
    COLLECTION = "collection"
    REDUCTION = "reduction"
    DRAW = "draw"
    DATA = "data"
    SETTING = "setting"
    LITERAL = "literal"
    BUILT_IN = "built-in"


class Condition(NamedTuple):
    text: str
    holds: bool
    line: int


class Summary(NamedTuple):
    """What the members of a collection come to."""

    size: int
    least: float | None
    greatest: float | None
    unit: str


class Setter(NamedTuple):
    """Where to find the call of a handler that gave an attribute its value."""

    who: Individual
    attribute: str
    stamp: Stamp
    before: str | None = None
    """If given, the value is that so far when the handler of this name began."""


@dataclass
class Node:
    name: str
    origin: Origin
    value: Seen
    unit: str
    step: int | None
    """None before the first step."""
    event: str
    cell: tuple[int, int] | None
    agent: int | None
    owner: str
    """The entity, in words."""
    path: str | None = None
    line: int | None = None
    source: str = ""
    """The text of the handler, or of a constant's definition."""
    notes: list[str] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    summary: Summary | None = None
    inputs: list[Node] = field(default_factory=list)
    setter: Setter | None = None
    """Set while the node's own inputs have not been looked for."""
    lost: Setter | None = None
    """Where a number that is missing or infinite became so."""
    expression: Expr | None = None
    """The part of its parent's handler that it stands for."""
    is_cut: bool = False
    """Whether it has inputs that lie beyond the depth asked for."""

    def as_json(self) -> dict[str, Any]:
        found = {
            "name": self.name,
            "kind": self.origin.value,
            "value": _json_value(self.value),
            "unit": "" if self.unit == "%" else self.unit,  # The value of 82% is 0.82.
            "text": in_words(self.value, self.unit),
            "step": self.step,
            "event": self.event,
            "cell": self.cell and list(self.cell),
            "agent": self.agent,
            "owner": self.owner,
            "path": self.path,
            "line": self.line,
            "source": self.source,
            "notes": self.notes,
            "conditions": [condition._asdict() for condition in self.conditions],
            "more": self.is_cut,
        }
        if self.summary:
            size, least, greatest, _ = self.summary
            found |= {"count": size, "least": _json_value(least), "greatest": _json_value(greatest)}
        return found | {"inputs": [node.as_json() for node in self.inputs]}


def _json_value(value: Seen) -> Any:
    """JSON has no missing or infinite numbers, so both become null, and `text` tells them apart."""
    match value:
        case float():
            return value if math.isfinite(value) else None
        case Position():
            return list(value)
        case Members() if value.kind is Kind.ENTITY:
            return len(value)
        case Members():
            return [_json_value(value[i]) for i in range(min(len(value), _MEMBERS_LISTED))]
        case Ref() | Undrawn():
            return None
    return value
