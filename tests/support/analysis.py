"""Checks source text held in memory."""

import os
from pathlib import Path

import pytest

from ecolang.core.language import Options
from ecolang.core.memo import Memo
from ecolang.core.memory import MemoryReader
from ecolang.languages import language_of

REPOSITORY = Path(__file__).resolve().parents[2]
SHARED = REPOSITORY.parent / "shared"
FOLDER = os.path.abspath("/project")

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared material is absent")


def path_in_project(name):
    return os.path.normpath(os.path.join(FOLDER, name))


def analyze(text, name="model.josh", others=None, memo=None, **options):
    """The analysis of `text`, with `others` mapping file names to their contents."""
    files = {path_in_project(key): value for key, value in {**(others or {}), name: text}.items()}
    reader = MemoryReader(files, FOLDER)
    path = path_in_project(name)
    return language_of(name).analyze(path, reader, Options(**options), memo or Memo())


def findings(analysis, *severities):
    """The line (from 1) and code of each error and warning, or of the given severities."""
    return [
        (analysis.sources[found.span.path].position(found.span.start).line + 1, found.code.value)
        for found in analysis.diagnostics
        if found.severity in (severities or ("error", "warning"))
    ]
