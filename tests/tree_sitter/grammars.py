"""Compiles the committed C and loads it through the tree-sitter package. No CLI is needed."""

import ctypes
import os
import shlex
import subprocess
import tempfile
from functools import cache

import tree_sitter

from tests.support.analysis import REPOSITORY

GRAMMARS = REPOSITORY / "language" / "tree-sitter"
NAMES = ("josh", "ecomod", "tbsl")


@cache
def language(name):
    source = GRAMMARS / name / "src"
    compiler = shlex.split(os.environ.get("CC", "cc"))
    flags = ["-shared", "-fPIC", "-std=c11", "-Wall", "-Werror", f"-I{source}"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        library = os.path.join(folder, f"{name}.so")
        subprocess.run([*compiler, *flags, "-o", library, *source.glob("*.c")], check=True)
        entry = ctypes.CDLL(library)[f"tree_sitter_{name}"]
    entry.restype = ctypes.c_void_p
    return tree_sitter.Language(_capsule(entry()))


def _capsule(pointer):
    signature = ctypes.PYFUNCTYPE(
        ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p
    )
    return signature(("PyCapsule_New", ctypes.pythonapi))(pointer, b"tree_sitter.Language", None)


def parse(name, text):
    return tree_sitter.Parser(language(name)).parse(text.encode()).root_node


def walk(node):
    yield node
    for child in node.children:
        yield from walk(child)


def faults(root):
    """The line and text of each error or missing node."""
    return [
        (node.start_point.row + 1, node.text.decode())
        for node in walk(root)
        if node.is_error or node.is_missing
    ]


def captures(name, query, root):
    """Each capture of a query file with its node, in the order of the patterns."""
    text = (GRAMMARS / name / "queries" / f"{query}.scm").read_text(encoding="utf-8")
    matches = tree_sitter.QueryCursor(tree_sitter.Query(language(name), text)).matches(root)
    return [
        (capture, node)
        for _, found in sorted(matches, key=lambda match: match[0])
        for capture, nodes in found.items()
        for node in nodes
        if not capture.startswith("_")
    ]
