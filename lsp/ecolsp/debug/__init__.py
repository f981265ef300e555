"""A server for the Debug Adapter Protocol."""
