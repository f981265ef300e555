"""A refactoring leaves the seeded results alone, unless it has said that it will not."""

import random
import re
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import ecolsp
from ecolang.core.diagnostics import Safety
from ecolang.core.facts import Role
from ecolang.core.source import Source
from ecolang.fixing import apply_edits
from ecolang.ide.actions import ActionKind, actions
from ecolang.ide.rename import RenameError, rename
from ecolang.ide.view import view_of
from ecolang.ide.workspace import Workspace
from ecorun.reader import DataReader
from tests.support.cursor import Project
from tests.support.engine import Run, organism, plain, source
from tests.support.generated_models import Writer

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


def rounded(columns):
    """Taking a run of operands out of a sum may change its last digits."""
    return [[f"{each:.9g}" if type(each) is float else each for each in one] for one in columns]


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

    def assert_kept_by(self, edits, compared=list):
        old = {edit.span.path: Path(edit.span.path).read_text(encoding="utf-8") for edit in edits}
        for path, text in old.items():
            own = [edit for edit in edits if edit.span.path == path]
            Path(path).write_text(apply_edits(Source(path, text), own), encoding="utf-8")
        assert compared(self.results()) == compared(self.before), edits
        for path, text in old.items():
            Path(path).write_text(text, encoding="utf-8")


@pytest.fixture(params=MODELS)
def example(request, tmp_path):
    return Example(request.param, tmp_path)


def some(items, how_many=TRIED):
    assert items
    return random.Random(1).sample(items, min(how_many, len(items)))


pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def definitions(view):
    found = (each for each in view.references if each.role is Role.DEFINE)
    return list({each.symbol: each.span for each in found}.values())


def renamings(view, spans):
    """Each new name comes early in the alphabet, to upset whatever goes by that."""
    for span in spans:
        stem, dot, last = view.text_of(span).rpartition(".")
        with suppress(RenameError):
            yield view.text_of(span), rename(view, span.start, f"{stem}{dot}A{last}")


def extractions(view, how_many=TRIED):
    """Of whole expressions, and of all that lies between two that are near each other."""
    nodes = sorted({each for each in view.facts.nodes if each.path == view.path})
    between = [one._replace(end=other.end) for one, other in zip(nodes, nodes[2:], strict=False)]
    for selected in some([each for each in nodes + between if each.start < each.end], how_many):
        yield from actions(view, selected, bool, [ActionKind.EXTRACT])


def test_renames(example):
    spans = some(definitions(example.view))
    silent = [each.edits for _, each in renamings(example.view, spans) if not each.caution]
    for edits in some(silent):
        example.assert_kept_by(edits)


def test_extractions(example):
    for action in some(list(extractions(example.view, 2 * TRIED))):
        example.assert_kept_by(action.edits, rounded)


def numbers(text):
    """All that a seeded run exports, with the agents' ids, and without any name."""
    tables = (rows for frame in Run(text).frames for rows in frame.rows)
    columns = (each for rows in tables for each in (rows.ids, *rows.columns.values()))
    return rounded(plain(each) for each in columns if isinstance(each, np.ndarray))


DRAW = "sample uniform from 0 to 1"
KINDS = source(
    f"""
    calm.step = meta.trend + 1
    gust.step = {DRAW}
    law.init = uniform from 0 to 1
    fromLaw.step = mean(law)
    Founders.init = create 2 of Oak
    Stones.init = create 2 of Stone
    Rocks.init = create 3 of Stone
    Ferns.init = create 2 of Fern
    Sown.step = create 1 of Weed through "wind"
    Blown.step = create 1 of Weed
    Mosses.step = create 1 of Moss
    picked.step = Founders.height + 0
    onePicked.step = 1 if sample Founders.height > 0.5 else 0
    paired.step = sum(Founders.height * Founders.height)
    unpaired.step = sum(Founders.height * Rocks.mass)
    each.step = sum(poisson with mean of 9 * Founders.height)
    gathered.step = sum(Founders.odds)
    export.total.step = calm + gust + fromLaw + sum(picked) + onePicked + paired + unpaired
    export.rest.step = each + gathered + sum(Ferns.size) + sum(Sown.size) + sum(Blown.size)
    export.more.step = sum(Mosses.size) + sum(Founders.Galls.size) + count(Rocks)
    """,
    organism(
        "Oak",
        f"""
        height.init = 0
        height.step = prior.height + {DRAW}
        odds.init = uniform from 0 to 1
        odd.step = mean(odds)
        export.odd.step = odd
        Galls.init = create 1 of Gall
        state.init = "young"
        start state "young"
          state.step = "old"
        end state
        start state "old"
          height.end = prior.height * {DRAW}
        end state
        """,
    )
    + organism("Gall", f"size.init = 0  size.step = {DRAW}")
    + organism("Stone", "mass.init = 2  export.mass.step = mass")
    + organism("Fern", f"size.init = {DRAW}")
    + organism("Moss", "size.init = 1")
    + organism("Weed", f'size.init = 1  start init through "wind"  size = {DRAW}  end init'),
    f"trend.step = {DRAW}",
    size=(3, 2),
)


def test_a_rename_warns_exactly_when_it_changes_the_results():
    project, before = Project("josh", KINDS), numbers(KINDS)
    found = list(renamings(project.view, definitions(project.view)))
    warned = [name for name, each in found if each.caution]
    assert warned == [name for name, each in found if numbers(project.after(each.edits)) != before]
    assert {"gust", "each", "unpaired", "gathered", "Ferns", "Sown", "Oak", "old", "wind"} <= set(
        warned
    )
    harmless = {name for name, each in found if not each.caution}
    assert {"calm", "law", "paired", "Founders", "Galls", "Mosses", "Moss", "young"} <= harmless


def test_warns_that_the_commonest_of_two_states_goes_by_the_alphabet():
    text = source(
        "Oaks.init = create 2 of Oak  Ashes.init = create 2 of Ash  All.init = Oaks | Ashes\n"
        "export.top.step = count(All[All.state == mode(All.state)].height > 1)",
        organism("Oak", 'state.init = "ta‸ll"  height.init = 2')
        + organism("Ash", 'state.init = "low"  height.init = 1'),
    )
    project = Project("josh", text)
    for name, changes in (("big", True), ("vast", False)):
        edits, caution = rename(*project.cursor, name)
        assert (numbers(project.after(edits)) != numbers(project.view.source.text)) is changes
        assert ("`mode`" in caution) is changes


@pytest.mark.parametrize("seed", range(2))
def test_no_refactoring_of_a_generated_model_changes_results_in_silence(seed):
    project = Project("josh", Writer(seed, chance=True).model())
    view, before = project.view, numbers(project.view.source.text)
    renames = [
        each.edits for _, each in renamings(view, some(definitions(view))) if not each.caution
    ]
    for edits in renames:
        assert numbers(project.after(edits)) == before, edits
    for action in some(list(extractions(view))):
        assert numbers(project.after(action.edits)) == before, action.edits


def test_safe_fixes(example):
    fixes = [fix for found in example.view.analyses[0].diagnostics for fix in found.fixes]
    safe = [fix for fix in fixes if fix.safety is Safety.SAFE]
    assert safe or "grid.size" not in example.view.source.text
    for fix in safe:
        example.assert_kept_by(fix.edits)
