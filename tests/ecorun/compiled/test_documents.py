"""The sample programs of the languages' own documents: as printed, and then mended."""

import re

import pytest

from tests.support.analysis import SHARED, analyze, needs_shared
from tests.support.braces import ECOMOD, TBSL, printed

pytestmark = needs_shared


def passage(document, after, before=None):
    """The text between two marks, without the Markdown that its transcription added."""
    text = (SHARED / "specs" / document).read_text(encoding="utf-8").split(after, 1)[1]
    text = text.split(before, 1)[0] if before else text
    return re.sub(r"(?m)^\*(.*)\*$", r"\1", text.replace("```", ""))


def faults(text, name):
    """The code of each error and warning, with the first words at which it points."""
    return [
        (found.code.value, text[found.span.start : found.span.end][:12])
        for found in analyze(text, name).diagnostics
        if found.severity != "hint" and found.code != "typographic-character"
    ]


def mended(text, *changes):
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


class Human:
    def __init__(self):
        self.age, self.stage, self.has_children = 0, 0, False

    def update(self, people):
        if self.stage < 3 and self.age >= (16, 45, 80)[self.stage]:
            self.stage += 1
            if self.stage == 3:
                people.remove(self)

    def regenerate(self, people):
        if self.stage == 1 and not self.has_children:
            people += [Human(), Human()]
            self.has_children = True


HUMANITY_FAULTS = [("syntax", "{"), ("unknown-state", "death")]
HUMANITY_MENDS = [("death:", "dead:"), ("void main", "}\nvoid main")]


def test_humanity_of_version_1_0():
    text = passage("ecomod-1.0.md", "7. Sample EcoMod program")
    assert faults(text, ECOMOD) == HUMANITY_FAULTS
    people = [Human()]
    for _ in range(100):
        index = 0
        while index < len(people):
            people[index].age += 1
            people[index].update(people)
            people[index].regenerate(people)
            index += 1
    assert printed(mended(text, *HUMANITY_MENDS), ECOMOD) == f"Humanity has {len(people)} people\n"


def test_humanity_of_version_1_1():
    text = passage("ecomod-1.1.md", "on the properties of the language\n\n```", "## **3.")
    assert faults(text, ECOMOD) == HUMANITY_FAULTS
    people, waiting = [Human()], []

    def following():
        """Those not yet seen in this round come first, newcomers among them."""
        if all(person in waiting for person in people):
            waiting.clear()
        waiting.append(next(person for person in people if person not in waiting))
        return waiting[-1]

    for _ in range(100):
        index = 0
        while index < len(people):
            following().age += 1
            following().update(people)
            following().regenerate(people)
            index += 1
    assert printed(mended(text, *HUMANITY_MENDS), ECOMOD) == f"Humanity has {len(people)} people\n"


def test_the_tutorial_of_version_1_1():
    declaration = passage("ecomod-1.1.md", "Here is an example:", "## **2.2")
    main = passage("ecomod-1.1.md", "States and Qualities directly.", "This short and")
    text = f"System MySystem {{{declaration}}}{main}"
    assert faults(text, ECOMOD) == [
        ("unknown-name", "hunger"),
        ("unknown-name", "hunger"),
        ("unknown-name", "welfare"),
        ("unknown-name", "pereson"),
        ("syntax", "output"),  # The end of a comment that ran over its line.
    ]
    text = mended(
        text,
        ("hunger = hunger+1", "person.hunger = person.hunger+1"),
        ("if(welfare", "if(person.welfare"),
        ("pereson", "person"),
        ("\nstandard output", ""),
    )
    assert faults(text, ECOMOD) == [("unknown-name", "feed")]
    hunger, hungry, meals = 3, True, 0
    for _ in range(100):
        hunger += 1
        hungry = hunger >= 2
        if hungry:
            hunger, meals = 0, meals + 1
    assert printed(mended(text, ("feed", "Feed")), ECOMOD) == f"Number of meals: {meals}\n"


def test_the_testing_program_of_version_1_1():
    text = passage("ecomod-1.1.md", "Example of a testing program", "## 6.2")
    assert faults(text, ECOMOD) == [
        ("endless-loop", "while(i<avgN"),
        ("endless-loop", "while(i > 0)"),
        ("endless-loop", "while(j<Habi"),
        ("unknown-name", "next"),
    ]
    text = mended(
        text,
        ("next.age", "nxt.age"),
        ("Habitat.add(Human);", "Habitat.add(Human); i++;"),
        ("while(i > 0)\n{", "while(i < 90)\n{ i++; j = 0;"),
        ("updateFSM(development);", 'updateFSM(development); j++; print(nxt.development, " ");'),
    )
    assert faults(text, ECOMOD) == []
    stages = ["child"] * 15 + ["adult"] * 44 + ["old"] * 25 + ["dead"] * 6
    assert printed(text, ECOMOD).split() == stages


def test_the_algorithm_of_tbsl():
    text = passage("tbsl.md", "7. Example of an Algorithm")
    assert faults(text, TBSL) == [("missing-comma", ")"), ("unknown-name", "turnsDecreme")]
    assert printed(mended(text, ("turnsDecrement", "turnDecrement")), TBSL).splitlines() == [
        f'store_a: status = "active", balance = {7.2 + 10 * 10:g}, ValueAdd = 10',
        f'store_b: status = "inactive", balance = {4 + 10 * 12}, ValueAdd = 12',
    ]


@pytest.mark.parametrize(
    ("after", "before", "then", "expected"),
    [
        ("/* Addition*/", "4. Syntactic", "Print(a->cost);", "foobar"),
        ("conditional control logic\n\nSyntax example:", "4.2.", "Print(a->cost);", "1003"),
        ("4.2. Loops\n\nSyntax example:", "5. Functions", "Print(a->cost);", "10"),
        ("in a list.\n\nSyntax example:", "3. Operators", "Print(ObjList);", "a: cost = 5.7"),
        (
            "on the input.\n\nSyntax example:",
            "6. Scope",
            "List l; MyFunciton(l); Relation R (l) { Print(l->cost); } Turns;",
            "5.7\n4",
        ),
    ],
)
def test_the_short_samples_of_tbsl(after, before, then, expected):
    text = f'Init a (("cost", 5.7));{passage("tbsl.md", after, before)}{then}'
    assert faults(text, TBSL) == []
    assert printed(text, TBSL) == expected + "\n"
