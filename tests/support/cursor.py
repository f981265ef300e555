"""Small projects with marks in their text: `‸` is the cursor, and `«…»` is an expected span."""

import re
from textwrap import dedent

from ecolang.core.memory import MemoryReader
from ecolang.core.source import Source, Span
from ecolang.fixing import apply_edits
from ecolang.ide.view import view_of
from ecolang.ide.workspace import Workspace
from ecolang.languages import language_of
from tests.support.analysis import FOLDER, path_in_project

SIMULATION = """
start simulation Main
  grid.size = 10 m
  grid.low = 0 m latitude, 0 m longitude
  grid.high = 20 m latitude, 30 m longitude
  steps.high = 3 count
end simulation
"""
PATCH = """
start patch Default
  Trees.init = create 2 of Tree
end patch
"""
YEARS = """
start unit year
  alias years
end unit
"""


def tree(*lines):
    """A whole Josh model, in which these lines are the organism `Tree`."""
    body = "".join(f"  {line}\n" for line in lines)
    return f"start organism Tree\n{body}end organism\n{PATCH}{SIMULATION}{YEARS}"


def hare(main="", rules='fed: if hunger > 3 goto "hungry";', members=""):
    """A whole EcoMod program, with these statements in `main`."""
    return f"""\
System Meadow {{
  Object Hare {{
    Qualities:
      int hunger = 0;
    States:
      mood = "fed", "hungry";
    Transitions:
      mood {{
        {rules}
      }}
    Action Feed(int amount, float quality) {{ hunger = hunger - amount; }}
    {members}
  }}
}}

void main() {{
  Hare hare = Habitat.next();
  {main}
}}
"""


class Project:
    """The file `model.EXTENSION` is open. The `others` are closed, unless one holds the cursor."""

    def __init__(self, extension, text, others=None):
        self.files, self.marked, self.offset = {}, [], None
        self.path = path_in_project(f"model.{extension}")
        for name, content in {f"model.{extension}": text, **(others or {})}.items():
            self._add(path_in_project(name), content)
        self.marked.sort()
        self.workspace = Workspace(MemoryReader(self.files, FOLDER), [FOLDER])
        self.write(self.files[self.path])

    def _add(self, path, content):
        if isinstance(content, bytes):
            self.files[path] = content
            return
        text, starts = "", []
        for part in re.split("([‸«»])", content if "\r" in content else dedent(content)):
            if part == "‸":
                self.path, self.offset = path, len(text)
            elif part == "«":
                starts.append(len(text))
            elif part == "»":
                self.marked.append(Span(path, starts.pop(), len(text)))
            else:
                text += part
        self.files[path] = text

    def write(self, text, name=None):
        path = path_in_project(name) if name else self.path
        self.workspace.write(Source(path, text), language_of(path))

    @property
    def view(self):
        return view_of(self.workspace, self.path)

    @property
    def cursor(self):
        return self.view, self.offset

    @property
    def selection(self):
        """The marked span, else the cursor."""
        return self.marked[0] if self.marked else Span(self.path, self.offset, self.offset)

    @property
    def everything(self):
        return Span(self.path, 0, len(self.view.source.text))

    def text_of(self, span):
        return view_of(self.workspace, span.path).text_of(span)

    def after(self, edits, name=None):
        path = path_in_project(name) if name else self.path
        here = [edit for edit in edits if edit.span.path == path]
        return apply_edits(view_of(self.workspace, path).source, here)
