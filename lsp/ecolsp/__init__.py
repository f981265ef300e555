"""The command line, the language server, the debugger, and a small API for notebooks.

The names in `__all__` are the only public ones in the whole distribution.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ecolsp.api.common import Finding, ModelError
    from ecolsp.api.questions import Fit, fit, sweep, why
    from ecolsp.api.running import check, run

__all__ = ["Finding", "Fit", "ModelError", "check", "fit", "run", "sweep", "why"]


def __getattr__(name: str) -> object:
    """Loads the API on first use, so that the command does not pay for it."""
    for module in ("common", "running", "questions") if name in __all__ else ():
        if found := getattr(import_module(f"{__name__}.api.{module}"), name, None):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
