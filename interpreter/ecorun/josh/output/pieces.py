"""Output on its way from a replicate, which may be in another process, to its file."""

import pickle
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple


class Piece(NamedTuple):
    """Some rows of one export at one step."""

    export: int
    replicate: int
    step: int
    data: Any


class Note(NamedTuple):
    """Lines from `debug(…)`."""

    label: str
    replicate: int
    step: int
    text: str


Take = Callable[[Piece | Note], None]
"""It may get pieces on one thread and notes on another."""


def spool(file: IO[bytes], item: Piece | Note) -> None:
    """Sets an item aside until its turn comes."""
    pickle.dump(item, file, pickle.HIGHEST_PROTOCOL)


def replay(file: IO[bytes]) -> Iterator[Any]:
    while True:
        try:
            yield pickle.load(file)
        except EOFError:
            return
