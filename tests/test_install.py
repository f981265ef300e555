"""Installs the project as a user would, far from this checkout, then checks, runs and serves."""

import json
import os
import shutil
import subprocess
import sys
import venv

import pytest

from ecolang.templates import LANGUAGES
from tests.support.analysis import REPOSITORY

pytestmark = [pytest.mark.install, pytest.mark.timeout(1800)]

ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if name not in ("PYTHONPATH", "VIRTUAL_ENV") and not name.startswith("GIT_")
}


def call(*command, cwd, status=0):
    done = subprocess.run(
        command, cwd=cwd, env=ENVIRONMENT, capture_output=True, encoding="utf-8", errors="replace"
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of the tracked files as they stand, so that a file left untracked is missed."""
    folder = tmp_path_factory.mktemp("clone")
    for name in call("git", "ls-files", "-z", cwd=REPOSITORY).split("\0"):
        if (REPOSITORY / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(REPOSITORY / name, folder / name)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    call(*git, "init", cwd=folder)
    call(*git, "add", ".", cwd=folder)
    call(*git, "commit", "--no-gpg-sign", "--message", "Snapshot", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def requirements(clone):
    call(sys.executable, "-m", "build", cwd=clone)
    (wheel,), (sdist,) = (clone.glob(f"dist/*{ending}") for ending in (".whl", ".tar.gz"))
    return {"wheel": wheel.as_uri(), "sdist": sdist.as_uri(), "git": f"git+{clone.as_uri()}"}


@pytest.fixture(
    scope="module",
    params=[("wheel", ""), ("sdist", ""), ("git", ""), ("wheel", "[all]")],
    ids="".join,
)
def installed(request, requirements, tmp_path_factory):
    """The path of the command, and whether it has the extras."""
    origin, extras = request.param
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder)
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    pip = (sys.executable, "-m", "pip", "--python", folder)
    call(*pip, "install", "--no-compile", f"ecolsp{extras} @ {requirements[origin]}", cwd=folder)
    yield scripts / "ecolsp", bool(extras)
    shutil.rmtree(folder)


@pytest.mark.parametrize("language", LANGUAGES)
def test_it_checks_and_runs(installed, language, tmp_path):
    command, _ = installed
    call(command, "new", f"first.{language}", cwd=tmp_path)
    assert "no problems" in call(command, "check", cwd=tmp_path)
    assert call(command, "run", f"first.{language}", cwd=tmp_path)


def test_its_own_texts_came_along(installed, tmp_path):
    command, _ = installed
    assert "Wrong, in Josh" in call(command, "explain", "cycle", cwd=tmp_path)
    assert call(command, "--version", cwd=tmp_path).startswith("ecolsp ")


@pytest.mark.parametrize(
    ("flag", "file", "extra"),
    [("-o", "out.csv", None), ("-o", "out.nc", "geo"), ("--plot", "out.png", "plot")],
)
def test_an_output_is_written_or_names_the_extra_that_it_needs(
    installed, flag, file, extra, tmp_path
):
    command, has_extras = installed
    call(command, "new", cwd=tmp_path)
    done = subprocess.run(
        [command, "run", "model.josh", flag, file], cwd=tmp_path, capture_output=True, text=True
    )
    is_possible = has_extras or extra is None
    assert (done.returncode == 0) == (tmp_path / file).exists() == is_possible, done.stderr
    assert is_possible or f"[{extra}]" in done.stderr


def test_it_serves(installed, tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(
        [installed[0], "serve"], cwd=tmp_path, env=ENVIRONMENT, **pipes
    ) as server:

        def send(method, params=None, **fields):
            body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields})
            server.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
            server.stdin.flush()

        def receive(key, value):
            while True:
                headers = dict(line.split(b":", 1) for line in iter(read_header, b""))
                message = json.loads(server.stdout.read(int(headers[b"Content-Length"])))
                if message.get(key) == value:
                    return message

        def read_header():
            return server.stdout.readline().strip()

        send("initialize", {"processId": None, "rootUri": None, "capabilities": {}}, id=1)
        receive("id", 1)
        send("initialized", {})
        text = "start organism Tree\n  age.stpe = 1\nend organism\n"
        document = {"uri": (tmp_path / "a.josh").as_uri(), "languageId": "josh", "version": 1}
        send("textDocument/didOpen", {"textDocument": {**document, "text": text}})
        published = receive("method", "textDocument/publishDiagnostics")["params"]
        send("shutdown", id=2)
        receive("id", 2)
        send("exit")
    assert "unknown-event" in [found["code"] for found in published["diagnostics"]]
    assert server.returncode == 0
