"""From Josh text to a syntax tree, and back."""
