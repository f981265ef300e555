"""The rules that need the whole model, not one handler."""
