"""What each code means. `ecolsp explain`, the rules page and SARIF reports all come from here.

A rule is the file `CODE.md` in this folder:

    error, warning: One sentence that says what is found.

    Paragraphs that explain it.

    ```josh wrong
    ```josh right
    ```josh file=NAME       (another file that the example above it needs)

It has one `wrong` and one `right` block for each language that it applies to. A retired rule has
none.
"""

import os
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Severity

LANGUAGE_TITLES = {"josh": "Josh", "ecomod": "EcoMod", "tbsl": "TBSL"}

_BLOCK = re.compile(r"^```(\w+) (\S+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class Example(NamedTuple):
    language: str
    wrong: str
    right: str
    files: Mapping[str, str]
    """Other files beside the model, by name."""


class Rule(NamedTuple):
    code: Code
    severities: tuple[Severity, ...]
    """The usual one first."""
    summary: str
    explanation: str
    """Paragraphs, in Markdown that also reads well as plain text."""
    examples: tuple[Example, ...]

    @property
    def severity_text(self) -> str:
        """Such as `error or warning`."""
        return " or ".join(self.severities)

    @property
    def markdown(self) -> str:
        """All of it but the heading."""
        return "\n\n".join(self._paragraphs())

    def _paragraphs(self) -> Iterator[str]:
        yield f"**{self.severity_text.capitalize()}.** {self.summary}"
        yield self.explanation
        for language, wrong, right, files in self.examples:
            for name, text in files.items():
                kind = "josh fragment" if name.endswith(".josh") else "text"
                yield f"With this in `{name}`:\n\n```{kind}\n{text}```"
            # Alone, an example that needs other files is no whole program.
            tags = ("fragment", "fragment") if files else (f"error={self.code}", "")
            for verdict, tag, text in zip(("Wrong", "Right"), tags, (wrong, right), strict=True):
                fence = f"```{language} {tag}".rstrip()
                yield f"{verdict}, in {LANGUAGE_TITLES[language]}:\n\n{fence}\n{text}```"


def page_path(code: Code) -> str:
    """The rule's own Markdown file, for an editor to link to."""
    return os.path.join(os.path.dirname(__file__), f"{code}.md")


@cache
def rule(code: Code | str) -> Rule:
    """Raises ValueError for a code that does not exist."""
    code = Code(code)
    with open(page_path(code), encoding="utf-8") as file:
        heading, _, body = file.read().partition("\n")
    severities, _, summary = heading.partition(": ")
    blocks: dict[str, dict[str, str]] = {}
    for language, role, text in _BLOCK.findall(body):
        blocks.setdefault(language, {})[role.removeprefix("file=")] = text
    examples = tuple(
        Example(language, texts.pop("wrong"), texts.pop("right"), texts)
        for language, texts in blocks.items()
    )
    explanation = body.partition("```")[0].strip()
    return Rule(code, tuple(map(Severity, severities.split(", "))), summary, explanation, examples)
