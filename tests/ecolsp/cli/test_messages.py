"""What a user sees for each rule's wrong example, so that a change of wording gets reviewed.

After such a change: `pytest tests/ecolsp/cli/test_messages.py --snapshot-update`.
"""

import pytest

from ecolang.core.diagnostics import RETIRED, Code
from ecolang.rules import rule
from tests.support.command import ecolsp, write_files

OF_RUNS = (Code.RUN_FAULT, Code.ASSERTION_FAILED, Code.LOST_VALUE, Code.KEPT_ALIVE, Code.NEVER_RAN)


@pytest.mark.parametrize("code", [code for code in Code if code not in RETIRED])
def test_message(code, snapshot):
    shown = ""
    for language, wrong, _, files in rule(code).examples:
        name = f"model.{language}"
        write_files({**files, name: wrong})
        if code in OF_RUNS:
            shown += ecolsp("run", name, "--quiet", *["--seed", 1] * (language == "josh")).err
        else:
            shown += ecolsp("check", name, "--select", code, "--hints").out
    assert f"[{code}]" in shown
    assert shown.rstrip() == snapshot
