"""ecolsp from Python. Every function sees a file as the command line does."""
