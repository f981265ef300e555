"""A Josh run under a debugger."""

from ecorun.josh.debuggee.stepper import Stepper as Debuggee

__all__ = ["Debuggee"]
