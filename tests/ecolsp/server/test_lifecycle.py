"""The start and the end of the process, and messages that no real client would send."""

import json
import signal
import subprocess
import sys

import pytest

from ecolsp.server.features import AMBIENT, ASKED
from tests.support.editor import PATIENCE, SERVER


def framed(*messages):
    bodies = (
        each if isinstance(each, bytes) else json.dumps({"jsonrpc": "2.0", **each}).encode()
        for each in messages
    )
    return b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies)


def answers(output):
    bodies = (part.partition(b"\r\n\r\n")[2] for part in output.split(b"Content-Length")[1:])
    return {each["id"]: each.get("error", {}).get("code") for each in map(json.loads, bodies)}


INITIALIZE = {"id": "start", "method": "initialize", "params": {"capabilities": {}}}


def test_every_request_is_answered_however_wrong():
    methods = [*ASKED, *AMBIENT, "textDocument/rename", "workspace/symbol"]
    messages = framed(
        {"id": "early", "method": "workspace/symbol", "params": {"query": ""}},
        INITIALIZE,
        {**INITIALIZE, "id": "again"},
        b"{not json",
        b"[1, 2]",
        {"id": "unknown", "method": "textDocument/dance"},
        {"method": "textDocument/didChange", "params": {"textDocument": 3}},
        {"method": "$/cancelRequest", "params": {"id": 99}},
        *({"id": method, "method": method, "params": {"nonsense": 1}} for method in methods),
        {"id": "end", "method": "shutdown"},
        {"id": "late", "method": "workspace/symbol", "params": {"query": ""}},
        {"method": "exit"},
    )
    done = subprocess.run(SERVER, input=messages, capture_output=True, timeout=PATIENCE)
    assert answers(done.stdout) == {
        "early": -32002,
        "start": None,
        "again": -32600,
        None: -32600,
        "unknown": -32601,
        **dict.fromkeys(methods, -32602),
        "end": None,
        "late": -32600,
    }
    assert done.returncode == 0


@pytest.mark.parametrize("last", [[{"method": "exit"}], []], ids=["exit", "end of input"])
def test_leaving_without_shutdown_is_a_failure(last):
    done = subprocess.run(
        SERVER, input=framed(INITIALIZE, *last), capture_output=True, timeout=PATIENCE
    )
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.parametrize("by_flag", [True, False])
def test_it_goes_when_the_editor_does(by_flag):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", "import sys; sys.stdin.read()"], **pipes) as owner:
        flags = [f"--clientProcessId={owner.pid}"] if by_flag else []
        params = {"capabilities": {}, "processId": None if by_flag else owner.pid}
        with subprocess.Popen([*SERVER, *flags], **pipes) as server:
            server.stdin.write(framed({**INITIALIZE, "params": params}))
            server.stdin.flush()
            assert server.stdout.readline()
            owner.communicate()
            assert server.wait(PATIENCE) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="one process cannot signal another there")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_quietly(number):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(SERVER, **pipes) as server:
        server.stdin.write(framed(INITIALIZE))
        server.stdin.flush()
        assert server.stdout.readline()
        server.send_signal(number)
        assert (server.wait(PATIENCE), server.stderr.read()) == (1, b"")


def answers_to(*messages):
    given = framed(*messages, {"id": "end", "method": "shutdown"}, {"method": "exit"})
    return answers(
        subprocess.run(SERVER, input=given, capture_output=True, timeout=PATIENCE).stdout
    )


@pytest.mark.parametrize("body", [b"{not json", b"", b'"\xff"', b"[" * 100_000], ids=len)
def test_malformed_json_is_a_parse_error(body):
    assert answers_to(INITIALIZE, body) == {"start": None, None: -32700, "end": None}


def test_values_from_a_newer_protocol_do_not_fail_the_start():
    document = {
        "hover": {"contentFormat": ["asciidoc", "markdown"]},
        "documentSymbol": {"symbolKind": {"valueSet": [1, 99]}},
        "publishDiagnostics": {"tagSupport": {"valueSet": [1, 2, 3]}},
        "completion": {"insertTextMode": 7},
    }
    workspace = {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"}}
    params = {
        "trace": "compact",
        "capabilities": {"textDocument": document, "workspace": workspace},
    }
    assert answers_to({**INITIALIZE, "params": params}) == {"start": None, "end": None}
