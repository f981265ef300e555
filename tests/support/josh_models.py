"""Small Josh models, built round the lines that a test is about.

A line that should get a diagnostic ends in a comment with its code, such as `# unit-mismatch`.
"""

import re
from textwrap import dedent, indent

from ecolang.core.diagnostics import Code
from ecolang.fixing import apply_edits
from tests.support.analysis import analyze, findings

GRID = """
grid.size = 10 m
grid.low = 0 m latitude, 0 m longitude
grid.high = 20 m latitude, 30 m longitude
"""
YEARS = "start unit year\n  alias years\nend unit\n"


def stanza(kind, name, body):
    return f"start {kind} {name}\n{indent(dedent(body).strip(), '  ')}\nend {kind}\n\n"


def model(
    tree="", patch="", simulation="", rest="", grid=GRID, trees="Trees.init = create 3 of Tree"
):
    return (
        stanza("simulation", "Main", dedent(grid) + dedent(simulation))
        + stanza("patch", "Default", f"{trees}\n{dedent(patch)}")
        + stanza("organism", "Tree", tree)
        + YEARS
        + dedent(rest)
    )


def marks(text):
    return [
        (number, code)
        for number, line in enumerate(text.split("\n"), 1)
        for code in re.findall(r"[a-z-]+", line.partition("#")[2])
        if code in list(Code)
    ]


def expect(text, *severities, **options):
    """Asserts that the marked lines, and no others, get their diagnostics."""
    analysis = analyze(text, **options)
    said = "\n".join(found.message for found in analysis.diagnostics)
    assert findings(analysis, *severities) == marks(text), said
    return analysis


def only(analysis, code):
    (found,) = [each for each in analysis.diagnostics if each.code == code]
    return found


def text_at(analysis, span):
    return analysis.sources[span.path].text[span.start : span.end]


def fixed(text, code, index=0, **options):
    """The text after a fix of the one diagnostic with this code."""
    analysis = analyze(text, **options)
    fix = only(analysis, code).fixes[index]
    return apply_edits(analysis.sources[analysis.root], fix.edits)


def assert_fixes_are_clean(text, code, count, **options):
    """Asserts that the model has just this warning, and that each of its fixes leaves none."""
    analysis = analyze(text, **options)
    assert [found for _, found in findings(analysis)] == [code]
    assert len(only(analysis, code).fixes) == count
    for index in range(count):
        mended = fixed(text, code, index, **options)
        assert findings(analyze(mended, **options)) == [], mended


def type_of(analysis, name, entity="Tree"):
    return analysis.facts.symbols[f"attribute:{entity}:{name}"].detail
