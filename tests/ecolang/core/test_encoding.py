import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecolang.core.encoding import decode
from ecolang.core.reader import ReadError

TEXT = "# Forêt “d’été” – 5 €\r\nheight = 1 m\r\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["plain", "marked"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_encodings_give_the_same_text_and_the_same_bytes_back(codec, mark):
    content = (mark + TEXT).encode(codec)
    text, encoding = decode(content)
    assert text == TEXT
    assert encoding.encode(text) == content


@pytest.mark.parametrize("codec", ["utf-16-le", "utf-16-be"])
def test_unmarked_utf16_is_known_even_when_it_is_mostly_comments_in_another_script(codec):
    text = "# 森林の成長を毎年計算するための簡単なモデルです\n# Модель роста деревьев\nx = 1\n"
    assert decode(text.encode(codec)).text == text


def test_windows_1252_is_the_fallback():
    assert decode(TEXT.encode("cp1252")).text == TEXT


@settings(derandomize=True, deadline=None)
@given(st.sampled_from([b"", codecs.BOM_UTF8, codecs.BOM_UTF16_LE, b"a\0b\0"]), st.binary())
def test_whatever_decodes_loses_nothing(start, rest):
    try:
        text, encoding = decode(start + rest)
    except ReadError as error:
        assert str(error).startswith("it ")
    else:
        assert encoding.encode(text) == start + rest


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (bytes(range(256)) * 4, "binary data"),
        (bytes(1000), "binary data"),
        (b"PK\x03\x04rest", "Word document"),
        (b"{\\rtf1\\ansi start}", "rich text"),
        (codecs.BOM_UTF8 + b"one\ntwo \xe9\n", "UTF-8, but line 2"),
        ("one\ntwo\nthree".encode("utf-16")[:-1], "UTF-16, but line 3"),
    ],
)
def test_what_is_not_text_is_refused_with_the_cause(content, cause):
    with pytest.raises(ReadError, match=cause):
        decode(content)


def test_a_stray_control_character_is_left_to_the_parser():
    assert decode(b"height = 1\x00 m\n").text == "height = 1\x00 m\n"
