"""Checks and runs small EcoMod and TBSL programs."""

import re
from typing import NamedTuple

from ecolang.core.memory import MemoryReader
from ecolang.fixing import apply_edits
from ecolang.languages import language_of
from ecorun.job import Observer, RunOptions, RunResult
from ecorun.run import run
from tests.support.analysis import FOLDER, REPOSITORY, analyze, findings, path_in_project

ECOMOD, TBSL = "model.ecomod", "model.tbsl"
EXAMPLES = sorted((REPOSITORY / "examples").glob("*/*.ecomod")) + sorted(
    (REPOSITORY / "examples").glob("*/*.tbsl")
)


def ecomod(main="", members="", others=""):
    """A whole program. `members` go in `Vole`, and `others` are further object types."""
    return f"""\
System Field {{
  Object Vole {{
    Qualities:
      int age = 0;
    States:
      life = young, old;
    Transitions:
      life {{ young: if age >= 2 goto old; }}
    Action Age(int years) {{ age += years; }} Action Mature() {{ updateFSM(); }}
    {members}
  }}
  {others}
}}
void main() {{
  Vole vole = Habitat[0];
  {main}
}}
"""


def tbsl(code):
    """A whole program, which starts with an object `a` and an empty list `all`."""
    return f'Init a (("n", 1), ("s", "x"));\nList all;\n{code}\n'


def marked(text):
    """The line and code of each `<code>` in a comment."""
    lines = enumerate(text.split("\n"), 1)
    return [(n, code) for n, line in lines for code in re.findall(r"<([a-z-]+)>", line)]


def assert_marked(text, name):
    """The errors and warnings are exactly those that the comments mark."""
    assert sorted(findings(analyze(text, name))) == sorted(marked(text))


def problems(text, name):
    return [found for found in analyze(text, name).diagnostics if found.severity != "hint"]


def fixed(text, name, title=None):
    """The text after a fix of its first problem: the one with this title, or else the first."""
    analysis = analyze(text, name)
    found = next(found for found in analysis.diagnostics if found.severity != "hint")
    fix = next(fix for fix in found.fixes if title in (None, fix.title))
    return apply_edits(analysis.sources[analysis.root], fix.edits)


class Listener(Observer):
    def __init__(self):
        self.pieces = []

    def output(self, text):
        self.pieces.append(text)


class Ran(NamedTuple):
    pieces: list[str]
    result: RunResult

    @property
    def output(self):
        return "".join(self.pieces)

    @property
    def fault(self):
        (found,) = (it for it in self.result.diagnostics if it.severity == "error")
        assert found.code == "run-fault", found.message
        return found

    def line_of(self, span):
        source = self.result.sources[span.path]
        return source.line(source.position(span.start).line).strip()


def ran(text, name, **options):
    path, listener = path_in_project(name), Listener()
    reader = MemoryReader({path: text}, FOLDER)
    return Ran(
        listener.pieces, run(language_of(name), path, reader, RunOptions(**options), listener)
    )


def printed(text, name):
    """What a program prints. It must end well."""
    outcome = ran(text, name)
    assert outcome.result.ok, [found.message for found in outcome.result.diagnostics]
    return outcome.output
