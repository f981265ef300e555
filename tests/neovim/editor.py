"""A real, headless Neovim with the plugin on its runtime path and a home folder of its own."""

import os
import shutil
import subprocess
import sysconfig
import time
from contextlib import suppress

import pynvim

from tests.support.analysis import REPOSITORY

PLUGIN = REPOSITORY / "neovim"
SAMPLES = REPOSITORY / "tests" / "tree_sitter" / "samples"
SCRIPTS = sysconfig.get_path("scripts")

# Only a failing test waits this long, so a loaded machine can have all the time that it needs.
PATIENCE_SECONDS = 120

RECORD_EVENTS = """
notices, runs = {}, {}
vim.notify = function(message) table.insert(notices, message) end
vim.api.nvim_create_autocmd("User", {
  pattern = "EcoRunDone",
  callback = function(event) table.insert(runs, event.data) end,
})
"""


def until(probe):
    """The first true value that `probe` gives."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := probe()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


class Editor:
    def __init__(self, home, configuration="", plugin=PLUGIN, environment=None):
        """`configuration` is the user's init.lua, after the line that adds the plugin."""
        self.folder = home / "my modèls"
        self.folder.mkdir(exist_ok=True)
        init = home / "config" / "nvim" / "init.lua"
        init.parent.mkdir(parents=True, exist_ok=True)
        add_plugin = f"vim.opt.runtimepath:append([[{plugin}]])" if plugin else ""
        init.write_text("\n".join([RECORD_EVENTS, add_plugin, configuration]), encoding="utf-8")

        variables = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("XDG_", "NVIM", "VIM", "MYVIMRC"))
        }
        for kind in ("config", "data", "state", "cache"):
            variables[f"XDG_{kind.upper()}_HOME"] = str(home / kind)
        variables["HOME"] = variables["XDG_CONFIG_DIRS"] = variables["XDG_DATA_DIRS"] = str(home)
        variables["PATH"] = SCRIPTS + os.pathsep + variables["PATH"]

        socket = home / "socket"
        socket.unlink(missing_ok=True)
        self._process = subprocess.Popen(
            [shutil.which("nvim", path=variables["PATH"]), "--headless", "-n", "--listen", socket],
            cwd=self.folder,
            env=variables | (environment or {}),
            stdin=subprocess.DEVNULL,
        )
        self.nvim = until(lambda: _attach(socket))
        self.wait_for("vim.v.vim_did_enter == 1")

    def close(self):
        """Quits, and fails if any script raised an error on the way."""
        messages = self.nvim.command_output("messages")
        self.nvim.command("qall!", async_=True)
        with suppress(EOFError, OSError):
            self.nvim.eval("0")  # Sends what is queued.
        try:
            self._process.wait(PATIENCE_SECONDS)
        finally:
            self._process.kill()
            self.nvim.close()
        assert "Error" not in messages
        assert "stack traceback" not in messages

    def lua(self, expression, *arguments):
        return self.nvim.exec_lua(f"return {expression}", *arguments)

    def wait_for(self, expression):
        return until(lambda: self.lua(expression))

    def command(self, line):
        self.nvim.command(line)

    def press(self, keys):
        self.nvim.feedkeys(self.nvim.replace_termcodes(keys), "tx", False)

    def open(self, name, text=None):
        """Opens a new file with `text`, or a copy of the sample of that name."""
        if text is None:
            text = (SAMPLES / name).read_text(encoding="utf-8")
        (self.folder / name).write_text(text, encoding="utf-8")
        self.command("edit " + self.nvim.funcs.fnameescape(name))

    def open_with_server(self, name, text=None):
        self.open(name, text)
        self.wait_for("#vim.lsp.get_clients({ bufnr = 0 }) > 0")

    @property
    def text(self):
        return "".join(line + "\n" for line in self.nvim.current.buffer)

    def place_of(self, marked):
        """The line (from 1) and byte column (from 0) of the ‸ in `marked`."""
        before = self.text[: self.text.index(marked.replace("‸", "")) + marked.index("‸")]
        return before.count("\n") + 1, len(before.rpartition("\n")[2].encode())

    def move_to(self, marked):
        self.nvim.current.window.cursor = self.place_of(marked)

    @property
    def cursor(self):
        return tuple(self.nvim.current.window.cursor)

    def change(self, old, new):
        assert old in self.text
        self.nvim.current.buffer[:] = self.text.replace(old, new).splitlines()

    def run(self, line="EcoRun"):
        """Gives a command and waits for the answer of the run that it starts."""
        count = self.lua("#runs")
        self.command(line)
        return self.wait_for(f"runs[{count + 1}]")

    def panel(self, name="run"):
        return self.nvim.funcs.getbufline(f"ecolsp://{name}", 1, "$")

    def notice(self):
        """Waits for the next notification."""
        return self.wait_for("table.remove(notices, 1)")


def _attach(socket):
    with suppress(OSError):
        return socket.exists() and pynvim.attach("socket", path=str(socket))
