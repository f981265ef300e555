"""The result that a seed gives is a promise. `pinned_results.json` holds that of the release."""

import json
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from ecolang.core.language import Options
from ecolang.core.memo import Memo
from ecolang.languages import language_named
from ecorun.josh.data.layers import FileLayers
from ecorun.josh.engine import simulate
from ecorun.josh.ports import Labels, Replicate
from ecorun.reader import DataReader
from tests.support.analysis import REPOSITORY

PINNED = json.loads(Path(__file__).with_name("pinned_results.json").read_text(encoding="utf-8"))


def checksums(name, steps):
    """Sums each export over steps and rows, weighted so that no two values can swap unnoticed."""
    path, _, simulation = name.partition(" ")
    analysis = language_named("josh").analyze(
        str(REPOSITORY / path), DataReader(), Options(simulation=simulation, running=True), Memo()
    )
    program, sums = analysis.program, {}
    simulation = program.simulations[simulation]
    layers = FileLayers(program.layers, simulation, str(REPOSITORY), False)
    replicate = Replicate(1, 3, layers, lambda label, text: None)
    for count, frame in enumerate(islice(simulate(program, simulation, replicate), steps)):
        for rows in frame.rows:
            weights = 2 + np.sin(count + np.arange(len(rows.cells)))
            for export, column in rows.columns.items():
                if isinstance(column, Labels):
                    numbers = [sum(text.encode()) for text in column.names]
                    column = np.array([*numbers, 0.0])[column.codes]
                key = f"{rows.entity}.{export}"
                sums[key] = sums.get(key, 0.0) + float(np.nansum(column * weights))
    layers.close()
    return sums


@pytest.mark.parametrize("name", PINNED)
def test_a_seed_gives_what_it_gave(name):
    pinned = PINNED[name]
    assert checksums(name, pinned["steps"]) == pytest.approx(pinned["checksums"], rel=1e-9)
