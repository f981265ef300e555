"""Everything that a run changes: its tables of entities, its clock and its random streams."""
