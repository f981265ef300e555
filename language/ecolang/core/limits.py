"""Bounds on what a program may ask for, set well above real use."""

SOURCE_BYTES = 10_000_000
NESTING = 64
"""Brackets, bodies and forms inside one another. A flat sum or `:elif` chain is one level."""
IMPORTS = 1_000
CELLS = 50_000_000
STEPS = 10_000_000
AGENTS = 200_000_000
CALL_DEPTH = 10_000
LAYER_BYTES = 8_000_000_000
"""What a data header or a compressed stream may claim."""
TABLE_BYTES = 2_000_000_000
STUDY_RUNS = 1_000_000
"""The points of a design, times their replicates."""
