"""`ecolsp new`: writes a starter model."""

import os
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from ecolang.core.disk import cause_of
from ecolang.languages import EXTENSIONS
from ecolang.templates import LANGUAGES, template
from ecolsp.cli.failure import CommandError, Status
from ecolsp.shared.text import printable

EXAMPLES = """
  ecolsp new oak.josh           a Josh model; .ecomod and .tbsl work too
  ecolsp new --language tbsl    writes model.tbsl
"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        default="model",
        metavar="FILE",
        help="the file to write, which must not exist yet (default: model.josh)",
    )
    parser.add_argument(
        "--language", choices=LANGUAGES, help="(default: from the file's name, else josh)"
    )


def execute(arguments: Namespace) -> int:
    path, language = _target(arguments.file, arguments.language)
    _create(path, template(language))
    word = printable(f'"{path}"' if " " in path else path)
    print(f"Wrote {printable(path)}. Next:\n  ecolsp check {word}\n  ecolsp run {word}")
    return Status.FINE


def _target(name: str, language: str | None) -> tuple[str, str]:
    if name in LANGUAGES and language is None:
        name, language = "model", name
    elif os.path.isdir(name) or not os.path.basename(name):
        name = os.path.join(name, "model")
    extension = os.path.splitext(name)[1]
    if not extension:
        return f"{name}.{language or 'josh'}", language or "josh"
    by_name = EXTENSIONS.get(extension.lower())
    if by_name not in LANGUAGES or language not in (None, by_name):
        endings = [f".{known}" for known in ([language] if language else LANGUAGES)]
        raise CommandError(f"the name {name} should end in {' or '.join(endings)}")
    return name, str(by_name)


def _create(path: str, text: str) -> None:
    is_ours = False
    try:
        with suppress(FileExistsError):  # A file in the way of a folder: `open` says so better.
            os.makedirs(os.path.dirname(path) or os.curdir)
        with open(path, "x", encoding="utf-8") as file:
            is_ours = True
            file.write(text)
    except FileExistsError as error:
        raise CommandError(f"{path} already exists; choose another name") from error
    except OSError as error:
        if is_ours:
            os.unlink(path)
        raise CommandError(f"cannot write {path}: {cause_of(error)}") from error
