"""The checked program: all that the interpreter is told about a model."""
