import re
import subprocess
import sys

import pytest

import ecolsp
from tests.support.analysis import REPOSITORY
from tests.support.geodata import write_jshd
from tests.support.running import model, names_in


def saved(folder, text):
    (folder / "model.josh").write_text(text)
    return folder / "model.josh"


def test_check_gives_findings_with_their_places(tmp_path):
    path = saved(tmp_path, model("height.init = 1 m\nexport.a.step = hieght"))
    [found] = [each for each in ecolsp.check(path) if each.severity == "error"]
    assert (found.line, found.column, found.end_column, found.code) == (9, 17, 23, "unknown-name")
    assert "`height`" in found.help
    with pytest.raises(
        ecolsp.ModelError, match=r"model\.josh:9:17: error\[unknown-name\]"
    ) as raised:
        ecolsp.run(path)
    assert raised.value.findings == [found]


def test_run_gives_a_table_in_place_of_the_models_own_file(tmp_path):
    data = write_jshd(tmp_path / "other.jshd", [[[1, 2, 3], [4, 5, 6]]] * 3)
    patch = "export.a.step = external rain * config site.factor"
    path = saved(tmp_path, model(patch, 'exportFiles.patch = "out.csv"'))
    given = {"data": {"rain": data}, "settings": {"site.factor": 10}}
    table = ecolsp.run(path, seed=5, replicates=2, jobs=1, steps=[2], **given)
    assert table["a"].to_pylist() == [10, 20, 30, 40, 50, 60] * 2
    assert table["replicate"].to_pylist() == [0] * 6 + [1] * 6
    assert table.schema.metadata[b"seed"] == b"5"
    assert names_in(tmp_path) == ["model.josh", "other.jshd"]


def test_wrong_calls_raise_pythons_own_errors(tmp_path):
    with pytest.raises(FileNotFoundError):
        ecolsp.check(tmp_path / "absent.josh")
    with pytest.raises(ValueError, match="no simulation `Dry`"):
        ecolsp.run(saved(tmp_path, model("")), "Dry")
    with pytest.raises(ValueError, match="decimals with a point"):
        ecolsp.run(tmp_path / "model.josh", settings={"site.rate": "0,3"})
    with pytest.raises(ValueError, match="at least 1"):
        ecolsp.run(tmp_path / "model.josh", replicates=0)


@pytest.mark.parametrize("language", ["ecomod", "tbsl"])
def test_the_other_languages_give_their_trace(language, capsys):
    table = ecolsp.run(min((REPOSITORY / "examples" / language).glob(f"*.{language}")), seed=1)
    assert table.num_rows > 1
    assert capsys.readouterr().out


def test_the_manuals_script_runs_without_a_main_guard(tmp_path):
    [script] = re.findall(
        r"```python\n(.*?)```", (REPOSITORY / "docs/python.md").read_text("utf-8"), re.S
    )
    (tmp_path / "script.py").write_text(script)
    printed = subprocess.check_output(
        [sys.executable, tmp_path / "script.py"], cwd=REPOSITORY, text=True
    )
    often, seldom = map(float, re.findall(r"'species_mean': ([\d.]+)", printed))
    assert often > seldom


def test_importing_the_package_loads_nothing_else():
    script = "import sys, ecolsp; print([name for name in sys.modules if name.startswith('eco')])"
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "['ecolsp']"
    )


def test_data_that_the_model_does_not_read_is_a_warning(tmp_path):
    data = write_jshd(tmp_path / "rain.jshd", [[[1, 2, 3], [4, 5, 6]]] * 3)
    path = saved(tmp_path, model("export.a.step = external rain"))
    with pytest.warns(UserWarning, match="`rian`.*did you mean `rain`"):
        ecolsp.run(path, data={"rian": data})
