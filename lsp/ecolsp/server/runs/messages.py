"""What the server and its child say to each other, as pickles with their length in front."""

import pickle
from collections.abc import Mapping
from typing import Any, NamedTuple

from ecorun.job import RunOptions, RunResult
from ecorun.series import Snapshot

HEADER_BYTES = 8
STOPPED = "it was stopped"


class Job(NamedTuple):
    language: str
    path: str
    texts: Mapping[str, str]
    """Those of the open files."""
    working_folder: str
    options: RunOptions
    live: bool = False
    """Whether results are sent as they come, and the child then waits for another job."""
    question: Mapping[str, Any] | None = None
    """If given, the job explains a value. These are the fields of a `Question`."""


class Stop(NamedTuple):
    """Asks a live job to end after its present step."""


class Seeded(NamedTuple):
    seed: int


class Progress(NamedTuple):
    done: int
    total: int


class Output(NamedTuple):
    text: str


class Ended(NamedTuple):
    result: RunResult
    failure: str = ""
    """Why it could not run, if the result's diagnostics do not say."""
    explanation: Mapping[str, Any] | None = None


Event = Seeded | Progress | Output | Snapshot | Ended


def packed(message: Job | Stop | Event) -> bytes:
    body = pickle.dumps(message)
    return len(body).to_bytes(HEADER_BYTES) + body
