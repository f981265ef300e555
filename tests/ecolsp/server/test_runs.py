import asyncio

import psutil
import pytest
from lsprotocol import types as lsp

from tests.support.cursor import SIMULATION, hare
from tests.support.editor import shares_a_server, started, until

pytestmark = shares_a_server

LIBRARY = """\
start organism Tree
  height.init = 0 m
  height.step = prior.height + 1 m
end organism
"""
MODEL = f"""\
import "tree.josh"
start patch Default
  Trees.init = create 2 of Tree
  export.height.step = mean(Trees.height)
  export.luck.step = sample uniform from 0 to 1
end patch
{SIMULATION}"""
ENDLESS = 'Print("begun");\nWhile (1) { }'


def family(editor):
    return psutil.Process(editor.client._server.pid).children(recursive=True)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


async def test_runs_unsaved_texts_and_gives_what_can_be_plotted(editor):
    editor.save("tree.josh", LIBRARY)
    editor.save("numpy.py", "raise SystemExit('a file beside the model was imported')")
    editor.open("tree.josh", LIBRARY.replace("1 m", "2 m"))
    editor.open("main.josh", MODEL)
    result = await editor.command("ecolsp.run", uri=editor.uri("main.josh"), seed=7, replicates=2)
    assert (result["ok"], result["cancelled"], result["diagnostics"]) == (True, False, [])
    assert (result["simulation"], result["seed"], result["replicates"]) == ("Main", 7, 2)
    height, luck = result["series"]
    heights = [2, 4, 6, 8]
    assert height == {"name": "height", "unit": "m", "steps": [0, 1, 2, 3]} | dict.fromkeys(
        ("mean", "low", "high"), heights
    )
    assert luck["low"][0] < luck["mean"][0] < luck["high"][0]
    grid = result["maps"][0]
    assert (grid["columns"], grid["rows"], grid["frames"]) == (
        3,
        2,
        [[each] * 6 for each in heights],
    )

    [reports] = editor.client.progress_reports.values()
    assert (reports[0].kind, reports[-2].percentage, reports[-1].kind) == ("begin", 100, "end")
    hover = await editor.ask(lsp.TEXT_DOCUMENT_HOVER, **editor.at("tree.josh", "prior.|height"))
    assert "In the last run" in hover.contents.value
    assert "to 8" in hover.contents.value
    assert family(editor) == []


@pytest.mark.parametrize(
    ("language", "text", "output"),
    [
        ("ecomod", hare('print("é ", hare.mood, "\x1b[2J\\n");'), "é fed\\x1b[2J\n"),
        ("tbsl", 'Init a (("x", 1.5));\nPrint(a);', "a: x = 1.5\n"),
    ],
)
async def test_streams_what_an_untitled_program_prints(editor, language, text, output):
    editor.open("untitled:Untitled-1", text, language)
    editor.client.progress_reports["mine"] = []
    result = await editor.command("ecolsp.run", token="mine", uri="untitled:Untitled-1")
    assert (result["ok"], editor.output) == (True, output)
    assert list(editor.client.progress_reports) == ["mine"]
    assert editor.client.progress_reports["mine"][-1].kind == "end"


@pytest.mark.parametrize(
    ("name", "text", "place", "code"),
    [
        (
            "a.josh",
            f"start patch Default\n  assert.early.step = meta.stepCount < 2\nend patch{SIMULATION}",
            "assert.early",
            "assertion-failed",
        ),
        ("a.ecomod", hare("print(1 / hare.hunger);"), "print(1 /", "run-fault"),
        ("a.tbsl", 'Init a (("x", 0));\nPrint(1 / a->x);', "Print", "run-fault"),
    ],
)
async def test_a_fault_shows_on_its_line_until_the_next_edit(editor, name, text, place, code):
    editor.open(name, text)
    result = await editor.command("ecolsp.run", uri=editor.uri(name))
    line = editor.range(name, place).start.line
    [fault] = result["diagnostics"]
    assert (result["ok"], fault["code"], fault["range"]["start"]["line"]) == (False, code, line)
    assert f"line {line + 1} of {name}" in result["message"]
    assert editor.errors(name) == [code]
    editor.splice(name, 0, 0, " ")
    await until(lambda: not editor.errors(name))


async def test_says_why_it_cannot_run(editor):
    async def refusal(name, **argument):
        result = await editor.command("ecolsp.run", uri=editor.uri(name), **argument)
        assert (result["ok"], result["cancelled"]) == (False, False)
        return result["message"]

    editor.save("tree.josh", LIBRARY)
    editor.save("main.josh", MODEL)
    editor.open("a.tbsl", "Print(nobody);")
    assert "`nobody`" in await refusal("a.tbsl")
    assert editor.errors("a.tbsl") == ["unknown-name"]
    assert "`Dry`" in await refusal("main.josh", simulation="Dry")
    assert "no such file" in await refusal("absent.josh")


@pytest.mark.parametrize("way", ["request", "progress", "this file", "every file"])
async def test_a_run_can_be_stopped_and_editing_goes_on_meanwhile(editor, way):
    editor.open("a.tbsl", ENDLESS)
    run = editor.command("ecolsp.run", request_id="run", uri=editor.uri("a.tbsl"))
    await until(lambda: editor.output == "begun\n")
    editor.replace("a.tbsl", '"begun"', "nobody")
    await until(lambda: editor.errors("a.tbsl") == ["unknown-name"])
    await editor.command("ecolsp.stop", uri=editor.uri("other.tbsl"))
    assert len(family(editor)) == 1
    if way == "request":
        editor.client.cancel_request(lsp.CancelParams("run"))
    elif way == "progress":
        [token] = editor.client.progress_reports
        editor.client.window_work_done_progress_cancel(lsp.WorkDoneProgressCancelParams(token))
    else:
        argument = {"uri": editor.uri("a.tbsl")} if way == "this file" else {}
        await editor.command("ecolsp.stop", **argument)
    result = await run
    assert (result["ok"], result["cancelled"]) == (False, True)
    assert family(editor) == []


async def begin_a_long_run(editor):
    editor.open("tree.josh", LIBRARY)
    editor.open("main.josh", MODEL.replace("high = 3 count", "high = 9000000 count"))
    run = editor.command("ecolsp.run", uri=editor.uri("main.josh"), replicates=2)
    await until(lambda: any(len(each) > 1 for each in editor.client.progress_reports.values()))
    return run, family(editor)


async def test_no_worker_outlives_a_stopped_run(editor):
    run, processes = await begin_a_long_run(editor)
    await editor.command("ecolsp.stop")
    assert (await run)["seed"] is not None
    await until(lambda: all(map(is_gone, processes)))


async def test_no_worker_outlives_a_run_that_was_killed(editor):
    run, processes = await begin_a_long_run(editor)
    processes[0].kill()
    assert "ended without a word" in (await run)["message"]
    await until(lambda: all(map(is_gone, processes)))


async def test_no_run_outlives_the_server(tmp_path):
    async with started(tmp_path) as editor:
        run, processes = await begin_a_long_run(editor)
        editor.client.error = "killed on purpose"
        editor.client._server.kill()
        await asyncio.gather(run, return_exceptions=True)
        await until(lambda: processes and all(map(is_gone, processes)))
