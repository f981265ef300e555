"""The traps of EcoMod and TBSL. Each case lists the warnings that its lines must get."""

import pytest

from ecolang.core.language import Options
from ecolang.core.memo import Memo
from ecolang.core.memory import MemoryReader
from ecolang.ecomod import language as ecomod
from ecolang.tbsl import language as tbsl

SYSTEM = """System Pond {{
  Object Newt {{
    Qualities: int age = 0; float mass = 1.0;
    States: life = egg, larva, adult;
    Transitions: life {{ egg: {egg} larva: if age > 3 goto adult; }}
    Action Feed({parameter}) {{ {action} }}
  }}
}}
void main() {{ int n = Habitat.size(); float x = 0.5; {main} print(n); print(x); }}
"""


def codes(language, text):
    found = language.analyze("/m", MemoryReader({"/m": text}), Options(), Memo()).diagnostics
    return [each.code for each in found if each.severity != "hint"]


def pond(main="", egg="if age > 0 goto larva;", parameter="float f", action="mass = f;"):
    return codes(ecomod, SYSTEM.format(main=main, egg=egg, parameter=parameter, action=action))


@pytest.mark.parametrize(
    ("main", "expected"),
    [
        ("if (n > 4 && n < 5) print(1);", ["never-true"]),
        ("if (x > 4 && x < 5) print(1);", []),
        ("if (10 < n && x > 0 && n <= 3) print(1);", ["never-true"]),
        ("if (n > 4 && n-- > 0 && n < 5) print(1);", []),
        ("if (n > 1) print(1); else if (n > 5) print(2);", ["never-true"]),
        ("if (n > 5) print(1); else if (n > 1) print(2);", []),
        ("x = n / 2;", ["rounded-down"]),
        ("x = 1 / 2 * x;", ["rounded-down"]),
        ("x = x * (n / 3 + 1);", ["rounded-down"]),
        ("x = x * n / 2; x = 4 / 2; n = n / 2; x = 1.0 * n / 2;", []),
        ("print(Habitat[-1].age);", ["out-of-range"]),
        ("print(Habitat[Habitat.size()].age);", ["out-of-range"]),
        ("for (int i = 0; i <= Habitat.size(); i++) Habitat[i].Feed(x);", ["out-of-range"]),
        ("for (int i = Habitat.size(); i > 0; i--) Habitat[i].Feed(x);", ["out-of-range"]),
        ("for (int i = 1; i <= Habitat.size(); i++) Habitat[i - 1].Feed(x);", []),
        ("int i = Habitat.size(); while (i > 0) { i--; Habitat[i].Feed(x); }", []),
        ("n == n + 1;", ["no-effect"]),
        ("if (n > 0); print(1);", ["no-effect"]),
        ("for (int k = 0; k < 10; k--) n++;", ["endless-loop"]),
        ("while (0 < n) n = n + 2;", ["endless-loop"]),
        ("int k = 0; while (k < n) { k--; n -= 2; }", []),
        ("n = n / 0;", ["run-fault"]),
        ("n %= 0;", ["run-fault"]),
        ("n + 1;", ["no-effect"]),
        ('string s = "dry"; s = "dyr"; print(s == "dry");', ["misspelt-name"]),
        ('string s = "dry"; s = "wet"; print("Dry", s == "dry", s == "damp");', []),
        ("print(Habitat[0].life);", ["unreachable-code"]),
        ("Habitat[0].updateFSM(); print(Habitat[0].life);", []),
    ],
)
def test_ecomod_statements(main, expected):
    assert pond(main) == expected


def test_a_transition_that_an_earlier_one_always_beats():
    assert pond(egg="if age >= 1 goto larva; if age >= 5 && mass > 2 goto adult;") == ["never-true"]
    assert pond(egg="if age >= 1 && mass > 2 goto larva; if age >= 5 goto adult;") == []


def test_a_change_to_a_parameter_that_hides_a_quality():
    assert pond(parameter="float mass", action="mass = mass + 1;") == ["no-effect"]
    assert pond(parameter="float f", action="f = f + 1; mass = f;") == []


def test_a_new_variable_where_the_quality_was_meant():
    assert pond(action="float mass = f;") == ["no-effect"]
    assert pond(action="float mass = f; print(mass);") == []


def test_an_on_entry_of_the_first_state_needs_a_way_back():
    egg, main = "if age > 0 goto larva; onEntry { age = 1; }", "Habitat[0].updateFSM();"
    assert pond(main, egg) == ["unreachable-code"]
    assert pond(main, f"{egg} adult: if age > 9 goto egg;") == []


def test_a_text_is_followed_into_a_parameter():
    feed = {"parameter": "string food", "action": 'if (food == "worm") mass++;'}
    assert pond('Habitat[0].Feed("wrom");', **feed) == ["misspelt-name"]
    assert pond('Habitat[0].Feed("fly");', **feed) == []


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("If (a->cost > 5 & a->cost < 3) then Print(1);", ["never-true"]),
        ("If (a->cost > 4 & a->cost < 5) then Print(1);", []),
        ("If (1 < a->cost < 5) then Print(1);", ["never-true"]),
        ('Attribute(a, ("cots", 2));', ["no-effect"]),
        ('Attribute(a, ("colour", 2));', []),
        ('Print(a->gain); Attribute(a, ("gain", 2));', ["unset-read"]),
        ('Attribute(a, ("gain", 2)); Print(a->gain);', []),
        ('Relation R (a) { Print(a->gain); Attribute(a, ("gain", 2)); } Turns 2;', ["unset-read"]),
        ('While (a->cost < 9) { Attribute(a, ("cost", a->cost - 1)); }', ["endless-loop"]),
        ('While (a->cost < 9) { Attribute(a, ("cost", a->cost + 1)); }', []),
        ("Print(a->cost / 0);", ["run-fault"]),
        ('Init b (("wool", 0)); Attribute(b, ("wol", 2)); Print(b);', ["no-effect"]),
        ("Relation R (a) { Print(a); }", ["unreachable-code"]),
        ("Turns 2; Relation R (a) { Print(a); } Print(a);", ["unreachable-code"]),
        ("Func Go () { Turns; } Relation R (a) { Print(a); } Go();", []),
        ("List all; Relation R (all) { Print(all->cost); } Turns;", ["unreachable-code"]),
    ],
)
def test_tbsl(lines, expected):
    assert codes(tbsl, f'Init a (("cost", 1)); Print(a->cost); {lines}') == expected
