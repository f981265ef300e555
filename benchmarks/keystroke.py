"""From a keystroke to its diagnostics in a 5,000-line model, through the real server."""

import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import ECOLSP, BenchmarkError, Ratio

LINES = 5000
KEYSTROKES = 30
FLOOR = 0.1
"""Seconds that a keystroke may take however quickly the file opens."""

_SIMULATION = """\
start simulation Main
  grid.size = 30 m
  grid.low = 0 m latitude, 0 m longitude
  grid.high = 300 m latitude, 300 m longitude
  steps.high = 10 count
end simulation

start unit year
  alias years
end unit
"""

# Each line has the species' number in it, so that no two share a cached parse.
_SPECIES = """
# Species {n}.
start organism Plant{n}
  age.init = {n} years
  age.step = prior.age + 1.{n} year
  height.init = 0.{n} m
  state.init = "young{n}"
  light.step = limit 100% - prior.here.cover{n} to [0%, 100%]
  vigour.step = map age from [0 years, 9{n} years] to [100%, 10%] sigmoid
  luck.step = sample uniform from 0% to 99.{n}%

  start state "young{n}"
    height.step = prior.height + 0.3{n} m * light * vigour
    state.step
      :if(luck < 5.{n}%) = "dead"
      :elif(height > 4.{n} m) = "old{n}"
  end state

  start state "old{n}"
    height.step = {{
      const room = 20.{n} m - prior.height
      return prior.height + room * 2% * vigour
    }}
    state.step:if(luck < 1.{n}%) = "dead"
  end state
end organism
"""

_IN_THE_PATCH = """\
  Plants{n}.init = create 5 count of Plant{n}
  Plants{n}.start = prior.Plants{n}[prior.Plants{n}.state != "dead"]
  cover{n}.init = 0%
  cover{n}.step = sum(Plants{n}.height) / 100 m
  export.tallest{n}.step = max(Plants{n}.height)
"""


def model(lines: int) -> str:
    species = range(-(-lines // (_SPECIES + _IN_THE_PATCH).count("\n")))
    patch = "".join(_IN_THE_PATCH.format(n=n) for n in species)
    organisms = "".join(_SPECIES.format(n=n) for n in species)
    return f"{_SIMULATION}\nstart patch Default\n{patch}end patch\n{organisms}"


class Editor:
    """Just enough of a client, so that its own time is negligible."""

    def __init__(self, server: "subprocess.Popen[bytes]", uri: str) -> None:
        assert server.stdin and server.stdout
        self._to, self._from = server.stdin, server.stdout
        self.document = {"uri": uri, "version": 0}

    def send(self, method: str, params: object, **fields: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self._to.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._to.flush()

    def receive(self) -> Any:
        size = 0
        while line := self._from.readline().strip():
            if line.startswith(b"Content-Length"):
                size = int(line.split(b":")[1])
        if not size:
            raise BenchmarkError("the server ended")
        return json.loads(self._from.read(size))

    def ask(self, method: str, params: object) -> float:
        started = time.perf_counter()
        self.send(method, params, id=method)
        while (answer := self.receive()).get("id") != method:
            pass
        if not answer.get("result"):
            raise BenchmarkError(f"{method} gave {answer}")
        return time.perf_counter() - started

    def edit(self, method: str, params: object, errors: int) -> float:
        """Seconds until the diagnostics of the edit come. They must hold that many errors."""
        started = time.perf_counter()
        self.send(method, params)
        while (shown := self.receive().get("params", {})).get("version") != self.document[
            "version"
        ]:
            pass
        seconds = time.perf_counter() - started
        found = [each["message"] for each in shown["diagnostics"] if each["severity"] == 1]
        if len(found) != errors:
            raise BenchmarkError(f"expected {errors} errors, but got {found[:3]}")
        return seconds

    def type(self, line: int, start: int, end: int, text: str, errors: int) -> float:
        self.document["version"] = int(self.document["version"]) + 1
        ends = ({"line": line, "character": column} for column in (start, end))
        change = {"range": dict(zip(("start", "end"), ends, strict=True)), "text": text}
        params = {"textDocument": self.document, "contentChanges": [change]}
        return self.edit("textDocument/didChange", params, errors)


def measure() -> Iterator[Ratio]:
    """Keystrokes misspell a name and mend it again, all through the file. Times are medians."""
    text, word = model(LINES), "* light"
    places = [
        (number, line.index(word) + len(word))
        for number, line in enumerate(text.split("\n"))
        if word in line
    ]
    keystrokes, hovers, completions = [], [], []
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen([*ECOLSP, "serve"], **pipes) as server,
    ):
        editor = Editor(server, Path(folder, "model.josh").as_uri())
        editor.ask("initialize", {"capabilities": {}, "rootUri": Path(folder).as_uri()})
        opened = {"textDocument": {**editor.document, "languageId": "josh", "text": text}}
        opening = editor.edit("textDocument/didOpen", opened, errors=0)
        for line, column in places[:: 2 * len(places) // KEYSTROKES]:
            keystrokes.append(editor.type(line, column, column, "x", errors=1))
            keystrokes.append(editor.type(line, column, column + 1, "", errors=0))
            at = {"textDocument": editor.document, "position": {"line": line, "character": column}}
            hovers.append(editor.ask("textDocument/hover", at))
            completions.append(editor.ask("textDocument/completion", at))
    keystroke = statistics.median(keystrokes)
    yield Ratio("keystroke / max(opening ÷ 5, 100 ms)", keystroke, max(opening / 5, FLOOR), 1)
    yield Ratio("keystroke / opening", keystroke, opening, None)
    yield Ratio("first hover after a keystroke / opening", statistics.median(hovers), opening, None)
    yield Ratio("completion / opening", statistics.median(completions), opening, None)
