"""Operators group as the languages' references say. The expected grouping is in ‹ ›."""

import pytest

from tests.tree_sitter.grammars import faults, parse, walk

FRAMES = {
    "josh": ("start patch P x = ", " end patch"),
    "ecomod": ("void main() { return ", "; }"),
    "tbsl": ("Turns ", ";"),
}

GROUPINGS = [
    ("josh", "‹a if b else ‹c if d else e››"),
    ("josh", "‹‹a | b› if c else ‹d | ‹e or f›››"),
    ("josh", "‹‹‹a or b› and c› xor ‹d < e››"),
    ("josh", "‹‹a + b› ~= ‹c + d› with e tolerance›"),
    ("josh", "‹‹a - b› + ‹c * ‹‹d ^ e› ^ ‹f as km››››"),
    ("josh", "‹-‹a ^ b››"),
    ("josh", "‹a ^ ‹-b››"),
    ("josh", "‹‹‹a.b›[c]› as m›"),
    ("josh", "‹‹sample ‹uniform from a to ‹b + c››› < d›"),
    ("josh", "‹‹force ‹a / b› as km› + c›"),
    ("josh", "‹‹config a.b else c› * d›"),
    ("josh", "‹‹external a at b› - c›"),
    ("josh", "‹a + ‹‹‹b.c› within d radial at prior›.e››"),
    ("ecomod", "‹a = ‹b += ‹c || ‹d && ‹e == ‹f < ‹g + ‹h % ‹!i›››››››››"),
    ("ecomod", "‹‹a - b› - ‹-‹‹‹c[d]›.e›++›››"),
    ("tbsl", "‹a | ‹b & ‹c < ‹‹d - e› + ‹‹-‹f->g›› * h›››››"),
]


@pytest.mark.parametrize(("name", "expected"), GROUPINGS)
def test_grouping(name, expected):
    before, after = FRAMES[name]
    text = before + expected.replace("‹", "").replace("›", "") + after
    root = parse(name, text)
    assert faults(root) == []

    pieces = list(text)
    for node in walk(root):
        if node.child_count > 1 and node.start_byte >= len(before):
            pieces[node.start_byte] = "‹" + pieces[node.start_byte]
            pieces[node.end_byte - 1] += "›"
    assert "".join(pieces) == before + expected + after
