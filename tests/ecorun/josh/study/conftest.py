import pytest

from tests.support.command import write_files


@pytest.fixture
def model(tmp_path, monkeypatch):
    """Writes `m.josh`, which has one cell, in a new working folder."""
    monkeypatch.chdir(tmp_path)

    def write(patch, steps=1, **others):
        text = f"""
            start simulation Main
              grid.size = 1 m
              grid.low = 0 m latitude, 0 m longitude
              grid.high = 1 m latitude, 1 m longitude
              steps.low = 1 count
              steps.high = {steps} count
            end simulation
            start patch Default
              {patch}
            end patch
        """
        write_files({"m.josh": text, **{k.replace("_", "."): v for k, v in others.items()}})
        return "m.josh"

    return write
