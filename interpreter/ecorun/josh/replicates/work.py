"""What is handed to this process, a pool or a cluster: trials, and where their results go."""

from collections.abc import Callable, Generator, Iterable, Iterator
from typing import IO, NamedTuple

from ecolang.core.source import Span
from ecorun.job import RunOptions
from ecorun.josh.data.usage import Usage
from ecorun.josh.job import Job, Outcome
from ecorun.josh.output.pieces import Take, replay
from ecorun.josh.ports import Layers
from ecorun.josh.replicates.shares import Share, Trial, shares_of

Outcomes = Generator[Outcome, None, None]


class Work(NamedTuple):
    trials: Iterable[Trial]
    """It is read only a little ahead of the outcomes, so it may make its jobs as it goes."""
    trial_count: int
    options: RunOptions
    span: Span
    """The place to blame for what is no one line's fault."""
    layers_for: Callable[[Job], Layers]
    """Gives the data of a job, in this process."""
    note_usage: Callable[[Usage], None]
    """Hears what a worker process has read, before that worker's output is taken."""
    take: Take
    watch: Callable[[int], None]
    """Hears how many steps are done, over all trials. It may raise to end the run."""
    stops_at_fault: bool = True

    def shares(self, workers: int) -> Iterator[Share]:
        return shares_of(self.trials, self.trial_count, workers, self.stops_at_fault)

    def hand_over(self, file: IO[bytes]) -> Iterator[Outcome | None]:
        """Passes on the output that a worker set aside. Yields each outcome, and None between."""
        for item in replay(file):
            if isinstance(item, Outcome):
                yield item
            else:
                self.take(item)
                yield None
