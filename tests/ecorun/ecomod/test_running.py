import pytest

from tests.support.braces import ECOMOD, ecomod, printed, ran

FOUR = "for (int i = 1; i < 4; i++) { Habitat.add(Vole); Habitat[i].age = i; }"
OWL = """Object Owl {
    Qualities: float age = 0.5; string life = "wise"; int prey;
    States: mood = calm;
    Action Age(float years) { age += years; }
    Action Hunt() { prey++; }
    void Squeak() {}
  }"""


@pytest.mark.parametrize(
    ("main", "expected"),
    [
        ("int i; float f; bool b; string s; print(i, f, b, s);", "00.0false"),
        ("for (int i = 0; i < 2; i++) { int n; n++; print(n); }", "11"),
        ("int n = 1; { int n = 2; print(n); } print(n);", "21"),
        ("int n = 5; print(n++, n, --n, n = 7, n *= 2, n);", "56571414"),
        ("print(vole.age++, ++vole.age, vole.age -= 5, vole.age);", "02-3-3"),
        ('string s = "a"; s += 1; s += true; print(s, vole);', "a1trueVole"),
        ("float f = 1; f /= 2; f++; print(f); f = vole.age; print(f);", "1.50.0"),
        ("if (1) if (0) print(1); else print(2);", "2"),
        ("print(false && 1 / vole.age > 0, true || 1 / vole.age > 0);", "falsetrue"),
        ("Object other = 0; other.age = 3; print(Habitat.size(), vole.age);", "10"),
        ("Object same = vole; same.age = 3; print(vole.age, same == vole);", "3true"),
        (
            "vole.Age(2); vole.updateFSM(); Field.Add(vole); Field.Add(Vole); vole.age++;"
            "print(Habitat[1].age, Habitat[1].life, Habitat[2].age, Habitat[2].life);",
            "2old0young",
        ),
        (f"{FOUR} Habitat[1].remove(); print(Habitat.size(), Habitat[1].age);", "32"),
        (
            f"{FOUR} vole.remove(); vole.remove(); vole.age = 9; print(Habitat.size(), vole.age);",
            "39",
        ),
        (f"{FOUR} Object out = 0; out.remove(); print(Habitat.size());", "4"),
        (f"{FOUR} for (int i = 0; i < 6; i++) print(Habitat.next().age);", "012301"),
        (
            f"{FOUR} for (int i = 0; i < 6; i++) {{"
            "Object it = Habitat.next(); print(it.age); if (it.age % 2) it.remove(); }",
            "012302",
        ),
        (f"{FOUR} Habitat.next().age += 5; print(vole.age, Habitat.next().age);", "51"),
        (f"{FOUR} Habitat[0] = Habitat[3]; Habitat[3].remove(); print(Habitat[0].age);", "1"),
    ],
)
def test_statements_and_the_habitat(main, expected):
    assert printed(ecomod(main), ECOMOD) == expected


def test_functions_recurse_and_locals_hide_qualities():
    members = """int twice = sum(2) + age;
    int sum(int age) { if (age == 0) return 0; return age + sum(age - 1); }
    float half(float x) { return x / 2; }
    Action Show() { print(twice, " ", sum(9000), " ", half(1), " ", age); }"""
    assert printed(ecomod("vole.Show();", members), ECOMOD) == "3 40504500 0.5 0"


def test_a_type_may_hold_its_own_kind():
    main = "vole.mate.age = 4; Habitat.add(vole); Habitat[1].mate.age++; print(vole.mate.age);"
    assert printed(ecomod(main, "Object mate = 0;"), ECOMOD) == "5"


def test_a_machine_takes_only_its_first_transition_that_holds():
    members = """mood = a, b, c;
    mood {
      a: if false || age > 9 goto c; if age >= 0 goto b; if age >= 0 goto c;
        onEntry { print("never"); } onExit() { print("<", mood); }
      b: if life == old goto b; onEntrance { print(">", mood); } onExit { print("<", mood); }
    }"""
    main = 'vole.updateFSM(mood); print(" "); vole.Age(2); vole.updateFSM(mood); vole.updateFSM();'
    assert printed(ecomod(main, members), ECOMOD) == "<a>b <b>b"


def test_members_of_several_types_are_settled_by_the_run():
    main = """for (int i = 0; i < 2; i++) {
    Object it = Habitat[i];
    it.Age(3); it.age++; it.updateFSM();
    float age = it.age;
    if (it.age && -it.age < 0) print(it.age / 8, " ", age, " ", it.life, it.life == old, " ");
  }"""
    assert printed(ecomod(main, others=OWL), ECOMOD) == "0 4.0 oldtrue 0.5625 4.5 wisefalse "


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("print(1 / vole.age);", "division by zero"),
        ("print(1 % vole.age);", "division by zero"),
        ("print(1.5 / vole.age);", "division by zero"),
        ("print(1.5 % vole.age);", "division by zero"),
        ("Habitat[2].updateFSM();", "the index 2 is out of range: the Habitat holds 2 objects"),
        ("Habitat[-1].updateFSM();", "the index -1 is out of range"),
        ("vole.remove(); Habitat[0].remove(); Habitat.next();", "the Habitat is empty"),
        ("print(Habitat[0].prey);", "this object has no `prey`, which belongs only to `Owl`"),
        ("Habitat[0].prey = 1;", "this object has no `prey`"),
        ("Habitat[0].Hunt();", "of type `Vole`, which has no `Hunt`"),
        ("Habitat[1].Squeak();", "of type `Owl`, whose `Squeak` is private"),
        ("Habitat[0].Age(0.5);", "whose `Age` takes other values"),
        ("Habitat[0].updateFSM(mood);", "which has no `mood`"),
        ("Habitat[0].age = 0.5;", "this should be a whole number"),
        ('Habitat[0].life = "x";', "`life` is a state machine"),
        ("Owl owl = Habitat[0];", "this should be an object of type `Owl`"),
        ('string s = "ab"; while (s != "") s += s;', "this text has grown beyond"),
    ],
)
def test_a_fault_stops_the_run_at_its_line(line, message):
    outcome = ran(
        ecomod(f'print("a");\n  {line}\n  print("b");', "Action Squeak() {}", OWL), ECOMOD
    )
    assert message in outcome.fault.message
    assert (outcome.line_of(outcome.fault.span), outcome.output) == (line, "a")


def test_a_missing_return_stops_only_a_run_that_reaches_it():
    members = "int f(int n) {\n if (n) return n;\n } // end\n Action Show(int n) { print(f(n)); }"
    outcome = ran(ecomod("vole.Show(1); vole.Show(0);", members), ECOMOD)
    assert (outcome.output, outcome.line_of(outcome.fault.span)) == ("1", "} // end")


def test_the_trace_records_each_change_of_state(tmp_path):
    main = "Habitat.add(vole); Habitat[1].Age(2); Habitat[1].updateFSM(); vole.updateFSM();"
    path = tmp_path / "trace.csv"
    outcome = ran(ecomod(main + "vole.Age(2); vole.updateFSM();"), ECOMOD, trace=str(path))
    assert outcome.result.files == [str(path)]
    assert path.read_text().splitlines() == [
        "change,object,type,machine,from,to,line",
        "1,2,Vole,life,young,old,8",
        "2,1,Vole,life,young,old,8",
    ]
