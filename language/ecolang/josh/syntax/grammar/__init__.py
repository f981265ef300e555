"""The grammar of one clause, and what runs it."""
