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

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.language import Options
from ecolang.core.memo import Memo
from ecolang.core.memory import MemoryReader
from ecolang.core.source import Source
from ecolang.josh.analyze import analyze
from ecolang.josh.settings.file import parse_json
from ecolang.languages import language_named
from ecorun.job import RunOptions
from ecorun.record import Record, RecordError

REPOSITORY = Path(__file__).resolve().parents[1]
_FOLDER = os.path.abspath("/fuzz")
_READER = """
start simulation Main  steps.low = 2021  steps.high = 2023  end simulation
start external A  source.location = "FILE"  end external
start patch Default  export.a.step = external A  export.b.step = length of external A  end patch
"""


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


def _read_layer(extension: str, data: bytes) -> None:
    """Through a model, so that the header is held against a grid and steps too."""
    path, layer = (os.path.join(_FOLDER, name) for name in ("model.josh", f"a.{extension}"))
    reader = MemoryReader({path: _READER.replace("FILE", f"a.{extension}"), layer: data}, _FOLDER)
    analysis = analyze(path, reader, Options(), Memo())
    _check_places(analysis.diagnostics, analysis.sources)
    assert analysis.facts.symbols


def _read_record(data: bytes) -> None:
    with suppress(RecordError):
        Record.from_json(data.decode(errors="replace"), _FOLDER).to_json(_FOLDER)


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
    texts = b"".join(
        struct.pack(">i", len(it)) + it for it in (b"time", b"", b"2030-01-01", b"P1M")
    )
    head = struct.pack(">i6qi2s?ii", 2, 0, 0, 0, 0, 0, 0, 2, b"mm", True, 1, 0)
    return [layer, lzma.compress(layer), head + texts + struct.pack(">qd", 1, 1.5)]


def _tables() -> list[bytes]:
    return [
        b"year,Rain (mm)\n2021,610\n2022,NA\n",
        b'Weather\n\ndate;lon;lat;t [C]\n13/02/2021;8,5;47,1;"1,5"\n',
        b"species\theight\noak\t1.5\n",
        "step,month,x,y,n\r\n1,2,3,4,5\r\n".encode("utf-16"),
    ]


TARGETS = {
    **{
        name: Target(partial(_analyze, name), partial(_programs, name), partial(_keywords, name))
        for name in ("josh", "ecomod", "tbsl")
    },
    "jshc": Target(partial(_analyze, "jshc"), lambda: [b'# a\nb = -1.5 m\nc.d = 2 "m / s"\n']),
    "json": Target(_read_json, lambda: [b'{"a": "5 count", "b": -1.5e3, "c": "2 \\u00b5m"}']),
    "jshd": Target(partial(_read_layer, "jshd"), _layers),
    "table": Target(partial(_read_layer, "csv"), _tables),
    "record": Target(
        _read_record, lambda: [Record("1", "/m", RunOptions(), {}).to_json("/").encode()]
    ),
}
