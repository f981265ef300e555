"""Lets the user of an editor choose a file that a model lacks, as `--data` does in a terminal."""

import os
import re
from pathlib import Path

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.disk import WriteError, cause_of, read_text, replace_text
from ecolang.core.reader import ReadError
from ecolsp.config import FILE_NAMES, ConfigError, config_for
from ecolsp.config_editing import with_data_entry
from ecolsp.server.preferences import Preferences

_FLAG = re.compile(r"give it with `--data (?P<name>[^`=]+)=PATH`")


def missing_name(found: Diagnostic) -> str | None:
    """The name of the layer or settings file that a diagnostic asks to be given."""
    flag = _FLAG.search(found.help)
    return flag["name"] if flag else None


def advice_for_editors(help: str, preferences: Preferences) -> str:
    if preferences.file_picker:
        return _FLAG.sub("choose the file with a quick fix", help)
    return _FLAG.sub(r'add `data = ["\g<name>=PATH"]` to ecolsp.toml', help)


def remember(model: str, name: str, file: str) -> str:
    """Records the file for a name in the model's settings, and gives the path of those.

    Raises ConfigError.
    """
    path = config_for(model).path or os.path.join(os.path.dirname(model), FILE_NAMES[0])
    location = _location(file, os.path.dirname(path))
    try:
        if os.path.lexists(path):
            old = read_text(path).text
            replace_text(path, old, with_data_entry(path, old, name, location))
        else:
            text = with_data_entry(path, "", name, location)
            with open(path, "x", encoding="utf-8") as settings:
                settings.write(text)
    except (ReadError, WriteError) as error:
        raise ConfigError(f"cannot write {path}: {error}") from error
    except OSError as error:
        raise ConfigError(f"cannot write {path}: {cause_of(error)}") from error
    return path


def _location(file: str, folder: str) -> str:
    """Relative where it can be, so that the project works on another computer too."""
    try:
        location = os.path.relpath(file, folder).replace(os.sep, "/")
    except ValueError:  # It is on another drive.
        location = file.replace(os.sep, "/")
    # A semicolon would end the entry, and a tilde would stand for the home folder.
    return Path(file).as_uri() if ";" in location or location[0] == "~" else location
