"""Every rename, extraction and safe fix leaves the results of the examples alone."""

import random
import re
import shutil
from pathlib import Path

import pytest

import ecolsp
from ecolang.core.diagnostics import Safety
from ecolang.core.facts import Role, SymbolKind
from ecolang.core.source import Source
from ecolang.fixing import apply_edits
from ecolang.ide.rename import RenameError, cautions, rename
from ecolang.ide.view import view_of
from ecolang.ide.workspace import Workspace
from ecorun.reader import DataReader

EXAMPLES = Path(__file__).parents[3] / "examples"
MODELS = [
    "oak_woodland.josh",
    "joshua_tree.josh",
    "grazing/grazing.josh",
    "deer/deer.josh",
    "forest_gap/forest_gap.josh",
]
TRIED = 25
"""Of each kind, for each model. Seeded, so that a failure repeats."""


class Example:
    def __init__(self, name, folder):
        self.path = shutil.copytree(EXAMPLES, folder / "examples") / name
        text = self.path.read_text(encoding="utf-8")
        low = int((re.search(r"steps.low = (\d+)", text) or "00")[1])
        text = re.sub(r"steps.high = \d+", f"steps.high = {low + 3}", text)
        # A non-breaking space gives the safe fixes something to do.
        self.path.write_text(text.replace("size = ", "size\xa0= ", 1), encoding="utf-8")
        self.view = view_of(Workspace(DataReader(), [str(self.path.parent)]), str(self.path))
        self.before = self.results()

    def results(self):
        table = ecolsp.run(self.path, seed=1, jobs=1)
        return [column.to_pylist() for column in table.columns]

    def assert_kept_by(self, edits):
        old = {edit.span.path: Path(edit.span.path).read_text(encoding="utf-8") for edit in edits}
        for path, text in old.items():
            own = [edit for edit in edits if edit.span.path == path]
            Path(path).write_text(apply_edits(Source(path, text), own), encoding="utf-8")
        assert self.results() == self.before, edits
        for path, text in old.items():
            Path(path).write_text(text, encoding="utf-8")


@pytest.fixture(params=MODELS)
def example(request, tmp_path):
    return Example(request.param, tmp_path)


def some(items):
    assert items
    return random.Random(1).sample(items, min(TRIED, len(items)))


pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_renames(example):
    view, done = example.view, 0
    defined = {
        each.symbol: each
        for each in view.facts.references
        if each.role is Role.DEFINE and each.span.path == view.path
    }
    for reference in some(list(defined.values())):
        symbol = view.symbol_of(reference)
        try:
            edits = rename(view, reference.span.start, view.text_of(reference.span) + "Too")
        except RenameError:
            continue
        # The simulation is chosen by its name, and a caution says that draws change.
        if symbol.kind is not SymbolKind.SIMULATION and not list(
            cautions(view, reference.span.start)
        ):
            example.assert_kept_by(edits)
            done += 1
    assert done


def test_extractions(example):
    for extraction in some(example.view.facts.extractions):
        example.assert_kept_by(extraction.edits("newValue"))


def test_safe_fixes(example):
    fixes = [fix for found in example.view.analyses[0].diagnostics for fix in found.fixes]
    safe = [fix for fix in fixes if fix.safety is Safety.SAFE]
    assert safe or "grid.size" not in example.view.source.text
    for fix in safe:
        example.assert_kept_by(fix.edits)
