"""Changes a project's settings file, and keeps its comments and layout."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ecolang.core.source import Source
from ecolsp.config import Config, ConfigError, config_in_text, with_data

_DATA = re.compile(r"""(?<![^\r\n])([ \t]*data[ \t]*=[ \t]*)(\[|"[^"\r\n]*"|'[^'\r\n]*')""")
_TABLE = re.compile(r"\[tool\.ecolsp\][^\r\n]*")


def with_data_entry(path: str, text: str, name: str, location: str) -> str:
    """The text with `name=location` in its `data`. Raises ConfigError.

    Each likely place is tried, and one is taken only if the settings then read as intended.
    """
    entry = f"{name}={location}"
    before = config_in_text(path, text) or Config(path)
    literal = json.dumps(entry, ensure_ascii=False)
    with suppress(ValueError):
        intended = replace(before, inputs=with_data(before.inputs, [entry], os.path.dirname(path)))
        for attempt in _attempts(Source(path, text), name, literal):
            with suppress(ConfigError):
                if config_in_text(path, attempt) == intended:
                    return attempt
    raise ConfigError(f"{path}: add {literal} at the end of `data` yourself")


def _attempts(source: Source, name: str, literal: str) -> Iterator[str]:
    text, line = source.text, f"data = [{literal}]"

    def replaced(match: re.Match[str], new: str) -> str:
        return text[: match.start()] + new + text[match.end() :]

    for old in re.finditer(rf"""(["']){re.escape(name)} *=(?:(?!\1)[^;\r\n])*\1""", text):
        yield replaced(old, literal)
    for key in _DATA.finditer(text):
        value = f"[{literal}, " if key[2] == "[" else f"[{key[2]}, {literal}]"
        yield replaced(key, key[1] + value)
    for table in _TABLE.finditer(text):
        yield replaced(table, table[0] + source.newline + line)
    is_line_open = text and not text.endswith(("\r", "\n"))
    yield text + (source.newline if is_line_open else "") + line + source.newline
