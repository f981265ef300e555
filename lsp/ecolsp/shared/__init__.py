"""What the Python interface, the commands and the server have in common."""
