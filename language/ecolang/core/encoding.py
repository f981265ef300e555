"""Text as people save it. Whatever is decoded here encodes back to the very same bytes."""

import codecs
import re
from typing import NamedTuple

from ecolang.core.reader import ReadError
from ecolang.core.source import LINE_BREAK

_WINDOWS = "windows-1252"
# Windows reads the five bytes that this code page leaves out as the control characters.
_WINDOWS_CHARACTERS = "".join(
    bytes([byte]).decode("cp1252", errors="ignore") or chr(byte) for byte in range(256)
)

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}

_DOCUMENTS = {
    b"PK\x03\x04": "a Word document or another zip file",
    b"\xd0\xcf\x11\xe0": "a Word or Excel document",
    b"{\\rtf": "rich text (RTF)",
    b"%PDF-": "a PDF document",
}

_SAMPLE = 4096
_PLAIN = re.compile(r"[\t\n\r -~]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")


class Encoding(NamedTuple):
    codec: str = "utf-8"
    mark: bytes = b""
    """The byte-order mark that the file begins with."""

    def encode(self, text: str) -> bytes:
        """Raises UnicodeEncodeError for a character that this encoding lacks."""
        if self.codec == _WINDOWS:
            table = codecs.charmap_build(_WINDOWS_CHARACTERS)
            return codecs.charmap_encode(text, "strict", table)[0]
        return self.mark + text.encode(self.codec)


class Decoded(NamedTuple):
    text: str
    """With its own line ends and no byte-order mark."""
    encoding: Encoding


def decode(content: bytes) -> Decoded:
    """Raises ReadError if the content is not text."""
    for signature, kind in _DOCUMENTS.items():
        if content.startswith(signature):
            raise ReadError(f"it is {kind}; save it as plain text")
    decoded = _marked(content) or _unmarked(content)
    sample = decoded.text[:_SAMPLE]
    # A stray control character is better left to the parser, which can point at it.
    if len(_CONTROL.findall(sample)) > max(2, len(sample) // 20):
        raise ReadError("it holds binary data, not text")
    return decoded


def _marked(content: bytes) -> Decoded | None:
    mark = next(filter(content.startswith, _MARKS), None)
    if mark is None:
        return None
    codec, body = _MARKS[mark], content[len(mark) :]
    try:
        return Decoded(body.decode(codec), Encoding(codec, mark))
    except UnicodeDecodeError as error:
        line = len(LINE_BREAK.findall(body[: error.start].decode(codec))) + 1
        raise ReadError(
            f"it is marked as {codec[:6].upper()}, but line {line} is damaged or in another "
            "encoding; save it again as UTF-8"
        ) from error


def _unmarked(content: bytes) -> Decoded:
    codec = _wide_codec(content[:_SAMPLE]) or "utf-8"
    try:
        return Decoded(content.decode(codec), Encoding(codec))
    except UnicodeDecodeError:
        text = content.decode("latin-1").translate(_WINDOWS_CHARACTERS)
        return Decoded(text, Encoding(_WINDOWS))


def _wide_codec(sample: bytes) -> str | None:
    """Any model has some ASCII in it, and read in the wrong wide encoding it has next to none."""
    if b"\0" in sample:
        for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
            text = sample.decode(codec, errors="replace")
            if len(_PLAIN.findall(text)) > max(1, len(text) // 10):
                return codec
    return None
