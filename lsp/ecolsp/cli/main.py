"""Picks the command. Each lives in its own module, imported only when it is asked for."""

import io
import os
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import NoReturn

from ecolsp.cli.commands import COMMANDS
from ecolsp.cli.failure import CommandError, Status
from ecolsp.cli.terminal import complain

_EPILOG = """examples:
  ecolsp new oak.josh                write a model to start from
  ecolsp check oak.josh              find its mistakes
  ecolsp run oak.josh -o oak.csv     run it and save the results

`ecolsp COMMAND --help` lists a command's options.
"""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Briefer than the usual screenful of usage, which hides the message."""
        complain(message)
        self.exit(Status.WRONG_CALL, f"`{self.prog} --help` lists the options.\n")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    _prepare_streams()
    try:
        try:
            return _dispatch(words)
        finally:
            if not sys.stdout.closed:
                sys.stdout.flush()
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return Status.INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return Status.BROKEN_PIPE
    except Exception as error:
        if os.environ.get("ECOLSP_DEBUG"):
            raise
        return _last_resort(error)


def build_parser() -> tuple[ArgumentParser, dict[str, ArgumentParser]]:
    """The top parser, and one for each command, still without the options that cost imports."""
    parser = _Parser(
        prog="ecolsp",
        description="Checks and runs ecological models written in Josh, EcoMod or TBSL.",
        epilog=_EPILOG,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("-V", "--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    return parser, {name: commands.add_parser(name, help=text) for name, text in COMMANDS.items()}


def configure_command(parser: ArgumentParser, name: str) -> ModuleType:
    module = import_module(f"ecolsp.cli.{name}")
    parser.description = f"{COMMANDS[name][0].upper()}{COMMANDS[name][1:]}."
    if hasattr(module, "EXAMPLES"):
        parser.epilog = f"examples:{module.EXAMPLES}"
    module.configure(parser)
    return module


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:2], "--help"]
    if words and words[0] in COMMANDS:
        return _execute(words[0], words[1:])
    parser, _ = build_parser()
    if words and not words[0].startswith("-"):
        parser.error(_no_such_command(words[0]))
    if parser.parse_args(words).version:
        from importlib.metadata import version

        print(f"ecolsp {version('ecolsp')}")
        return Status.FINE
    parser.print_help(sys.stderr)
    return Status.WRONG_CALL


def _execute(name: str, words: list[str]) -> int:
    from ecolsp.config import ConfigError
    from ecolsp.shared.inputs import InputError

    # No abbreviations, or each new flag could break someone's script.
    parser = _Parser(
        prog=f"ecolsp {name}", formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False
    )
    module = configure_command(parser, name)
    # Paths may come both before and after options, but that way of parsing loses a `--`.
    parse = parser.parse_args if "--" in words else parser.parse_intermixed_args
    try:
        _require_working_folder()
        status: int = module.execute(parse(words))
    except (CommandError, ConfigError, InputError) as error:
        complain(str(error))
        return Status.WRONG_CALL
    return status


def _require_working_folder() -> None:
    try:
        os.getcwd()
    except FileNotFoundError as error:
        raise CommandError("the working folder no longer exists; change to another") from error


def _no_such_command(word: str) -> str:
    from ecolang.core.suggest import nearest

    near = f"check {word}" if os.path.exists(word) else nearest(word, COMMANDS)
    advice = f"did you mean `ecolsp {near}`?" if near else f"choose from {', '.join(COMMANDS)}"
    return f"there is no command `{word}`; {advice}"


def _prepare_streams() -> None:
    """No character, and no closed stream, may crash a command."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.TextIOWrapper(io.BytesIO(), errors="backslashreplace"))
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _discard_output() -> None:
    """Else Python tries the failed stream once more as it exits, and complains."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _last_resort(error: Exception) -> int:
    if isinstance(error, OSError):
        from ecolang.core.disk import cause_of

        try:
            sys.stdout.flush()
        except OSError:
            _discard_output()
        complain(f"{error.filename}: {cause_of(error)}" if error.filename else cause_of(error))
        return Status.WRONG_CALL
    if isinstance(error, MemoryError):
        complain("there is not enough memory for this model")
        return Status.PROBLEMS
    complain(f"ecolsp itself has a fault ({type(error).__name__}: {error})")
    print("Please report it, with what you see when ECOLSP_DEBUG=1 is set.", file=sys.stderr)
    return Status.BUG
