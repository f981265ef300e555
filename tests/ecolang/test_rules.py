from pathlib import Path

import pytest

from ecolang.core.diagnostics import RETIRED, Code
from ecolang.rules import page_path, rule
from ecolang.rules.manual import page
from tests.support.analysis import REPOSITORY
from tests.support.programs import diagnose

EXAMPLES = [
    pytest.param(code, example, id=f"{code}-{example.language}")
    for code in Code
    for example in rule(code).examples
]


def test_there_is_one_file_for_each_code_and_each_has_an_example():
    files = Path(page_path(Code.SYNTAX)).parent.glob("*.md")
    assert {file.stem for file in files} == set(Code)
    assert all(rule(code).explanation for code in Code)
    assert {code for code in Code if not rule(code).examples} == RETIRED


@pytest.mark.parametrize(("code", "example"), EXAMPLES)
def test_the_wrong_example_shows_its_rule_and_no_other_fault(code, example, tmp_path):
    found = diagnose(example.language, example.wrong, tmp_path, example.files, looking_for=code)
    own = [one for one in found if one.code is code]
    assert own
    assert {one.severity for one in own} <= set(rule(code).severities)
    assert [one.message for one in found if one.code is not code and one.severity != "hint"] == []


@pytest.mark.parametrize(("code", "example"), EXAMPLES)
def test_the_right_example_is_clean(code, example, tmp_path):
    found = diagnose(example.language, example.right, tmp_path, example.files, looking_for=code)
    assert [one.message for one in found if one.code is code or one.severity != "hint"] == []


def test_the_manual_is_current():
    written = (REPOSITORY / "docs" / "rules.md").read_text(encoding="utf-8")
    assert written == page(), "run: python -m ecolang.rules.manual docs/rules.md"
