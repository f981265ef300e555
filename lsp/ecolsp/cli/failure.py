"""How a command ends."""

from enum import IntEnum


class Status(IntEnum):
    FINE = 0
    PROBLEMS = 1
    """Errors in the model, or a failed run."""
    WRONG_CALL = 2
    """Also a path on the command line that cannot be read."""
    BUG = 70
    INTERRUPTED = 130
    BROKEN_PIPE = 141


class CommandError(Exception):
    """The call is wrong. `main` prints the message and exits with WRONG_CALL."""
