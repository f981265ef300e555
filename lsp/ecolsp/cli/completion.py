"""`ecolsp completion`: prints a script that completes commands in a shell."""

from argparse import Action, ArgumentParser, Namespace

import shtab

from ecolang.core.diagnostics import Code
from ecolsp.cli.failure import Status
from ecolsp.cli.main import build_parser, configure_command
from ecolsp.config import SELECTORS

EXAMPLES = """
  eval "$(ecolsp completion bash)"           in ~/.bashrc
  ecolsp completion zsh > ~/.zfunc/_ecolsp   with ~/.zfunc in your fpath
"""

_CHOICES = {"CODE": [code.value for code in Code], "CODES": list(SELECTORS)}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("shell", choices=shtab.SUPPORTED_SHELLS)


def execute(arguments: Namespace) -> int:
    parser, commands = build_parser()
    for name, command in commands.items():
        configure_command(command, name)
        for option in command._actions:  # argparse has no public list of them.
            _describe(option)
    print(shtab.complete(parser, arguments.shell))
    return Status.FINE


def _describe(option: Action) -> None:
    """Says what can follow an option, going by the name that `--help` shows for its value."""
    name = str(option.metavar or option.dest).upper()
    if name in _CHOICES:
        option.choices = _CHOICES[name]
    elif option.nargs != 0 and any(word in name for word in ("PATH", "FILE", "DIR")):
        vars(option)["complete"] = shtab.FILE
