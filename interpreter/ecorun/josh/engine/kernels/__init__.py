"""The functions that compute on whole columns. They know nothing of entities or events."""
