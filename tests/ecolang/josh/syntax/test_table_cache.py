import pytest

from ecolang.josh.syntax.grammar import lalr


@pytest.mark.parametrize(
    "content", ["", "[1", "null", '["another grammar", [[], [], [], [], {}, []]]']
)
def test_a_broken_or_stale_cache_is_made_anew(content, tmp_path, monkeypatch):
    cache = tmp_path / "tables.json"
    cache.write_text(content)
    monkeypatch.setattr(lalr, "cache_file", lambda name: str(cache))
    fresh = lalr.plain_tables()
    assert fresh.starts.keys() == {"clause", "expression"}
    monkeypatch.delattr(lalr, "_generate")
    assert lalr.plain_tables() == fresh
