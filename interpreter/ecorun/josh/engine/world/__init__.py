"""The entities of a running simulation, and the passing of time for them."""
