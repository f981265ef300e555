"""Properties of the engine over models written at random. Each seed is one model."""

import math

import pytest

from ecolang.josh.program.expressions import DrawEach
from ecolang.josh.program.walk import nodes_of
from ecorun.job import RunError
from ecorun.josh.engine import simulate
from ecorun.josh.engine.tuning import FASTEST, PLAINEST
from ecorun.josh.ports import Replicate
from tests.support.analysis import analyze
from tests.support.engine import plain, program_of
from tests.support.generated_models import MemberDrawWriter, Writer
from tests.support.one_at_a_time import FaultError, Reference
from tests.support.wild_models import wild_model

FAULT = "stopped by a fault"


def by_columns(program, tuning):
    """Every export, by step, cell and name."""
    found = {}
    replicate = Replicate(7, 0, None, lambda label, text: None, keep_going=True)
    frames = simulate(program, program.simulations["Main"], replicate, tuning)
    try:
        for frame in frames:
            for rows in frame.rows:
                for name, column in rows.columns.items():
                    keys = [(frame.step, cell, name) for cell in rows.cells.tolist()]
                    found.update(zip(keys, plain(column), strict=True))
    except RunError:
        found[FAULT] = 1
    return found


def one_at_a_time(program):
    found = {}
    try:
        for step, patches in enumerate(Reference(program, program.simulations["Main"]).steps()):
            for cell, exports in enumerate(patches):
                for name, value in exports.items():
                    found[step, cell, name] = None if value is None or math.isnan(value) else value
    except FaultError:
        found[FAULT] = 1
    return found


def close_to(expected):
    return {
        key: pytest.approx(value, rel=1e-9, abs=1e-9) if isinstance(value, float) else value
        for key, value in expected.items()
    }


@pytest.mark.parametrize("seed", range(25))
def test_the_engine_agrees_with_one_agent_at_a_time(seed):
    program = program_of(Writer(seed).model())
    expected = one_at_a_time(program)
    assert FAULT not in expected
    assert by_columns(program, FASTEST) == close_to(expected)


@pytest.mark.parametrize("seed", range(100, 112))
def test_no_short_cut_changes_the_result_for_a_seed(seed):
    program = program_of(Writer(seed, chance=True).model())
    expected = by_columns(program, PLAINEST)
    assert FAULT not in expected
    assert by_columns(program, FASTEST._replace(stencils=False, ranks=False)) == expected
    assert by_columns(program, FASTEST._replace(chunk_members=40)) == close_to(expected)


def draws_for_each(program):
    entities = program.entities.values()
    attributes = (each for entity in entities for each in entity.attributes.values())
    handlers = (handler for each in attributes for handler in each.all_handlers)
    return sum(isinstance(node, DrawEach) for e in handlers for node in nodes_of(e.statements))


@pytest.mark.parametrize("seed", range(300, 310))
def test_the_engine_agrees_on_draws_for_each_member(seed):
    program = program_of(MemberDrawWriter(seed).model())
    expected = one_at_a_time(program)
    assert draws_for_each(program) > 0
    assert FAULT not in expected
    assert by_columns(program, FASTEST) == close_to(expected)


@pytest.mark.parametrize("seed", range(320, 326))
def test_no_short_cut_changes_a_draw_for_each_member(seed):
    program = program_of(MemberDrawWriter(seed, chance=True).model())
    expected = by_columns(program, PLAINEST)
    assert draws_for_each(program) > 0
    assert FAULT not in expected
    assert by_columns(program, FASTEST._replace(chunk_members=40)) == close_to(expected)


# These warn that a line may not mean what its author thinks, and foretell no fault.
MEANING_ONLY = {
    "unreachable-state",
    "shared-draw",
    "same-as-prior",
    "never-true",
    "rounded-down",
    "stale-neighbours",
    "unreachable-code",
}


def test_a_model_with_no_diagnostics_runs_without_a_fault():
    accepted = refused = 0
    for seed in range(200, 230):
        analysis = analyze(Writer(seed, chance=True, slips=0.001).model())
        doubts = {found.code for found in analysis.diagnostics if found.severity != "hint"}
        if doubts - MEANING_ONLY:
            refused += 1
        else:
            accepted += 1
            assert FAULT not in by_columns(analysis.program, FASTEST), f"seed {seed}"
    assert min(accepted, refused) >= 3


def test_whatever_the_checker_accepts_runs_alike_with_and_without_short_cuts():
    programs = {seed: analyze(wild_model(seed)).program for seed in range(400)}
    accepted = {seed: program for seed, program in programs.items() if program}
    assert len(accepted) >= 60
    for seed, program in accepted.items():
        assert by_columns(program, FASTEST) == close_to(by_columns(program, PLAINEST)), seed
