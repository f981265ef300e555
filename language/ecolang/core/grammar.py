"""Loads a Lark grammar, with its tables cached between processes."""

import os
import sys
from typing import Any

from lark import Lark


def load_grammar(package_file: str, name: str, **options: Any) -> Lark:
    """The LALR parser for the file `name`, which lies beside `package_file`."""
    with open(os.path.join(os.path.dirname(package_file), name), encoding="utf-8") as file:
        grammar = file.read()
    return Lark(grammar, parser="lalr", cache=_cache_file(name), **options)


def _cache_file(name: str) -> str | bool:
    # Lark's default is the shared temporary folder, where anyone could plant a pickle.
    from platformdirs import user_cache_dir

    folder = user_cache_dir("ecolsp", appauthor=False)
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError:
        return False
    return os.path.join(folder, f"{name}.{sys.implementation.cache_tag}.cache")
