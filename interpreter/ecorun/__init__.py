"""A checked program in, results out."""
