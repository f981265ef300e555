"""Words, paths and a model's own text, as messages show them."""

import os

_SPACES = "\u00a0\u2007\u2009\u202f\u3000"


def printable(text: str, keep: str = "") -> str:
    """The text with control and invisible characters spelt out, but for those in `keep`."""
    if text.isprintable():
        return text
    return "".join(
        character
        if character.isprintable() or character in keep or character in _SPACES
        else character.encode("unicode_escape").decode()
        for character in text
    )


def shown_path(path: str) -> str:
    """From the working folder, if it lies under that."""
    return path.removeprefix(os.path.join(os.getcwd(), ""))


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"
