from ecolang.core.disk import DiskReader
from ecolsp.server.disk import WatchedDisk


def test_notices_a_file_that_comes_changes_and_goes(tmp_path):
    disk, file = WatchedDisk(DiskReader()), tmp_path / "a.josh"
    assert not disk.is_file(str(file))
    assert not disk.has_changed()
    for text in ("one", "three"):
        file.write_text(text)
        assert disk.has_changed()
        assert disk.text(str(file)) == text
        assert not disk.has_changed()
    file.unlink()
    assert disk.has_changed()


def test_a_folder_changes_only_with_its_names(tmp_path):
    disk = WatchedDisk(DiskReader())
    assert disk.entries(str(tmp_path)) == []
    (tmp_path / ".a.josh.swp").touch()
    assert not disk.has_changed()
    (tmp_path / "rain.jshd").touch()
    assert disk.has_changed()
    assert disk.entries(str(tmp_path)) == [".a.josh.swp", "rain.jshd"]
