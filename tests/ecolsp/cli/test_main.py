import errno
import os
import pkgutil
import tomllib
from importlib import import_module

import pytest

from ecolang.templates import template
from ecolsp import cli
from ecolsp.cli import explain
from ecolsp.cli.commands import COMMANDS
from tests.support.analysis import REPOSITORY
from tests.support.command import ecolsp, process, write_files


def test_version():
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]
    assert ecolsp("--version").out == f"ecolsp {project['version']}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_help(command):
    assert command in ecolsp("--help").out
    assert ecolsp("help", command).out.startswith(f"usage: ecolsp {command}")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "commands:"),
        (["chekc"], "did you mean `ecolsp check`?"),
        (["oak.josh"], "did you mean `ecolsp check oak.josh`?"),
        (["check", "--fxi"], "`ecolsp check --help`"),
    ],
)
def test_a_wrong_call_points_the_way(words, message):
    write_files({"oak.josh": ""})
    outcome = ecolsp(*words)
    assert outcome.status == 2
    assert message in outcome.err


def test_a_name_that_looks_like_a_flag_can_follow_two_dashes():
    write_files({"-a.tbsl": "Print(1);"})
    assert ecolsp("check", "--", "-a.tbsl").status == 0


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyboardInterrupt(), 130, "Interrupted"),
        (MemoryError(), 1, "not enough memory"),
        (OSError(errno.ENOSPC, "", "out.csv"), 2, "out.csv: the disk is full"),
        (KeyError("slip"), 70, "ECOLSP_DEBUG=1"),
    ],
)
def test_no_traceback_reaches_the_user(monkeypatch, error, status, message):
    def fail(_):
        raise error

    monkeypatch.setattr(explain, "execute", fail)
    outcome = ecolsp("explain")
    assert outcome.status == status
    assert message in outcome.err


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_reader_that_has_gone_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    with process("explain", stdout=writing) as child:
        os.close(writing)
        assert child.communicate()[1] == b""
    assert child.returncode == 141


def test_a_check_imports_nothing_heavy():
    write_files({"a.josh": template("josh")})
    with process("check", "a.josh", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}) as child:
        log = child.communicate()[1].decode()
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    heavy = {"numpy", "pyarrow", "pygls", "lsprotocol", "rich", "ecorun"}
    assert child.returncode == 0
    assert "ecolang.josh.analyze" in imported
    assert imported & heavy == set()


def test_every_module_that_can_be_executed_is_listed_as_a_command():
    modules = {name for _, name, _ in pkgutil.iter_modules(cli.__path__)}
    executable = {
        name for name in modules if hasattr(import_module(f"ecolsp.cli.{name}"), "configure")
    }
    assert executable == set(COMMANDS)
