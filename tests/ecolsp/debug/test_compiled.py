POND = """System Pond {
  Object Newt {
    Qualities: int age = 0;
    States: life = egg, adult;
    Transitions: life { egg: if age >= 3 goto adult; }
    Action Grow(int years) {
      age = age + years;
      print(age);
    }
  }
}
void main() {
  for (int i = 0; i < 3; i++) {
    int twice = 2 * i;
    Habitat[0].Grow(twice);
    Habitat[0].updateFSM();
  }
  int none = Habitat.size() - 1;
  print(1 / none);
}
"""
SHOP = """Init shop (("stock", 5));
Func Sell (a) {
  Attribute(a, ("stock", a->stock - 1));
}
Relation Daily (shop) {
  Sell(shop);
}
Turns 3;
Print(shop->stock);
"""


def test_ecomod_steps_in_over_and_out(client):
    assert client.start("a.ecomod", POND, {"line": 15, "condition": "i == 2"}) == ("breakpoint", 15)
    assert {k: v["value"] for k, v in client.scopes()["Locals"].items()} == {"i": "2", "twice": "4"}
    assert client.go("stepIn") == ("step", 7)
    assert [(each["name"], each["line"]) for each in client.frames()] == [("Grow", 7), ("main", 15)]
    assert (client.value("age + years"), client.value("i / 3", frameId=2)) == ("6", "0")
    assert client.go("stepOut") == ("step", 16)
    assert client.value("Habitat[0].life == egg && Habitat.size() > 0") == "true"
    assert client.go("next") == ("step", 13)
    assert client.opened(client.scopes()["System"]["Habitat"])["0"]["value"] == "Newt (life: adult)"
    assert "nothing can be called" in client.value("Habitat[0].Grow(1)")
    assert "only a Josh run" in client.send("stepBack", threadId=1)["message"]
    assert client.go("continue") == ("exception", 19)
    assert "twice" not in client.scopes()["Locals"]
    assert client.value("none") == "0"
    assert client.go("continue") == 1
    assert client.printed.startswith("026")


def test_tbsl_stops_within_a_turn(client):
    assert client.start("a.tbsl", SHOP, {"line": 2, "hitCondition": "2"}) == ("breakpoint", 3)
    assert [each["name"] for each in client.frames()] == [
        "Sell",
        "the relation Daily",
        "the program",
    ]
    assert (client.value("a->stock * 2"), client.value("Turns")) == ("8", "2")
    assert "did you mean `stock`" in client.value("a->stok")
    assert "a value is missing" in client.value("1 +")
    client.set()
    assert client.go("continue") == 0
    assert client.printed == "2\n"


def test_an_endless_loop_can_be_paused(client):
    text = "System S { } void main() { int n = 0; while (true) { n++; } }"
    assert client.start("a.ecomod", text, stopOnEntry=True) == ("entry", 1)
    client.ask("continue", threadId=1)
    assert client.go("pause") == ("pause", 1)
