"""Resolves names, infers types and units, and lowers each handler to the checked program.

A handler is checked through a Scope, which learns of the rest of the model only by asking the
World questions. Its result is kept with those questions and their answers, and is used again for
as long as its text and the answers stay the same.
"""
