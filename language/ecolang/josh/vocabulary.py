"""Josh's words and forms, explained for hovers, signature help and completion."""

from ecolang.core.language import Expected, Signature, Snippet, Vocabulary
from ecolang.josh.builtins.distributions import DISTRIBUTIONS, Family
from ecolang.josh.builtins.functions import CONSTANTS, FUNCTION_NAMES, FUNCTIONS
from ecolang.josh.program.model import ASSERTION, EXPORT
from ecolang.josh.simulation_keys import is_setting

RESERVED = frozenset({
    "as", "const", "disturbance", "elif", "else", "end", "if", "limit", "management", "map",
    "return", "start", "state", "step", "within",
})  # fmt: skip

_STRUCTURE = {
    "start": "Opens a stanza. As an event, it is the first of the three parts of each time step.",
    "end": "Closes a stanza. As an event, it is the last of the three parts of each time step.",
    "update": "Opens a stanza that overrides some handlers of an earlier one of the same name.",
    "replace": "Opens a stanza that takes the place of an earlier one of the same name.",
    "simulation": "The settings of a run: its grid, its steps and where its output goes.",
    "patch": "A kind of grid cell. It holds the agents that live there.",
    "organism": "A kind of agent, such as a species. Each one has its own attributes.",
    "agent": "Another word for `organism`.",
    "disturbance": "A kind of agent that stands for an event, such as a fire or a storm.",
    "management": "A kind of agent that stands for an intervention, such as planting or thinning.",
    "external": "A data layer. `external rain` is its value in this cell at this step.",
    "unit": "Declares a unit, with its other names and its conversions.",
    "alias": "Another name for this unit, such as `years` for `year`.",
    "state": 'The stage that an agent is in. Handlers under `start state "x"` run only in it.',
    "import": "Reads another Josh file as if its text stood here.",
    "config": "A value from a settings file: `config site.rain` reads `rain` in `site.jshc`.",
    "phases": "Names the events of a step, in place of `start`, `step` and `end`.",
    "phase": "One event of each step: `with phase first`, `then phase second`.",
    "then": "Introduces the next phase.",
    "spinup": "Extra steps before the first, in which the model settles.",
    "spindown": "Extra steps after the last.",
}

_TIME_AND_PLACE = {
    "init": "The event that runs once, when the run begins or the agent is created.",
    "step": "The main event of each time step, between `start` and `end`.",
    "remove": "The event that runs once for an agent that nothing holds any longer.",
    "current": "This entity in this event. The attribute is worked out first if need be.",
    "prior": "Values as they were before this event. Reading them never makes a cycle.",
    "here": "The patch that this agent lives in, or a data layer in this cell.",
    "meta": "The simulation: its attributes, `meta.stepCount` and `meta.year`.",
    "all": "In `location = all`, every cell that no other kind of patch claims.",
    "within": "Gathers from the cells round this one: `Trees within 30 m radial at prior`.",
    "radial": "Measures the distance of a `within` as a circle round this cell's centre.",
    "at": "Says when: `at prior` after a `within`, or which step of a data layer to read.",
    "index": "Picks a time slice of a data layer by its position, from 0: `at index 3`.",
    "year": "Picks a time slice of a data layer by its year: `at year 2030`. Any alias will do.",
    "time": 'Picks a time slice of a data layer by its date: `at time "2030-02-01"`.',
    "first": "Where a data layer begins: `first year of external rain`, or `first time of …`.",
    "last": "Where a data layer ends: `last year of external rain`, or `last time of …`.",
    "length": "How many time slices a data layer has: `length of external rain`.",
    "latitude": "Marks the north-south part of a position.",
    "longitude": "Marks the east-west part of a position.",
}

_EXPRESSIONS = {
    "const": "Names a value for the rest of this body. It cannot be changed.",
    "return": "Gives the result of this body.",
    "if": "Applies only when a condition holds: `:if(c) = a`, `a if c else b` or `if (c) { … }`.",
    "elif": "Applies when no earlier condition held and this one does.",
    "else": "Applies when no condition held. After `config file.key`, it gives a default.",
    "and": "True if both sides are. It binds no tighter than `or`, so bracket a mix.",
    "or": "True if either side is. It binds as tightly as `and`, so bracket a mix.",
    "xor": "True if one side is, but not both.",
    "not": "True if the condition after it is false. `not a > b` means `not (a > b)`.",
    "true": "The truth value yes.",
    "false": "The truth value no.",
    "as": "Converts to another unit: `height as cm`.",
    "force": "Relabels a number without converting it: `force ratio as m`.",
    "tolerance": "How far apart two values may be: `a ~= b with 0.01 tolerance`.",
    "create": "Makes new agents: `create 5 count of Tree`.",
    "through": "Names the origin of new agents, which picks their `init through` handlers.",
    "sample": "Draws at random from a distribution or a collection.",
    **{name: family.help for name, family in DISTRIBUTIONS.items() if name.isidentifier()},
    "discrete": "Makes `uniform` give whole numbers, both bounds included.",
    **{name: constant.help for name, constant in CONSTANTS.items()},
    "replacement": "Says whether `sample` may draw the same element twice.",
    "without": "In `without replacement`, draws each element at most once.",
    "map": "Rescales a value from one range to another. It does not stop at the ends.",
    "limit": "Keeps a value between two bounds. Either may be left out.",
    "of": "Comes before a species in `create`, or before a parameter of a distribution.",
    "from": "Comes before the lower bound, the first range, or what is sampled.",
    "to": "Comes before the upper bound, the second range, or the limits.",
    "with": "Comes before the parameters of a distribution, a tolerance, or the first phase.",
}

_KEYWORDS = {**_STRUCTURE, **_TIME_AND_PLACE, **_EXPRESSIONS}
_QUALIFIERS = ("current", "prior", "here", "meta", "all")
_AGENTS = ("organism", "agent", "disturbance", "management")
_ENTITIES = ("simulation", "patch", "state", *_AGENTS)


def _function(name: str) -> Signature:
    """The signature of a function. Where a name has two forms, the help covers both."""
    first, *others = (function for function in FUNCTIONS if function.name == name)
    summary = " ".join([first.help, *(f"`{other.label}`: {other.help}" for other in others)])
    return Signature(name, first.label, first.parameters, summary)


def _distribution(family: Family) -> Signature:
    placeholders = tuple(parameter.placeholder for parameter in family.parameters)
    separators = tuple(parameter.word for parameter in family.parameters[1:])
    return Signature(family.name, family.label, placeholders, family.help, separators)


def _form(label: str, parameters: tuple[str, ...], *separators: str) -> Signature:
    name = label.split()[0]
    return Signature(name, label, parameters, _EXPRESSIONS[name], separators)


_FORMS = (
    _form("limit value to [low, high]", ("value", "[low, high]"), "to"),
    _form(
        "map value from [low, high] to [newLow, newHigh] method",
        ("value", "[low, high]", "[newLow, newHigh] method"),
        "from",
        "to",
    ),
    *(_distribution(family) for name, family in DISTRIBUTIONS.items() if name.isidentifier()),
    _form("create number of Species", ("number", "Species"), "of"),
    _form("sample number from values", ("number", "values"), "from"),
    _form("force value as unit", ("value", "unit"), "as"),
    Signature(
        "within",
        "Collection within distance radial at prior",
        ("distance",),
        _TIME_AND_PLACE["within"],
        (),
    ),
)


def _stanza(kind: str, name: str, *lines: str) -> Snippet:
    body = "".join(f"\t{line}\n" for line in lines)
    return Snippet(f"start {kind}", f"start {kind} ${{1:{name}}}\n{body}end {kind}")


def _inner(name: str, body: str, *within: str) -> Snippet:
    return Snippet(name, body, False, within)


def _expected(before: str) -> Expected | None:
    from ecolang.josh.syntax.expected import expected_after

    return expected_after(before, _KEYWORDS, (*FUNCTION_NAMES, *CONSTANTS, *_QUALIFIERS))


def _role_of(name: str) -> str:
    if name.startswith((EXPORT, ASSERTION)):
        return "an export" if name.startswith(EXPORT) else "an assertion"
    return "a setting" if is_setting(name) or name.startswith("source.") else ""


_SNIPPETS = (
    _stanza(
        "simulation",
        "Main",
        "grid.size = ${2:30 m}",
        "grid.low = ${3:0 m} latitude, ${4:0 m} longitude",
        "grid.high = ${5:300 m} latitude, ${6:300 m} longitude",
        "steps.low = 0 count",
        "steps.high = ${7:10} count",
    ),
    _stanza("patch", "Default", "${2:Trees}.init = create ${3:10} count of ${4:Tree}"),
    _stanza("organism", "Tree", "${2:height}.init = ${3:0 m}", "$2.step = prior.$2 + ${4:1 m}"),
    _stanza("disturbance", "Fire", "${2:active}.init = ${3:true}"),
    _stanza("management", "Thinning", "${2:active}.init = ${3:true}"),
    _stanza(
        "external", "Rain", 'source.location = "file://${2:rain.tif}"', 'source.units = "${3:mm}"'
    ),
    _stanza("unit", "year", "alias ${2:years}"),
    Snippet("import", 'import "${1:other.josh}"'),
    _inner("start state", 'start state "${1:adult}"\n\t$0\nend state', "patch", *_AGENTS),
    _inner("start init through", 'start init through "${1:planting}"\n\t$0\nend init', *_AGENTS),
    _inner(
        "start spinup",
        "start spinup\n\tduration = ${1:20} years\n"
        "\tyear = sample discrete uniform from ${2:0} years to ${3:10} years\nend spinup",
        "simulation",
    ),
    _inner(
        "start phases",
        "start phases\n\twith phase ${1:growth}\n\tthen phase ${2:dispersal}\nend phases",
        "simulation",
    ),
    _inner("export", "export.${1:name}.step = ${2:0}", *_ENTITIES),
    _inner("assert", "assert.${1:name}.step = ${2:true}", *_ENTITIES),
)

VOCABULARY = Vocabulary(
    keywords=_KEYWORDS,
    expected=_expected,
    role_of=_role_of,
    reserved=RESERVED,
    signatures=(*map(_function, FUNCTION_NAMES), *_FORMS),
    snippets=_SNIPPETS,
    endings=(
        " = 0",
        " else 0",
        " to 0",
        " to [0, 0]",
        " from [0, 0] to [0, 0]",
        " radial at prior",
        " within 0 radial at prior",
        " std of 0",
        " p of 0",
        " as count",
        " with 0 tolerance",
        " tolerance",
        ".key",
        " latitude, 0 longitude",
        " longitude",
        " latitude",
        " {}",
    ),
)
