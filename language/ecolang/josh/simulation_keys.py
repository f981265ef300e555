"""The names that mean something in a simulation stanza, or in an external one."""

from ecolang.josh.program.model import EntityKind

FIRST_CORNER = ("grid.start", "grid.low", "grid.top_left")
SECOND_CORNER = ("grid.end", "grid.high", "grid.bottom_right")
CORNER_LENGTHS = ("grid.low.x", "grid.low.y", "grid.high.x", "grid.high.y")
CORNER_KEYS = (*FIRST_CORNER, *SECOND_CORNER, *CORNER_LENGTHS)
CALENDAR_KEYS = ("time.type", "time.low", "time.high", "time.interval")
OUTPUT_FAMILIES = ("exportFiles", "debugFiles")
OUTPUT_KINDS = (
    "patch", "agent", "entity", "organism", "disturbance", "management", "meta", "simulation"
)  # fmt: skip
KEYS = (
    "grid.size",
    "grid.patch",
    *CORNER_KEYS,
    "steps.low",
    "steps.high",
    *CALENDAR_KEYS,
    "randSeed",
    "sampling",
    "sampling.general",
    *(f"{family}.{kind}" for family in OUTPUT_FAMILIES for kind in OUTPUT_KINDS),
)
FAMILIES = ("grid", "steps", "sampling", "randSeed", *OUTPUT_FAMILIES)
SOURCE_KEYS = tuple(
    f"source.{word}"
    for word in ("location", "format", "units", "band", "variable", "aggregate", "months")
)
KEYS_BY_HOME = {EntityKind.SIMULATION: KEYS, EntityKind.EXTERNAL: SOURCE_KEYS}
_HOMES = {
    **dict.fromkeys((*FAMILIES, "time"), EntityKind.SIMULATION),
    "source": EntityKind.EXTERNAL,
}


def is_setting(name: str) -> bool:
    return name.partition(".")[0] in FAMILIES or name in CALENDAR_KEYS


def home_of(name: str) -> EntityKind | None:
    """Returns the kind of stanza that has settings which begin as `name` does."""
    return _HOMES.get(name.partition(".")[0])
