import pytest

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.source import Span
from ecolsp.config import Config, ConfigError, config_for
from ecolsp.config_editing import with_data_entry
from tests.support.command import write_files

FINDINGS = {"cycle": "error", "mixed-logic": "warning", "unused": "hint", "java-engine": "warning"}


@pytest.fixture
def configured(tmp_path):
    def configure(text, name="ecolsp.toml"):
        write_files({name: text}, tmp_path)
        return config_for(str(tmp_path / "models" / "oak.josh"))

    return configure


def shown(config):
    return [
        code
        for code, severity in FINDINGS.items()
        if config.shows(Diagnostic(Severity(severity), Code(code), Span("", 0, 0), ""))
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ["cycle", "mixed-logic", "unused"]),
        ('select = ["all"]', list(FINDINGS)),
        ('select = ["error", "warning"]', ["cycle", "mixed-logic"]),
        ('select = ["java-engine"]', ["java-engine"]),
        ('extend-select = "java-engine"', list(FINDINGS)),
        ('ignore = ["hint", "cycle"]', ["mixed-logic"]),
        ('ignore = ["all"]\nselect = ["unused"]', ["unused"]),
        ('ignore = ["unused"]\nselect = ["unused"]', []),
    ],
)
def test_selection(configured, text, expected):
    config = configured(text)
    assert shown(config) == expected
    assert config.options.java_engine == ("java-engine" in expected)


def test_the_nearest_file_that_speaks_of_us_governs(configured):
    assert configured("[tool.ecolsp]\nerror-on-warning = true", "pyproject.toml").error_on_warning
    assert configured("[project\nbroken", "models/pyproject.toml").error_on_warning
    assert not configured("", "models/ecolsp.toml").error_on_warning


def test_with_no_file_the_defaults_hold(tmp_path):
    assert config_for(str(tmp_path / "oak.josh")) == Config()


def test_data_lies_beside_the_settings(configured, tmp_path):
    text = 'data = ["layers", "rain=x/r.nc"]'
    options = configured(text.encode("utf-16")).options
    assert options.data_folders == (str(tmp_path / "layers"),)
    assert options.data == {"rain": str(tmp_path / "x" / "r.nc")}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ignor = []", "did you mean `ignore`"),
        ("error_on_warning = true", "did you mean `error-on-warning`"),
        ('error-on-warning = "yes"', "true or false"),
        ('ignore = ["unsued"]', "did you mean `unused`"),
        ("select = 3", "should be a list"),
        ('data = ["rain="]', "a name and a file"),
        ("ignore =\u00a0[]", "non-breaking"),
        ("\nignore = [“unused”]", "line 2.*straight quotes"),
        ('data = ["C:\\Users"]', "write paths with `/`"),
        ("a = " + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[:25],
)
def test_a_mistake_names_the_file_and_the_cause(configured, text, message):
    with pytest.raises(ConfigError, match=f"ecolsp.toml: .*{message}"):
        configured(text)


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("ecolsp.toml", "", 'data = ["rain=é.nc"]\n'),
        (
            "ecolsp.toml",
            "# Ours.\r\nignore = []",
            '# Ours.\r\nignore = []\r\ndata = ["rain=é.nc"]\r\n',
        ),
        ("ecolsp.toml", "data = 'maps' # Here.", "data = ['maps', \"rain=é.nc\"] # Here."),
        ("ecolsp.toml", 'data = ["maps"]', 'data = ["rain=é.nc", "maps"]'),
        ("ecolsp.toml", 'data = ["maps", "rain = old.nc"]', 'data = ["maps", "rain=é.nc"]'),
        (
            "pyproject.toml",
            "[a]\ndata = [1]\n[tool.ecolsp]\n[b]",
            '[a]\ndata = [1]\n[tool.ecolsp]\ndata = ["rain=é.nc"]\n[b]',
        ),
    ],
)
def test_a_data_entry_is_added_without_disturbing_the_rest(tmp_path, name, before, after):
    assert with_data_entry(str(tmp_path / name), before, "rain", "é.nc") == after


def test_a_data_entry_that_would_be_overridden_is_refused(tmp_path):
    with pytest.raises(ConfigError, match="yourself"):
        with_data_entry(str(tmp_path / "ecolsp.toml"), 'data = ["a=x;rain=y"]', "rain", "é.nc")
