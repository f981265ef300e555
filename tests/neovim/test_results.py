"""The summary and the split, given answers and output that no small model would make."""

import json

NULLS = "{ luanil = { object = true } }"


def summary(editor, width=80, **answer):
    # Through JSON, so that nulls arrive as they do from the server.
    lines = editor.lua(
        f"require('ecolsp.summary').lines(vim.json.decode(..., {NULLS}), {width})",
        json.dumps({"ok": True, "message": "Done."} | answer),
    )
    return ["".join(piece[0] for piece in line) for line in lines]


def series(name, mean, unit=None, spread=0):
    low, high = ([v and v + sign * spread for v in mean] for sign in (-1, 1))
    steps = list(range(2020, 2020 + len(mean)))
    return {"name": name, "unit": unit, "steps": steps, "mean": mean, "low": low, "high": high}


def test_columns_line_up_round_gaps_constants_and_ranges(plain_editor):
    exports = [
        series("chênes", [0, None, 7000, 14000], "kg", spread=500),
        series("cover", [0.1, 0.1, 0.1, 0.1]),
        series("shade", [0.5, 0.5, 0.82, 0.82], spread=0.01) | {"percent": True},
        series("age", [None] * 4, "years"),
    ]
    assert summary(plain_editor, series=exports, files=[str(plain_editor.folder / "out.csv")]) == [
        "Done.",
        "Mean over the grid, steps 2020 to 2023 (range of the replicates at the end)",
        "chênes  ▁·▅█  0 → 14000 kg       (13500 to 14500)",
        "cover   ▄▄▄▄  0.1 → 0.1",
        "shade   ▁▁██  50% → 82%          (81% to 83%)",
        "age     ····  missing → missing",
        "Wrote out.csv",
    ]


def test_a_long_series_is_averaged_to_fit(plain_editor):
    lines = summary(plain_editor, width=20, series=[series("n", list(range(800)))])
    assert lines[-1] == "n  ▁▂▃▄▅▆▇█  0 → 799"


def test_output_joins_its_pieces_and_is_bounded(plain_editor):
    plain_editor.nvim.exec_lua("panel = require('ecolsp.panel').open('run', 1)")
    for piece in ("one", " two\r\nthree\0", "\n"):
        plain_editor.lua("panel:write(...)", piece)
    assert plain_editor.panel() == ["one two", "three\n", ""]  # getbufline shows NUL as \n.

    plain_editor.lua("panel:write(('line\\n'):rep(30000) .. 'last')")
    lines = plain_editor.panel()
    assert (len(lines), lines[0], lines[-1]) == (10_000, "(earlier lines are left out)", "last")


def test_a_title_stays_text(plain_editor):
    plain_editor.nvim.exec_lua("require('ecolsp.panel').open('run', 1):set_title('50% %{1+1}')")
    bar = plain_editor.nvim.windows[1].options["winbar"]
    assert plain_editor.nvim.api.eval_statusline(bar, {})["str"] == "50% %{1+1}"
