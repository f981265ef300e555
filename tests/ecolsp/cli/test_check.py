import json
import os
from pathlib import Path

import pytest

from ecolang.core import limits
from tests.support.command import checked, ecolsp, write_files
from tests.support.running import model

CLEAN = 'Init pond (("frogs", 4));\nPrint(pond);\n'
PASTED = 'Init pond ((“frogs”, 4) ("newts", –2));\nPrint(pond);\n'
MENDED = 'Init pond (("frogs", 4), ("newts", -2));\nPrint(pond);\n'
MISSPELT = CLEAN.replace("Print(pond)", "Print(pnod)")
UNUSED = "Func Idle (a) { Print(a); }\n"


def paths_checked(*words):
    return [path for path, _, _ in checked(*words)]


@pytest.mark.parametrize(
    ("text", "flags", "status"),
    [
        (CLEAN, [], 0),
        (PASTED, [], 0),
        (PASTED, ["--error-on-warning"], 1),
        (CLEAN + UNUSED, ["--error-on-warning"], 0),
        (MISSPELT, [], 1),
        (MISSPELT, ["--ignore", "unknown-name"], 0),
    ],
)
def test_exit_status(text, flags, status):
    write_files({"a.tbsl": text})
    assert ecolsp("check", "a.tbsl", *flags).status == status


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["pnod.tbsl"], "there is no such file; did you mean pond.tbsl?"),
        (["oak.josh"], "did you mean oak.josh.txt?"),
        (["oak.josh.txt"], "should end in .josh"),
        ([""], "cannot read"),
        (["-", "pond.tbsl"], "not both"),
        (["--select", "unsued"], "did you mean `unused`?"),
        (["--data", "nowhere"], "there is no folder nowhere"),
        (["--data", "rain=rain.nc"], "there is no file rain.nc"),
        (["--set", "rate=2"], "site.growth=0.3 m"),
        (["--set", "site.rate=fast"], "needs a number"),
        (["--set", "site.rate=0,5 m"], "decimals with a point"),
        (["--config", "absent.toml"], "absent.toml: there is no such file"),
    ],
)
def test_a_wrong_call_is_explained(words, message):
    write_files({"pond.tbsl": CLEAN, "oak.josh.txt": ""})
    outcome = ecolsp("check", *words)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_one_unreadable_path_does_not_stop_the_others():
    write_files({"a.tbsl": MISSPELT})
    outcome = ecolsp("check", "absent.tbsl", "--format", "concise", "a.tbsl")
    assert outcome.status == 2
    assert "a.tbsl:2:7: error[unknown-name]" in outcome.out


def test_files_that_are_not_models_are_findings(monkeypatch):
    monkeypatch.setattr(limits, "SOURCE_BYTES", 300)
    write_files({"a.tbsl": bytes(range(256)), "b.tbsl": CLEAN * 10})
    assert checked() == [("a.tbsl", 1, "bad-file"), ("b.tbsl", 1, "too-large")]


def test_a_folder_is_searched_as_git_would():
    kept = ["B.TBSL", "a.tbsl", "sub/keep.old.tbsl", "sub/z.tbsl"]
    ignored = ["a.old.tbsl", "out/a.tbsl", "sub/a.tbsl", "sub/x.old.tbsl"]
    foreign = [".cache/a.tbsl", "._a.tbsl", "node_modules/a.tbsl", "env/lib/a.tbsl"]
    write_files(dict.fromkeys(kept + ignored + foreign, MISSPELT))
    write_files({".gitignore": "*.old.tbsl\r\nout/\r\n!\r\n", "env/pyvenv.cfg": ""})
    write_files({"sub/.gitignore": "/a.tbsl\n!keep.*"})
    assert paths_checked() == kept
    assert paths_checked("sub", "sub/z.tbsl") == kept[2:]
    assert paths_checked("out", "a.old.tbsl") == ignored[:2]


def test_excluded_files_are_checked_only_when_named():
    write_files({"ecolsp.toml": 'exclude = ["drafts/"]', "drafts/a.tbsl": MISSPELT})
    assert paths_checked() == []
    assert paths_checked("drafts") == paths_checked("drafts/a.tbsl") == ["drafts/a.tbsl"]
    assert paths_checked("drafts/a.tbsl", "--force-exclude") == []


@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_a_linked_file_is_met_once_and_a_linked_folder_is_not_entered():
    write_files({"b.tbsl": MISSPELT})
    os.symlink("b.tbsl", "a.tbsl")
    os.symlink(".", "loop")
    assert paths_checked() == ["b.tbsl"]


def test_a_pattern_that_the_shell_left_alone_is_expanded():
    write_files({"a.tbsl": MISSPELT, "b.tbsl": MISSPELT})
    assert paths_checked("*.tbsl") == ["a.tbsl", "b.tbsl"]


def test_each_file_has_its_own_settings_and_flags_beat_them():
    write_files({"a.tbsl": MISSPELT, "sub/a.tbsl": MISSPELT, "sub/ecolsp.toml": "ignore = 'error'"})
    assert paths_checked() == paths_checked("--ignore", "unused") == ["a.tbsl"]
    assert paths_checked("--extend-select", "unknown-name") == ["a.tbsl", "sub/a.tbsl"]
    assert paths_checked("--select", "cycle,syntax") == []
    assert paths_checked("--config", "sub/ecolsp.toml") == []


def test_a_silenced_error_is_still_counted():
    write_files({"a.tbsl": "Print(pond); /* ecolsp: ignore[unknown-name] */"})
    outcome = ecolsp("check")
    assert (outcome.status, outcome.out) == (0, "")
    assert "1 ignored error would still stop a run" in outcome.err


def test_hints_wait_until_the_errors_are_gone():
    write_files({"good.tbsl": CLEAN + UNUSED, "bad.tbsl": MISSPELT})
    assert ecolsp("check", "good.tbsl").out.startswith("good.tbsl:3:6: hint[unused] ")
    beside_an_error = ecolsp("check")
    assert "hint[" not in beside_an_error.out
    assert "--hints" in beside_an_error.err
    assert "hint[unused]: " in ecolsp("check", "--hints").out
    assert checked(severities=["hint"]) == [("good.tbsl", 3, "unused")]


def test_standard_input_stands_for_the_named_file():
    write_files({"a.tbsl": CLEAN})
    found = checked("--stdin-filename", "a.tbsl", stdin=MISSPELT.encode("utf-16"))
    assert found == [("a.tbsl", 2, "unknown-name")]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_fix_keeps_the_encoding_and_the_line_ends(codec, newline):
    def saved(text):
        return f"/* Étang */\n{text}".replace("\n", newline).encode(codec)

    write_files({"a.tbsl": saved(PASTED)})
    outcome = ecolsp("check", "--fix")
    assert (outcome.status, outcome.out) == (0, "")
    assert Path("a.tbsl").read_bytes() == saved(MENDED)


def test_guesses_are_applied_only_when_asked_for():
    write_files({"a.tbsl": MISSPELT})
    assert ecolsp("check", "--fix").status == ecolsp("check", "--unsafe-fixes").status == 1
    assert Path("a.tbsl").read_text() == MISSPELT
    assert ecolsp("check", "--fix", "--unsafe-fixes").status == 0
    assert Path("a.tbsl").read_text() == CLEAN


def test_what_is_ignored_is_not_fixed():
    write_files({"a.tbsl": PASTED})
    ecolsp("check", "--fix", "--ignore", "missing-comma")
    assert Path("a.tbsl").read_text() == MENDED.replace("), (", ") (")


def test_diff_changes_nothing():
    write_files({"a.tbsl": PASTED})
    outcome = ecolsp("check", "--diff", "--fix")
    assert outcome.status == 1
    assert f"+{MENDED.splitlines()[0]}" in outcome.out.splitlines()
    assert Path("a.tbsl").read_bytes() == PASTED.encode()


def test_fixed_standard_input_goes_to_standard_output():
    outcome = ecolsp("check", "--fix", "--stdin-filename", "a.tbsl", stdin=PASTED.encode("cp1252"))
    assert outcome.out == MENDED
    assert os.listdir() == []


def test_a_fix_that_cannot_be_saved_is_still_reported():
    write_files({"a.tbsl": PASTED})
    os.chmod("a.tbsl", 0o444)
    outcome = ecolsp("check", "--fix", "--format", "json")
    assert outcome.status == 2
    assert "cannot write a.tbsl: it is read-only" in outcome.err
    assert "missing-comma" in {found["code"] for found in json.loads(outcome.out)}


@pytest.mark.parametrize(
    "config",
    ['"a": 1, "b": 2}', "{'a': 1, 'b': 2}", '{"a": [1, "b": 2}', '{"a": 1}, "b": 2}', "a=1\nb=2"],
)
def test_a_json_config_that_cannot_be_parsed_causes_no_errors_in_the_model(config):
    text = 'config "file://site.json" as site\n' + model("export.a.step = site.a + config.b")
    write_files({"site.json": config, "oak.josh": text})
    assert {path for path, _, _ in checked("oak.josh")} == {"site.json"}
