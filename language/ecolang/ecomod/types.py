"""Which types fit where, and what operators make of them. The run uses these rules too."""

from ecolang.core.conditions import COMPARISONS
from ecolang.ecomod.program import Basic, ObjectType, Type, is_object

NUMBERS = (Basic.INT, Basic.FLOAT)

_PLAIN_WORDS = {
    Basic.INT: "a whole number (`int`)",
    Basic.FLOAT: "a decimal number (`float`)",
    Basic.STRING: "text (`string`)",
    Basic.BOOL: "true or false (`bool`)",
    Basic.VOID: "nothing",
    Basic.OBJECT: "an object",
    Basic.ANY: "a value",
}
_VERBS = {
    "+": "add {right} to {left}",
    "-": "subtract {right} from {left}",
    "*": "multiply {left} by {right}",
    "/": "divide {left} by {right}",
    "%": "divide {left} by {right}",
}


def described(type: Type) -> str:
    return f"an object of type `{type}`" if isinstance(type, ObjectType) else _PLAIN_WORDS[type]


def may_fit(given: Type, wanted: Type) -> bool:
    if given is wanted or Basic.ANY in (given, wanted):
        return True
    if is_object(given) and is_object(wanted):
        return Basic.OBJECT in (given, wanted)
    return given is Basic.INT and wanted is Basic.FLOAT


def result_of(left: Type, operator: str, right: Type) -> Type | None:
    """None if the operator cannot take these."""
    if operator in ("==", "!="):
        return Basic.BOOL if may_fit(left, right) or may_fit(right, left) else None
    if operator == "+" and Basic.STRING in (left, right):
        return Basic.STRING
    if operator == "+" and Basic.ANY in (left, right):
        return Basic.ANY
    if not {left, right} <= {*NUMBERS, Basic.ANY}:
        return None
    if operator in COMPARISONS:
        return Basic.BOOL
    return next(type for type in (Basic.ANY, Basic.FLOAT, Basic.INT) if type in (left, right))


def refusal(left: Type, operator: str, right: Type) -> str:
    """Says why `result_of` gave None."""
    if operator in COMPARISONS and left is right:
        return f"`{operator}` compares numbers, but each side is {described(left)}"
    verb = _VERBS.get(operator, "compare {left} with {right}")
    return "cannot " + verb.format(left=described(left), right=described(right))
