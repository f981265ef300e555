import json
import subprocess
from itertools import count

import pytest

from tests.support.command import process


class Client:
    """Drives a real `ecolsp debug`, one request at a time."""

    def __init__(self, child, folder):
        self.child, self.folder, self.events, self.printed = child, folder, [], ""
        self._numbers = count(1)

    def _read(self):
        length = int(self.child.stdout.readline().split(b":")[1])
        message = json.loads(self.child.stdout.read(2 + length))
        if message.get("event") == "output":
            self.printed += message["body"]["output"]
        elif message["type"] == "event":
            self.events.append(message)
        return message

    def send(self, command, **arguments):
        request = {"seq": next(self._numbers), "type": "request", "command": command}
        content = json.dumps(request | {"arguments": arguments}).encode()
        self.child.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(content), content))
        self.child.stdin.flush()
        while (response := self._read())["type"] != "response":
            pass
        return response

    def ask(self, command, **arguments):
        response = self.send(command, **arguments)
        assert response["success"], response["message"]
        return response["body"]

    def start(self, name, text, *breakpoints, **launch):
        self.path = str(self.folder / name)
        (self.folder / name).write_text(text, encoding="utf-8")
        self.ask("initialize")
        self.ask("launch", program=self.path, **launch)
        self.placed = self.set(*breakpoints)
        self.ask("configurationDone")
        return self.wait()

    def set(self, *breakpoints):
        return self.ask("setBreakpoints", source={"path": self.path}, breakpoints=breakpoints)[
            "breakpoints"
        ]

    def wait(self):
        """The reason for the next stop and its line, or else the exit code."""
        while True:
            while not self.events:
                self._read()
            event = self.events.pop(0)
            if event["event"] == "exited":
                return event["body"]["exitCode"]
            if event["event"] == "stopped":
                return event["body"]["reason"], self.frames()[0]["line"]

    def go(self, command):
        self.ask(command, threadId=1)
        return self.wait()

    def frames(self):
        return self.ask("stackTrace", threadId=1)["stackFrames"]

    def value(self, text, **more):
        response = self.send("evaluate", expression=text, **more)
        return response["body"]["result"] if response["success"] else response["message"]

    def opened(self, parent, **page):
        found = self.ask("variables", variablesReference=parent["variablesReference"], **page)
        return {each["name"]: each for each in found["variables"]}

    def scopes(self):
        return {each["name"]: self.opened(each) for each in self.ask("scopes", frameId=1)["scopes"]}


@pytest.fixture
def client(tmp_path):
    with process("debug", stdin=subprocess.PIPE) as child:
        client = Client(child, tmp_path)
        yield client
        client.ask("disconnect")
        assert child.wait(10) == 0
        assert child.stderr.read() == b""
