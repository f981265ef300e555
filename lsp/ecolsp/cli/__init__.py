"""The `ecolsp` command."""
