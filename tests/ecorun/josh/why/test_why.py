import json
import math
import random
import re
import shlex

import pytest

import ecolsp
from tests.support.command import ecolsp as command
from tests.support.command import write_files
from tests.support.engine import organism, source
from tests.support.generated_models import Writer

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

POND = """
    water.init = here.x
    water.step
      :if(prior.water > 6 m) = prior.water - config site.drain
      :else = prior.water - external Rain.rain * sample uniform from 1 to 2
    Frogs.init = create 3 of Frog
    Frogs.end = prior.Frogs[prior.Frogs.state != "dead"]
    export.mass.step = sum(Frogs.mass)
"""
FROG = """
    mass.init = 1
    mass.step = prior.mass + 1
    state.init = "young"
    state.step:if(mass > 3 and here.x < 10 m) = "dead"
"""
RAIN = 'start external Rain source.location = "rain.csv" end external'


@pytest.fixture(autouse=True)
def pond(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = source(POND, organism("Frog", FROG) + RAIN, size=(2, 1), steps=4, first=2001)
    rain = "year,rain (m)\n2001,1\n2002,2\n2003,3\n2004,4\n"
    write_files({"m.josh": text, "site.jshc": "drain = 2 m", "rain.csv": rain})


def every(node):
    yield node
    for each in node["inputs"]:
        yield from every(each)


def test_it_follows_a_value_to_settings_data_and_draws():
    east = ecolsp.why("m.josh", "water", step=2002, cell=(1, 0), seed=1)
    inputs = {each["name"]: each for each in east["inputs"]}
    assert (east["value"], inputs["prior.water"]["value"]) == (11, 13)
    assert inputs["config site.drain"]["path"].endswith("site.jshc")
    assert [each["holds"] for each in east["conditions"]] == [True]
    west = {each["kind"]: each for each in ecolsp.why("m.josh", "water", seed=1)["inputs"]}
    assert "rain.csv: rain, 2004" in west["data"]["notes"][0]
    assert 1 <= west["draw"]["value"] <= 2


def test_first_finds_where_a_condition_first_holds():
    found = ecolsp.why("m.josh", "water", first="water == 9 m", seed=1)
    assert (found["step"], found["cell"]) == (2003, [1, 0])
    with pytest.raises(LookupError, match="never holds"):
        ecolsp.why("m.josh", "water", first="water > 99 m")


def test_a_reduction_opens_to_its_members():
    (total,) = ecolsp.why("m.josh", "export.mass", cell=(1, 0))["inputs"]
    assert (total["value"], total["count"], total["least"]) == (15, 3, 5)
    assert {each["agent"] for each in every(total)} >= {3, 4, 5}


def test_an_agent_has_a_life_story():
    done = command("why", "m.josh", "Frog.mass", "--agent", "1", "--seed", "1")
    assert done.status == 0
    assert all(
        word in done.out for word in ("was made", '2003 it entered the state "dead"', "was removed")
    )


def test_a_fault_names_the_command_that_explains_it():
    write_files({"f.josh": source("n.init = 2\nn.step = prior.n - 1\nr.step = 1 / n")})
    advice = command("run", "f.josh", "--format", "full").err.partition("`ecolsp ")[2]
    words = shlex.split(" ".join(advice.partition("`")[0].split()))
    found = json.loads(command(*words, "--format", "json").out)
    assert (found["step"], found["value"]) == (1, None)
    assert [each["value"] for each in found["inputs"] if each["name"] == "n"] == [0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["watr"], "did you mean `water`"),
        (["water", "--step", "7"], "from 2001 to 2004"),
        (["water", "--cell", "5,0"], "0,0 to 1,0"),
        (["water", "--first", "water"], "true or false"),
    ],
)
def test_a_wrong_question_is_refused(arguments, words):
    done = command("why", "m.josh", *arguments)
    assert (done.status, words in done.err) == (2, True)


@pytest.mark.parametrize("seed", range(8))
def test_each_value_of_a_generated_model_is_that_of_the_run(seed):
    write_files({"g.josh": Writer(300 + seed, chance=True).model()})
    table = ecolsp.run("g.josh", seed=seed, jobs=1)
    last = table.slice(len(table) - 1).to_pylist()[0]
    xs, ys = (sorted(set(table[name].to_pylist())) for name in ("position.x", "position.y"))
    names = [
        name for name, value in last.items() if type(value) is float and "position" not in name
    ]
    assert names
    for name in names[:6]:
        found = ecolsp.why("g.josh", f"export.{name}", cell=(len(xs) - 1, len(ys) - 1), seed=seed)
        assert found["value"] == pytest.approx(last[name], rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_each_value_follows_from_its_inputs(seed):
    """The handlers are arithmetic that Python can work out too, from the inputs of each node."""
    pick = random.Random(seed)
    lines = [f"v{index}.init = {pick.randint(1, 9)}" for index in range(5)]
    for index in range(5):
        reads = [f"prior.v{each}" for each in range(5)] + [f"v{each}" for each in range(index)]
        a, b, c = pick.sample(reads, 3)
        value = (
            f"{a} {pick.choice('+-')} {b} / 2 if {c} > 4 else {c} + (sample uniform from 0 to 3)"
        )
        lines.append(f"v{index}.step = {value}")
    write_files({"g.josh": source("\n".join(lines), size=(2, 2), steps=5)})
    tree = ecolsp.why("g.josh", "v4", cell=(1, 1), depth=6, seed=seed)
    opened = [each for each in every(tree) if ".step =" in each["source"] and each["inputs"]]
    assert len(opened) > 3
    for node in opened:
        formula = node["source"].partition("=")[2]
        given = {each["name"]: f"({each['value']!r})" for each in node["inputs"]}
        # A read in the branch that was not taken is no input, and Python never reaches it.
        parts = re.split(r"((?:prior\.)?v\d|sample uniform from 0 to 3)", formula)
        parts[1::2] = (given.get(name, "not_read") for name in parts[1::2])
        formula = "".join(parts)
        assert math.isclose(eval(formula), node["value"], abs_tol=1e-12), formula


def test_it_follows_constants_to_their_lines_and_settings():
    patch = "rate = config site.drain\ntwice = 2 * rate\nexport.loss.step = twice * here.x / 1 m"
    write_files({"m.josh": source(patch, steps=1)})
    nodes = {each["name"]: each for each in every(ecolsp.why("m.josh", "export.loss", depth=5))}
    assert (nodes["twice"]["value"], nodes["twice"]["source"]) == (4, "twice = 2 * rate")
    assert nodes["config site.drain"]["path"].endswith("site.jshc")
    changed = ecolsp.why("m.josh", "export.loss", settings={"Default.twice": "7 m"})
    (twice,) = (each for each in every(changed) if each["name"] == "twice")
    assert (twice["kind"], twice["value"]) == ("setting", 7)
