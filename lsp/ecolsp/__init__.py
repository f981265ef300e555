"""The command line, the language server, and a small API for notebooks.

The names in `__all__` are the only public ones in the whole distribution.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ecolsp.api import Finding, ModelError, check, run

__all__ = ["Finding", "ModelError", "check", "run"]


def __getattr__(name: str) -> object:
    """Loads the API on first use, so that the command does not pay for it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ecolsp import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
