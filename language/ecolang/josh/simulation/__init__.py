"""The settings of a simulation stanza: its grid, its steps and its output."""
