"""Looks into a run, for `why` and the debugger: its values at rest, and its handlers at work."""
