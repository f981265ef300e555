"""Runs many small worlds as one, so that they share the cost of each call into NumPy."""
