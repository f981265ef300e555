import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lsprotocol.types import Position

from ecolang.core.source import Source
from ecolsp.server.positions import ENCODINGS, Lines


def lines(text, encoding, **options):
    return Lines(Source("model", text), encoding, **options)


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 7), ("utf-16", 4), ("utf-32", 3)])
def test_counts_in_the_clients_units(encoding, column):
    text = "first\r\naé🌳x"
    assert lines(text, encoding).position(text.index("x")) == Position(1, column)
    assert lines(text, encoding).offset(Position(1, column)) == text.index("x")


def test_only_the_protocols_line_ends_end_a_line():
    text = "a\fb\x85c\u2028d\re\nf\r\ng"
    assert [lines(text, "utf-16").position(text.index(each)).line for each in "defg"] == [
        0,
        1,
        2,
        3,
    ]


@pytest.mark.parametrize(
    ("text", "position", "offset"),
    [
        ("", Position(0, 5), 0),
        ("ab\r\ncd", Position(0, 99), 2),
        ("ab\ncd", Position(7, 0), 5),
        ("a🌳b", Position(0, 2), 1),
        ("a\ud83cb", Position(0, 2), 2),
    ],
)
def test_an_impossible_position_moves_back(text, position, offset):
    assert lines(text, "utf-16").offset(position) == offset


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 4), ("utf-16", 2)])
def test_a_byte_order_mark_shifts_only_the_first_line(encoding, column):
    marked = lines("ab\ncd", encoding, has_mark=True)
    assert (marked.position(1), marked.position(4)) == (Position(0, column), Position(1, 1))
    assert (marked.offset(Position(0, column)), marked.offset(Position(0, 0))) == (1, 0)


@settings(derandomize=True, deadline=None)
@given(st.text("aé🌳\n\u2028 "), st.sampled_from(list(ENCODINGS)))
def test_every_offset_comes_back(text, encoding):
    codec = lines(text, encoding)
    offsets = range(len(text) + 1)
    assert [codec.offset(codec.position(offset)) for offset in offsets] == list(offsets)
