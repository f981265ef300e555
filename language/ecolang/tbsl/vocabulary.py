"""TBSL's words, as editors explain and offer them."""

from ecolang.core.language import Signature, Snippet, Vocabulary

KEYWORDS = {
    "Init": "Makes an object from pairs of a name and a value.",
    "List": "Makes an empty list of objects.",
    "Func": "Defines a function. It works on the very objects and lists that it is given.",
    "Relation": "Gives a rule that runs once each turn, for each member of any list that it names.",
    "Turns": "As a statement, goes on one turn or several. As a value, the turns begun so far.",
    "If": "Runs a statement only when a condition is not zero.",
    "then": "May follow the condition of an `If`.",
    "Else": "Runs a statement when the condition of the `If` is zero.",
    "While": "Repeats a statement as long as a condition is not zero.",
}
RESERVED = frozenset(KEYWORDS)

FUNCTIONS = {
    "Attribute": Signature(
        "Attribute",
        'Attribute(object, ("name", value))',
        ("object", '("name", value)'),
        "Sets an attribute of an object, adding it if it is new.",
    ),
    "Print": Signature(
        "Print", "Print(thing)", ("thing",), "Prints an object, each member of a list, or a value."
    ),
}
METHODS = {
    name: Signature(name, f"{name}(object)", ("object",), summary)
    for name, summary in (
        ("Append", "Puts an object at the end of the list."),
        ("Prepend", "Puts an object at the start of the list."),
        ("Remove", "Takes the first occurrence of an object out of the list, if there is one."),
    )
}

_STATEMENTS = {
    "Init": 'Init ${1:pond} (("${2:fish}", ${3:0}));',
    "Attribute": 'Attribute($1, ("$2", $3));',
    "If": "If ($1) {\n  $2\n}",
    "While": "While ($1) {\n  $2\n}",
}

VOCABULARY = Vocabulary(
    keywords=KEYWORDS,
    reserved=RESERVED,
    signatures=(*FUNCTIONS.values(), *METHODS.values()),
    snippets=(
        Snippet("Func", "Func ${1:Grow} (${2:thing}) {\n  $3\n}"),
        Snippet("Relation", "Relation ${1:Feeds} ($2) {\n  $3\n}"),
        *(Snippet(*snippet, top) for snippet in _STATEMENTS.items() for top in (True, False)),
    ),
    endings=(";",),
)
