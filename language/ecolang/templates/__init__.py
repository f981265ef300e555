"""A starter model in each language."""

import os

LANGUAGES = ("josh", "ecomod", "tbsl")


def template(language_name: str) -> str:
    """Raises ValueError for a name that is not in `LANGUAGES`."""
    if language_name not in LANGUAGES:
        raise ValueError(f"there is no starter model in `{language_name}`")
    path = os.path.join(os.path.dirname(__file__), f"starter.{language_name}")
    with open(path, encoding="utf-8") as file:
        return file.read()
