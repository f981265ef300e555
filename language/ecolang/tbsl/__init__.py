"""TBSL, the turn based simulation language: objects, lists, and rules that run each turn."""
