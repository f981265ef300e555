"""What languages of braces and semicolons have in common. It knows neither EcoMod nor TBSL.

A language gives a `Lexicon` and a Lark grammar of its clauses. In return it gets an error-tolerant
parser, a formatter, scopes, a recorder of facts, and the statements of a checked program.
"""
