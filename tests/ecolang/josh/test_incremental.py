"""Whatever was analysed before, the result equals that of a fresh analysis."""

import random
import re

import pytest

from ecolang.core.memo import Memo
from tests.support.analysis import REPOSITORY, analyze

EXAMPLES = sorted((REPOSITORY / "examples").glob("*.josh"))


def edited(text, draw):
    words = list(re.finditer(r"[\w%]+", text))
    lines = text.split("\n")
    first, second = draw.randrange(len(lines)), draw.randrange(len(lines))
    match draw.randrange(4):
        case 0:
            old, new = draw.sample(words, 2)
            return text[: old.start()] + new[0] + text[old.end() :]
        case 1:
            lines[first], lines[second] = lines[second], lines[first]
        case 2:
            lines.insert(first, lines[second])
        case _:
            del lines[first]
    return "\n".join(lines)


def outcome(analysis):
    facts = analysis.facts
    return analysis.diagnostics, facts.symbols, facts.references, facts.notes, facts.diagrams


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_edits_never_leave_a_stale_result(path):
    draw, memo, original = random.Random(path.name), Memo(), path.read_text(encoding="utf-8")
    text = original
    for round_ in range(60):
        text = edited(text if round_ % 4 else original, draw)
        assert outcome(analyze(text, memo=memo)) == outcome(analyze(text)), text
        memo.sweep()


def test_a_handler_that_only_moved_is_not_checked_again():
    text, memo = EXAMPLES[0].read_text(encoding="utf-8"), Memo()

    def statements(analysis):
        attributes = analysis.program.entities["Default"].attributes.values()
        return [h.statements for a in attributes for each in a.handlers.values() for h in each]

    before = statements(analyze(text, memo=memo))
    memo.sweep()
    after = statements(analyze("# A note.\n" + text, memo=memo))
    assert before
    assert all(old is new for old, new in zip(before, after, strict=True))
