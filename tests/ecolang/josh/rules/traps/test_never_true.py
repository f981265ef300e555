import pytest

from tests.support.analysis import analyze, findings
from tests.support.josh_models import expect, fixed, model, only

CODE = "never-true"
TREE = 'species.init = "oak" if here.x > 5 m else "pine"\nheight.init = here.x\n'
CM = "start unit cm\n  m = current / 100\nend unit\n"


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ('species == "Oak"', 'species == "oak"'),
        ('"pnie" != species', '"pine" != species'),
        ('species == "birch"', 'species == "oak"'),
        ('meta.phase == "spin-up"', 'meta.phase == "spinup"'),
        ('{ const kind = species return kind == "oaks" }', 'kind == "oak"'),
        ("height > 5 m and height < 3 m", "height > 5 m or height < 3 m"),
        ("height > 2 m and 150 cm > height", "height > 2 m or 150 cm > height"),
        ('species == "oak" and species == "pine"', 'species == "oak" or species == "pine"'),
        ('species != "oak" or species != "pine"', 'species != "oak" and species != "pine"'),
        (
            "1 if height > 1 m else 2 if height > 3 m else 0",
            "2 if height > 3 m else 1 if height > 1 m",
        ),
        ("limit height to [9 m, 1 m]", "limit height to [1 m, 9 m]"),
    ],
)
def test_each_fix_ends_the_warning(wrong, right):
    text = model(f"{TREE}a.step = {wrong}", rest=CM)
    assert right in fixed(text, CODE)
    for index in range(len(only(analyze(text), CODE).fixes)):
        assert findings(analyze(fixed(text, CODE, index))) == []


@pytest.mark.parametrize(
    "line",
    [
        'a.step = species == "oak" or species == "pine"',
        "a.step = height > 3 m and height < 5 m",
        "a.step = height >= 1 m and height <= 100 cm",
        "a.step = height > 50 cm and height < 2 m",
        "a.step = height > 5 m and prior.height < 3 m",
        "a.step = height > 5 m and (height < 3 m or here.x > 1 m)",
        "a.step = height > 0 m or height <= 0 m",
        "a.step = sample uniform from 0 to 1 < 0.2 and sample uniform from 0 to 1 > 0.5",
        "a.step = 2 if height > 3 m else 1 if height > 1 m else 0",
        'a.step = 2 if height > 1 m and species == "oak" else 1 if height > 3 m else 0',
        'a.step = meta.scenario == "wet" or meta.path == "ssp585"',
        'label.step = species | 1  a.step = label == "oak1"',
        'assert.a.step = species != "birch"',
    ],
)
def test_right_lines(line):
    expect(model(TREE + line, simulation='scenario = "dry"\npath = "ssp245"', rest=CM))


def test_a_near_miss_of_a_parameter():
    expect(model(f'a.step = meta.scenario == "Dry"  # {CODE}', simulation='scenario = "dry"'))


def test_texts_from_a_collection_of_agents():
    expect(model(TREE, f'a.step = count(Trees[Trees.species == "Oak"])  # {CODE}'))


def test_a_state_gets_only_its_own_warning():
    expect(model('state.init = "seed"\na.step = state == "Seed"  # unknown-state'))


def test_branches_that_earlier_ones_take():
    expect(
        model(
            TREE
            + f"""
            a.step
              :if(height < 1 m) = 1
              :elif(height >= 1 m) = 2
              :elif(height == 5 m) = 3  # {CODE}
            b.step = {{
              if (height > 1 m) {{ return 1 }}
              elif (height > 2 m and here.y > 0 m) {{ return 2 }}  # {CODE}
              return 0
            }}
            """
        )
    )


def test_a_library_may_be_given_other_texts():
    expect('start organism Tree\n  kind.init = "oak"\n  a.step = kind == "pine"\nend organism\n')
