"""What Josh provides without being told: its operators, functions and distributions.

Each is declared once, here. The checker, hovers, completion, the manual, the editors' grammars,
constant folding and the engine all read these tables. The package imports nothing else of Josh.
"""
