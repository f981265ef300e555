"""The specification's own examples hold real faults, and each is reported."""

import re

import pytest

from tests.support.analysis import SHARED, analyze, needs_shared

pytestmark = needs_shared


def examples_between(first_line, last_line):
    text = (SHARED / "specs/josh-2.0.md").read_text(encoding="utf-8")
    blocks = re.finditer(r"^```\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    return "".join(b[1] for b in blocks if first_line <= text.count("\n", 0, b.start()) < last_line)


@pytest.mark.parametrize(
    ("lines", "faults"),
    [
        ((155, 170), [("bad-grid", "-116 degrees")]),
        ((285, 298), [("type-mismatch", '"seed"')]),
        ((478, 500), [("syntax", "class")]),
        ((504, 521), [("cycle", "current.height")] * 2),
        ((626, 635), [("syntax", "alisas")]),
        ((825, 838), [("const-assignment", "current.age")]),
        (
            (949, 1051),
            [
                ("unknown-name", "shade"),
                ("unknown-name", "logrithmically"),
                ("unset-read", "prior.height"),
                ("unknown-name", "curent"),
                ("unknown-name", "logrithmically"),
                ("unset-read", "prior.height"),
                ("unknown-name", "curent"),
            ],
        ),
        (
            (1057, 1208),
            [
                ("bad-grid", "-116 degrees"),
                ("cycle", "current.JoshuaTrees"),
                ("unknown-name", "observedCounts"),
                ("unknown-name", "JoshuaTree"),
            ],
        ),
        (
            (1057, 1259),
            [
                ("bad-grid", "-116 degrees"),
                ("cycle", "current.JoshuaTrees"),
                ("unknown-name", "JoshuaTree"),
                ("unknown-name", "Fire"),
            ],
        ),
        ((1260, 1280), [("syntax", "reutrn")]),
    ],
)
def test_faults_are_found(lines, faults):
    text = examples_between(*lines)
    errors = [each for each in analyze(text).diagnostics if each.severity == "error"]
    assert [(each.code, text[each.span.start : each.span.end]) for each in errors] == faults
