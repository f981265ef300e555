import errno
import os
import stat

import pytest

from ecolang.core import limits
from ecolang.core.disk import DiskReader, TooLargeError, WriteError, replace_text
from ecolang.core.reader import ReadError

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "oak.josh"
    path.write_bytes(b"old")
    return path


@pytest.mark.parametrize(
    ("name", "cause"),
    [("absent.josh", "no such file"), ("", "it is a folder"), ("a\0b.josh", "character")],
)
def test_an_unreadable_path_gives_its_cause(tmp_path, name, cause):
    reader, path = DiskReader(), os.path.join(tmp_path, name)
    assert not reader.is_file(path)
    assert reader.entries(path) == []
    with pytest.raises(ReadError, match=cause):
        reader.text(path)


@posix_only
def test_a_pipe_is_refused_without_waiting_for_a_writer(tmp_path):
    os.mkfifo(tmp_path / "pipe.josh")
    with pytest.raises(ReadError, match="pipe"):
        DiskReader().head(str(tmp_path / "pipe.josh"), 4)


@posix_only
def test_a_link_that_loops_does_not_hide_its_neighbours(model):
    model.with_name("loop").symlink_to("loop")
    assert DiskReader().entries(str(model.parent)) == ["loop", "oak.josh"]


def test_size_is_limited_on_disk_and_in_an_editor(model, monkeypatch):
    monkeypatch.setattr(limits, "SOURCE_BYTES", 3)
    assert DiskReader().text(str(model)) == "old"
    with pytest.raises(TooLargeError):
        DiskReader({str(model): "long"}).text(str(model))
    model.write_bytes(b"long")
    with pytest.raises(TooLargeError):
        DiskReader().text(str(model))


@posix_only
def test_replacing_keeps_links_permissions_and_encoding(model):
    model.write_bytes("é\r\n".encode("utf-16"))
    model.chmod(0o640)
    link = model.with_name("link.josh")
    link.symlink_to(model)
    replace_text(str(link), "é\r\n", "è\r\n")
    assert link.is_symlink()
    assert model.read_bytes() == "è\r\n".encode("utf-16")
    assert stat.S_IMODE(model.stat().st_mode) == 0o640


def test_a_full_disk_leaves_the_file_whole_and_no_litter(model, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(WriteError, match="the disk is full"):
        replace_text(str(model), "old", "new")
    assert model.read_bytes() == b"old"
    assert os.listdir(model.parent) == ["oak.josh"]


def test_a_read_only_file_is_not_replaced(model):
    model.chmod(0o444)
    with pytest.raises(WriteError, match="read-only"):
        replace_text(str(model), "old", "new")


def test_a_file_that_was_saved_in_the_meantime_is_not_replaced(model):
    with pytest.raises(WriteError, match="changed"):
        replace_text(str(model), "older", "new")


def test_a_character_beyond_the_encoding_is_named(model):
    model.write_bytes(b"\xe9")
    with pytest.raises(WriteError, match="has no `λ`"):
        replace_text(str(model), "é", "λ")
