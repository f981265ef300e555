"""Models whose check could grow faster than they do: many states, or many slips."""

from collections.abc import Callable, Iterator
from itertools import count as counting
from timeit import repeat

from benchmarks.harness import Ratio
from ecolang.core.language import Options
from ecolang.core.memo import Memo
from ecolang.core.memory import MemoryReader
from ecolang.josh.language import LANGUAGE

_HEAD = "start simulation Main end simulation\n"


def _states(count: int) -> str:
    state = 'start state "s{0}"\nh.step = prior.h + 1 m\nstate.step = "s{1}"\nend state\n'
    states = "".join(state.format(number, (number + 1) % count) for number in range(count))
    return f'{_HEAD}start patch Default\nh.init = 0 m\nstate.init = "s0"\n{states}end patch'


def _slips(count: int) -> str:
    pair = "height{0}.init = 1 m\nexport.h{0}.step = hieght{0}\n"
    return f"{_HEAD}start patch Default\n{''.join(map(pair.format, range(count)))}end patch"


def _fastest(work: Callable[[], object]) -> float:
    return min(repeat(work, number=1, repeat=3))


def _checking(text: str) -> float:
    # Suggestions are remembered, so each try has an attribute that the others lack.
    texts = (text.replace("end patch", f"try{number} = 1 end patch") for number in counting())

    def work() -> object:
        reader = MemoryReader({"/p/m.josh": next(texts)}, "/p")
        return LANGUAGE.analyze("/p/m.josh", reader, Options(), Memo())

    return _fastest(work)


def measure() -> Iterator[Ratio]:
    yield Ratio("check 1,200 states / 300", _checking(_states(1200)), _checking(_states(300)), 5)
    yield Ratio(
        "check 1,000 misspelt names / 250", _checking(_slips(1000)), _checking(_slips(250)), 5
    )
