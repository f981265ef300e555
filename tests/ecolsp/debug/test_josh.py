import ecolsp

MODEL = """start simulation Main
  grid.size = 10 m
  grid.low = 0 m latitude, 0 m longitude
  grid.high = 10 m latitude, 30 m longitude
  steps.high = 5 count
end simulation
start patch Default
  Trees.init = create 3 of Tree
  water.init = here.x
  water.step = prior.water - 2 m
  export.luck.step = debug(sample uniform from 0 to 1) if here.x < 10 m else 0
end patch
start organism Tree
  height.init = 0 m
  height.step = {
    return prior.height + here.water
  }
end organism
"""
WATER, HEIGHT = 10, 15


def test_a_condition_picks_the_step_and_the_cell_and_one_can_go_back(client):
    asked = {"line": WATER, "condition": "water < 0 m"}
    assert client.start("m.josh", MODEL, asked) == ("breakpoint", WATER)
    assert (client.value("water"), client.value("meta.stepCount")) == ("-1 m", "2")
    patch = client.scopes()["Patch"]
    assert client.opened(patch["prior"])["water"]["value"] == "1 m"
    assert list(client.opened(patch["Trees"], start=1, count=5)) == ["1", "2"]
    client.set({"line": WATER})
    assert client.go("reverseContinue") == ("breakpoint", WATER)
    assert client.value("water") == "1 m"
    assert client.go("stepBack")[0] == "step"
    assert client.value("meta.stepCount") == "0"
    assert client.go("next") == ("breakpoint", WATER)
    client.set()
    assert client.go("reverseContinue")[0] == "entry"
    assert client.go("continue") == 0
    assert len(client.printed.splitlines()) == 7


def test_percentages_are_shown_as_percentages(client):
    text = MODEL.replace("water.init = here.x", "water.init = here.x  cover.init = 82%")
    client.start("m.josh", text, {"line": WATER})
    assert client.scopes()["Patch"]["cover"]["value"] == "82%"
    assert client.value("cover - 53%") == "29%"


def test_stepping_stays_with_the_agent_that_was_chosen(client):
    assert client.start("m.josh", MODEL, {"line": HEIGHT + 1}) == ("breakpoint", HEIGHT)
    assert "Tree 7 in cell 2,0" in client.value("agent 7", context="repl")
    assert client.wait() == ("goto", HEIGHT)
    client.set()
    assert client.go("stepOut") == ("step", HEIGHT)
    assert client.scopes()["Tree"]["height"]["value"] == f"{23 + 21} m"
    assert "no cell 9,9" in client.value("cell 9,9", context="repl")


def test_watches_leave_the_draws_as_they_are(client):
    client.start("m.josh", MODEL, {"line": 11, "hitCondition": "2"}, seed=3)
    client.value("sample uniform from 0 to 1")
    client.go("stepOut")
    expected = ecolsp.run(client.path, seed=3, steps=[2])["luck"][0].as_py()
    assert client.value("export.luck") == f"{expected:.8g}"
    assert "did you mean `water`" in client.value("watr")
    assert "cannot add" in client.value("water + 1 year")


def test_log_messages_and_hit_counts(client):
    asked = {"line": WATER, "logMessage": "left: {water}", "hitCondition": "%3"}
    assert client.start("m.josh", MODEL.replace("debug", ""), asked, seed=1) == 0
    assert client.printed == "left: -1 m\nleft: -7 m\n"


def test_it_stops_on_an_assertion_and_on_a_fault(client):
    more = "  assert.wet.step = water > 0 m\n  z.step = 1 m / (water + 3 m)\nend patch"
    assert client.start("m.josh", MODEL.replace("end patch", more)) == ("exception", 12)
    assert client.go("continue") == ("exception", 13)
    assert "division by zero" in client.ask("exceptionInfo", threadId=1)["description"]
    assert client.value("water") == "-3 m"
    assert client.go("stepBack")[0] == "step"
    assert client.go("continue") == ("exception", 13)
    assert client.go("continue") == 1


def test_a_long_run_can_be_paused(client):
    assert (
        client.start("m.josh", MODEL.replace("5 count", "9000000"), stopOnEntry=True)[0] == "entry"
    )
    client.ask("continue", threadId=1)
    assert client.go("pause")[0] == "pause"


def test_wrong_breakpoints_and_requests_get_plain_messages(client):
    asked = [
        {"line": 7},
        {"line": WATER, "condition": "water"},
        {"line": WATER, "hitCondition": "x"},
    ]
    client.start("m.josh", MODEL, *asked, stopOnEntry=True)
    for placed, words in zip(
        client.placed, ("no handler", "true or false", "hit count"), strict=True
    ):
        assert not placed["verified"]
        assert words in placed["message"]
    assert not client.send("variables")["success"]
    assert "does not support" in client.send("goto")["message"]


def test_a_model_with_errors_is_not_launched(client):
    (client.folder / "m.josh").write_text(MODEL.replace("- 2 m", "- watr"), encoding="utf-8")
    refused = client.send("launch", program=str(client.folder / "m.josh"))["message"]
    assert "1 error" in refused
    assert "m.josh, line 10" in refused
