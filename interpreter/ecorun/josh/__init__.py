"""Runs Josh models by columns."""

from ecorun.josh.replicates.launch import warm_up

__all__ = ["warm_up"]
