"""What is fuzzed. Each target takes bytes, and raises only if the product is at fault."""

import lzma
import os
import re
import struct
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ecolang.josh.jshd import read_header

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.language import Options
from ecolang.core.memo import Memo
from ecolang.core.memory import MemoryReader
from ecolang.core.reader import ReadError
from ecolang.core.source import Source
from ecolang.josh.settings.file import parse_json
from ecolang.languages import language_named

REPOSITORY = Path(__file__).resolve().parents[1]
_FOLDER = os.path.abspath("/fuzz")


class Target(NamedTuple):
    run: Callable[[bytes], None]
    seeds: Callable[[], list[bytes]]
    words: Callable[[], Iterable[str]] = tuple
    """Keywords for the fuzzer to splice in."""


def _check_places(diagnostics: Iterable[Diagnostic], sources: Mapping[str, Source]) -> None:
    for found in diagnostics:
        edited = (edit.span for fix in found.fixes for edit in fix.edits)
        for span in (found.span, *(label.span for label in found.related), *edited):
            assert 0 <= span.start <= span.end <= len(sources[span.path].text), found


def _analyze(name: str, data: bytes) -> None:
    language, path = language_named(name), os.path.join(_FOLDER, f"model.{name}")
    assert language is not None
    text = data.decode(errors="replace")
    analysis = language.analyze(path, MemoryReader({path: text}, _FOLDER), Options(), Memo())
    _check_places(analysis.diagnostics, analysis.sources)
    assert all(0 <= found.span.start <= found.span.end for found in analysis.facts.references)
    assert all(0 <= token.start < token.end <= len(text) for token in language.tokenize(text))
    formatted = language.format(Source(path, text))
    if formatted is not None:
        assert language.format(Source(path, formatted)) == formatted, "formatting is not stable"


def _read_json(data: bytes) -> None:
    source = Source("config.json", data.decode(errors="replace"))
    _check_places(parse_json(source).diagnostics, {source.path: source})


def _read_layer(data: bytes) -> None:
    with suppress(ReadError):
        assert read_header("layer.jshd", MemoryReader({"layer.jshd": data})).info.extent


def _programs(language: str) -> list[bytes]:
    """Those of the manual, which are short enough to fuzz quickly and touch every rule."""
    fence = re.compile(rb"^```%b\b.*\n([^`]*)^```" % language.encode(), re.MULTILINE)
    pages = sorted((REPOSITORY / "docs").glob("*.md"))
    return [program for page in pages for program in fence.findall(page.read_bytes())]


def _keywords(name: str) -> Iterable[str]:
    language = language_named(name)
    assert language is not None
    vocabulary = language.vocabulary
    return [*vocabulary.keywords, *(signature.name for signature in vocabulary.signatures)]


def _layers() -> list[bytes]:
    layer = struct.pack(">i6qi2sd", 1, 0, 0, 0, 0, 0, 0, 2, b"mm", 1.5)
    return [layer, lzma.compress(layer)]


TARGETS = {
    **{
        name: Target(partial(_analyze, name), partial(_programs, name), partial(_keywords, name))
        for name in ("josh", "ecomod", "tbsl")
    },
    "jshc": Target(partial(_analyze, "jshc"), lambda: [b'# a\nb = -1.5 m\nc.d = 2 "m / s"\n']),
    "json": Target(_read_json, lambda: [b'{"a": "5 count", "b": -1.5e3, "c": "2 \\u00b5m"}']),
    "jshd": Target(_read_layer, _layers),
}
