"""Runs a checked program by compiling it to a Python syntax tree.

The text of a program never reaches Python. Its names become numbered ones, its literals become
constants, and the compiled code sees only the helpers that it is handed, not Python's built-ins.
"""
