"""EcoMod's words, as editors explain and offer them."""

from ecolang.core.language import Signature, Snippet, Vocabulary

KEYWORDS = {
    "System": "The ecosystem. It holds the object types, and has the `Habitat`.",
    "Object": "Defines a type of object. As a variable's type, it holds an object of any type.",
    "Qualities": "Begins the values that each object of this type carries.",
    "States": "Begins the state machines, each with its states. A machine starts in its first.",
    "Transitions": "Begins the rules by which each machine changes state on `updateFSM`.",
    "Action": "Defines something that an object can be asked to do. It returns nothing.",
    "Habitat": "The objects that live in the system. It starts with one of each type.",
    "goto": "Names the state to change to when the condition holds.",
    "if": "Runs a statement only when a condition holds.",
    "else": "Runs a statement when the condition of the `if` does not hold.",
    "while": "Repeats a statement as long as a condition holds.",
    "for": "A loop with a start, a condition and an update: `for (int i = 0; i < n; i++)`.",
    "return": "Ends a function, giving back a value if it has a type.",
    "void": "Marks a function that returns nothing.",
    "int": "A whole number of 32 bits. It wraps round past 2147483647.",
    "float": "A number with a fractional part.",
    "string": "Text.",
    "bool": "Either `true` or `false`.",
    "true": "The `bool` of a condition that holds.",
    "false": "The `bool` of a condition that does not hold.",
}
RESERVED = frozenset(KEYWORDS)

HOOKS = {"onEntry": "onEntry", "onEntrance": "onEntry", "onExit": "onExit"}
SPELLINGS = {"Add": "add", "Remove": "remove", "Size": "size"}

BUILT_INS = {
    signature.name: signature
    for signature in (
        Signature("print", "print(value, …)", ("value",), "Prints the values, with no line end."),
        Signature(
            "add",
            "add(object)",
            ("object",),
            "Appends to the Habitat a fresh object of a type, or a copy of an object.",
        ),
        Signature("remove", "remove()", (), "Takes this object out of the Habitat at once."),
        Signature("size", "size()", (), "The number of objects in the Habitat."),
        Signature(
            "next", "next()", (), "The next object of the Habitat, wrapping round at the end."
        ),
        Signature(
            "updateFSM",
            "updateFSM(machine)",
            ("machine",),
            "Takes the first transition that holds, in one state machine or in each.",
        ),
    )
}

VOCABULARY = Vocabulary(
    keywords={
        **KEYWORDS,
        "onEntry": "Runs each time the machine changes to this state.",
        "onEntrance": "Another spelling of `onEntry`.",
        "onExit": "Runs each time the machine leaves this state.",
    },
    reserved=RESERVED,
    signatures=(
        *BUILT_INS.values(),
        *(
            BUILT_INS[usual]._replace(name=other, label=BUILT_INS[usual].label.capitalize())
            for other, usual in SPELLINGS.items()
        ),
    ),
    snippets=(
        Snippet(
            "System",
            "System ${1:Meadow} {\n  Object ${2:Hare} {\n    Qualities:\n"
            "      int ${3:age} = 0;\n  }\n}",
        ),
        Snippet("main", "void main() {\n  $1\n}"),
        Snippet("Object", "Object ${1:Hare} {\n  Qualities:\n    int ${2:age} = 0;\n}", False),
        Snippet("Action", "Action ${1:Feed}($2) {\n  $3\n}", False),
        Snippet("for", "for (int ${1:i} = 0; $1 < ${2:Habitat.size()}; $1++) {\n  $3\n}", False),
        Snippet("while", "while ($1) {\n  $2\n}", False),
        Snippet("if", "if ($1) {\n  $2\n}", False),
    ),
    endings=(";", ";;"),
)
