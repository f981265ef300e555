"""Loads a Lark grammar, with its tables cached between processes."""

import os
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lark import Lark


def load_grammar(package_file: str, name: str, **options: Any) -> "Lark":
    """The LALR parser for the file `name`, which lies beside `package_file`."""
    from lark import Lark

    cache = cache_file(f"{name}.{sys.implementation.cache_tag}.cache")
    return Lark(grammar_text(package_file, name), parser="lalr", cache=cache or False, **options)


def grammar_text(package_file: str, name: str) -> str:
    with open(os.path.join(os.path.dirname(package_file), name), encoding="utf-8") as file:
        return file.read()


def cache_file(name: str) -> str | None:
    # Lark's default is the shared temporary folder, where anyone could plant a pickle.
    from platformdirs import user_cache_dir

    folder = user_cache_dir("ecolsp", appauthor=False)
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError:
        return None
    return os.path.join(folder, name)
