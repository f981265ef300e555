"""Values as arrays, and the work on them. Nothing here knows of handlers, entities or time."""
