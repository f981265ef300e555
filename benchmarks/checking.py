"""`ecolsp check`: how soon it answers, and how its time grows with lines and files."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import ECOLSP, PYTHON, Command, Ratio, compare

_HEAD = """\
start simulation Main
  grid.size = 30 m
  grid.low = 0 m latitude, 0 m longitude
  grid.high = 900 m latitude, 900 m longitude
end simulation

start unit year
  alias years
end unit
"""
_SPECIES = """
start patch Default
  Tree#s.init = create 10 count of Tree#
  Tree#s.end = {
    const living = prior.Tree#s[prior.Tree#s.state != "dead"]
    const near = Tree#s within 60 m radial at prior
    const seeds = count(near[near.state == "adult"]) * sample uniform from 0% to 5%
    return living | create (limit seeds to [0 count, 20 count - count(living)]) of Tree#
  }
  export.height#.end = mean(Tree#s.height)
end patch

start organism Tree#
  age.init = 0 years
  age.step = prior.age + 1 year
  height.init = 0.# m
  shade.step = sum(prior.here.Tree#s.height) / 100 m
  state.init = "young"

  start state "young"
    height.step = prior.height + map shade from [0%, 100%] to [0.5 m, 0 m] sigmoid
    state.step
      :if(sample uniform from 0% to 100% < 5%) = "dead"
      :elif(age > # years) = "adult"
  end state

  start state "adult"
    state.step:if(sample uniform from 0% to 100% < 2%) = "dead"
  end state
end organism
"""


def model(lines: int) -> str:
    """A model with no mistakes, of about that many lines."""
    species = range(1, (lines - _HEAD.count("\n")) // _SPECIES.count("\n") + 1)
    return _HEAD + "".join(_SPECIES.replace("#", str(number)) for number in species)


def measure() -> Iterator[Ratio]:
    with TemporaryDirectory() as name:

        def check(lines: int, files: int = 1) -> Command:
            folder = Path(name, f"{files} of {lines}")
            folder.mkdir(exist_ok=True)
            for number in range(files):
                # Each differs throughout, so that none gains from another having been parsed.
                text = model(lines).replace("Tree", f"Tree{number}x")
                (folder / f"model{number}.josh").write_text(text)
            return [*ECOLSP, "check", folder]

        lark = [*PYTHON, "-c", "import lark"]
        yield compare("check 400 lines / import lark", check(400), lark, 4, repeats=10)
        yield compare("check 20,000 lines / 2,000", check(20_000), check(2_000), 12, repeats=3)
        yield compare("check 50 files / 5", check(400, 50), check(400, 5), 12, repeats=3)
