"""The colours of lines and of texts, which `--plot` and the editors share."""

import re
from collections.abc import Sequence
from itertools import cycle

BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#7f7f7f"
COLOURS = (
    *(BLUE, ORANGE, GREEN, RED, "#cc79a7", "#56b4e9"),
    *("#8c6d31", GREY, "#8e6bbf", "#b2df8a", "#f0e442", "#2f5d62"),
)
"""The first six are Okabe and Ito's, which stay apart in the common kinds of colour blindness."""

_CUSTOMARY = {
    RED: "burning|fire|on ?fire|infected|true",
    GREY: "burnt|burned|dead|bare|empty|none|false",
    GREEN: "forest|wood|woodland|trees?|alive|healthy",
    BLUE: "water|wet|flooded",
}
"""A blue fire or a red forest would be misread, whatever the legend says."""


def colours_of(labels: Sequence[str]) -> list[str]:
    """A different colour for each, as long as there are enough."""
    chosen = {}
    for colour, words in _CUSTOMARY.items():
        fitting = [label for label in labels if re.fullmatch(words, label, re.IGNORECASE)]
        if fitting:
            chosen[fitting[0]] = colour
    spare = cycle(each for each in COLOURS if each not in chosen.values())
    return [chosen.get(label) or next(spare) for label in labels]
