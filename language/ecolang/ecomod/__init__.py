"""EcoMod: objects with state machines, in a syntax like Java's."""
