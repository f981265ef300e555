"""The languages by name and file extension. Each is imported when first needed."""

import os
from importlib import import_module

from ecolang.core.language import Language

EXTENSIONS = {
    ".josh": "josh",
    ".jshc": "jshc",
    ".ecomod": "ecomod",
    ".eco": "ecomod",
    ".tbsl": "tbsl",
}

_MODULES = {
    "josh": "ecolang.josh.language",
    "jshc": "ecolang.josh.settings.language",
    "ecomod": "ecolang.ecomod.language",
    "tbsl": "ecolang.tbsl.language",
}


def language_named(name: str) -> Language | None:
    if name not in _MODULES:
        return None
    language: Language = import_module(_MODULES[name]).LANGUAGE
    return language


def language_of(path: str) -> Language | None:
    return language_named(EXTENSIONS.get(os.path.splitext(path)[1].lower(), ""))
