"""A run can be copied at any step, and worlds that run as one give what they give alone."""

import pytest

from ecorun.josh.engine.plan import compile_plan
from ecorun.josh.engine.run import Run, simulate
from ecorun.josh.engine.stacking.worlds import Frames, World, simulate_together
from ecorun.josh.ports import Replicate
from tests.support.engine import plain, program_of
from tests.support.generated_models import Writer


def replicate(number):
    return Replicate(7, number, None, lambda label, text: None, keep_going=True)


def contents(frame):
    return [
        (
            frame.step,
            rows.cells.tolist(),
            {name: plain(each) for name, each in rows.columns.items()},
        )
        for rows in frame.rows
    ]


def to_the_end(run):
    found = []
    while run.upcoming:
        run.run_step()
        found.append(contents(run.frame()))
    return found


@pytest.mark.parametrize("seed", range(400, 410))
def test_a_run_resumes_from_every_step(seed):
    program = program_of(Writer(seed, chance=True).model())
    run = Run(compile_plan(program, program.simulations["Main"]), [replicate(0)])
    copies, whole = [], []
    while run.upcoming:
        copies.append(run.copy())
        run.run_step()
        whole.append(contents(run.frame()))
    assert len(whole) > 1
    for step, copy in reversed(list(enumerate(copies))):
        assert to_the_end(copy) == whole[step:]


@pytest.mark.parametrize("seed", range(420, 432))
def test_each_world_of_a_stack_gives_what_it_gives_alone(seed):
    program = program_of(Writer(seed, chance=True).model())
    simulation, together = program.simulations["Main"], [[], [], []]
    for item in simulate_together([World(program, simulation, replicate(n)) for n in range(3)]):
        for index, frame in item.split() if isinstance(item, Frames) else ():
            together[index].append(contents(frame))
    alone = [list(map(contents, simulate(program, simulation, replicate(n)))) for n in range(3)]
    assert together == alone
