"""What can be made of a clause that does not parse, and what to tell its author."""
