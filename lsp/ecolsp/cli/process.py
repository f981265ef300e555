"""The entry point for a process that exists only to carry out one command."""

import atexit
import gc
import os
import sys
from contextlib import suppress

from ecolsp.cli.main import main

_SHORT_COMMANDS = ("check", "format", "graph", "run", "why")


def start() -> int:
    """A short command keeps nearly all that it makes, so it seldom looks for garbage."""
    if not any(word in _SHORT_COMMANDS for word in sys.argv[1:2]):
        return main()
    gc.set_threshold(200_000)
    statuses: list[int] = []
    # Python calls this last, after it has waited for threads and the libraries have tidied up.
    atexit.register(_skip_teardown, statuses)
    statuses.append(main())
    return statuses[0]


def _skip_teardown(statuses: list[int]) -> None:
    """If the command raised, or a stream cannot be flushed, Python ends in its usual way."""
    with suppress(IndexError, OSError, ValueError):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(statuses[0])
