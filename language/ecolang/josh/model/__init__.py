"""What the files of a model declare, gathered and merged before any handler is looked into."""
