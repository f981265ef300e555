"""Bounds on how far a running program may grow, set well above real use."""

TEXT_LENGTH = 10_000_000
MEMBERS = 5_000_000
"""Of the Habitat, or of one list."""
RELATIONS = 10_000
MEMORY_BYTES = 2_000_000_000
"""Beyond what the process held at the start."""
