"""Turns each checked handler into closures that work on every asker at once."""
