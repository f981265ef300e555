import pytest


@pytest.fixture(autouse=True)
def in_project(tmp_path, monkeypatch):
    """Works in an empty folder whose name has a space and an accent, with no colours forced."""
    folder = tmp_path / "mon modèle"
    folder.mkdir()
    monkeypatch.chdir(folder)
    for name in ("FORCE_COLOR", "NO_COLOR", "ECOLSP_DEBUG"):
        monkeypatch.delenv(name, raising=False)
    return folder
