"""A short command ends without Python's teardown, and loses nothing by that."""

import subprocess
import sys

import pytest

SCRIPT = """
import atexit, sys, threading, time
from ecolsp.cli import process

def command():
    atexit.register(print, "tidied", end="")
    threading.Thread(target=lambda: (time.sleep(0.1), print("written"))).start()
    {ending}

process.main = command
sys.exit(process.start())
"""


@pytest.mark.parametrize(("ending", "status"), [("return 0", 0), ("return 1", 1), ("exit(2)", 2)])
def test_threads_and_libraries_finish_and_the_status_stands(ending, status):
    words = [sys.executable, "-c", SCRIPT.format(ending=ending), "run"]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (status, "written\ntidied", "")
