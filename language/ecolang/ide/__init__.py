"""Editor features, written once for every language, in offsets.

A feature is a function of a `View`. It reads only the facts, the tokens and the vocabulary.
"""
