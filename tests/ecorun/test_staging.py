import errno
import os

import pytest

from ecorun.staging import OutputError, Staging, writing


def test_a_file_changes_only_when_published_and_keeps_its_mode(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("earlier")
    path.chmod(0o600)
    mode = path.stat().st_mode
    with Staging() as staging:
        with open(staging.reserve(str(path)), "w") as file:
            file.write("later")
        assert path.read_text() == "earlier"
        assert staging.publish() == [str(path)]
    assert (path.read_text(), path.stat().st_mode, os.listdir(tmp_path)) == (
        "later",
        mode,
        ["out.csv"],
    )


def test_what_is_not_published_goes_with_its_new_folders(tmp_path):
    with Staging() as staging:
        staging.reserve(str(tmp_path / "a/b/out.csv"), make_folders=True)
        assert (tmp_path / "a/b").is_dir()
    assert os.listdir(tmp_path) == []


def test_an_input_is_known_by_any_name(tmp_path):
    (tmp_path / "rain.nc").write_text("data")
    os.link(tmp_path / "rain.nc", tmp_path / "other.nc")
    with Staging([str(tmp_path / "rain.nc")]) as staging, pytest.raises(OutputError, match="input"):
        staging.reserve(str(tmp_path / "other.nc"))


def test_a_full_disk_is_said_plainly():
    with pytest.raises(OutputError, match=r"`out\.csv`: the disk is full"), writing("out.csv"):
        raise OSError(errno.ENOSPC, "No space left on device")
