"""The messages of the Debug Adapter Protocol on a pair of streams."""

import json
import os
import re
import threading
from itertools import count
from queue import SimpleQueue
from typing import Any, BinaryIO, NoReturn

Message = dict[str, Any]

_LENGTH = re.compile(rb"content-length:\s*(\d{1,8})\s*", re.IGNORECASE)


class Wire:
    """A thread reads requests, so that a disconnect ends the process even amid a step."""

    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self.requests: SimpleQueue[Message] = SimpleQueue()
        self._incoming = incoming
        self._outgoing = outgoing
        self._numbers = count(1)
        self._lock = threading.Lock()
        threading.Thread(target=self._read, daemon=True).start()

    def event(self, name: str, **body: Any) -> None:
        self._send({"type": "event", "event": name, "body": body})

    def respond(self, request: Message, body: Message | None = None, error: str = "") -> None:
        response = {
            "type": "response",
            "request_seq": request.get("seq"),
            "command": request["command"],
        }
        if error:
            # Braces in this text would be taken for variables.
            shown = {
                "id": 1,
                "format": "{why}",
                "variables": {"why": error},
                "showUser": request["command"] == "launch",
            }
            self._send(response | {"success": False, "message": error, "body": {"error": shown}})
        else:
            self._send(response | {"success": True, "body": body or {}})

    def _send(self, message: Message) -> None:
        with self._lock:
            content = json.dumps({"seq": next(self._numbers), **message}).encode()
            try:
                self._outgoing.write(b"Content-Length: %d\r\n\r\n%b" % (len(content), content))
                self._outgoing.flush()
            except OSError:
                _leave()

    def _read(self) -> None:
        length = 0
        while line := self._incoming.readline():
            if match := _LENGTH.fullmatch(line):
                length = int(match[1])
            elif not line.strip() and length:
                self._take(self._incoming.read(length))
                length = 0
        _leave()

    def _take(self, content: bytes) -> None:
        try:
            request = json.loads(content)
        except (ValueError, RecursionError):
            return
        if not (isinstance(request, dict) and isinstance(request.get("command"), str)):
            return
        if request["command"] == "disconnect":
            self.respond(request)
            _leave()
        self.requests.put(request)


def _leave() -> NoReturn:
    """A debugged run writes no file and starts no process, so there is nothing to tidy."""
    os._exit(0)
