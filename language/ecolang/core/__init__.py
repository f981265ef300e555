"""What all languages share: places, diagnostics, the record of facts, and the reader."""
