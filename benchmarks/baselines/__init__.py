"""The benchmark models, written directly in NumPy. Each takes the path of a CSV file to write."""
