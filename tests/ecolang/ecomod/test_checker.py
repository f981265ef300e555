"""Each `<code>` in a comment marks a finding on that line. There must be no others."""

import pytest

from tests.support.analysis import analyze, findings
from tests.support.braces import ECOMOD, assert_marked, ecomod, fixed, problems

OWL = "Object Owl { Qualities: float age; int prey; int secret() { return prey; } }"


@pytest.mark.parametrize(
    "main",
    [
        "print(vol.age); // <unknown-name>",
        "print(age); // <unknown-name>",
        "Age(1); // <unknown-name>",
        "updateFSM(); // <unknown-name>",
        "print(size()); // <unknown-name>",
        "print(vole.weight); // <unknown-name>",
        "vole.age(); // <type-mismatch>",
        "vole.age(1).x.y(); // <type-mismatch>",
        "vole.Age; // <type-mismatch>",
        "vole.updateFSM(mood); // <unknown-name>",
        "vole.updateFSM(1); // <wrong-arguments>",
        "Habitat.add(Owl); // <unknown-name>",
        "Habitat.add(1); // <type-mismatch>",
        "Habitat.clear(); // <unknown-name>",
        "print(Habitat.size); // <type-mismatch>",
        "print(Habitat); // <type-mismatch>",
        "print(Vole); // <type-mismatch>",
        "double d = 1; d = d * 2; // <unknown-name>",
        "{ int inner = 1; }\n print(inner); // <unknown-name>",
        "for (int i = 0; i < 1; i++) {}\n print(i); // <unknown-name>",
        "for (i = 0; i < 1; i++) print(i); // <unknown-name>",
        "int n = n; // <unknown-name>",
        "int n; int n; // <duplicate-definition>",
        "int n = 1.5; // <type-mismatch>",
        "int n = 1; n += 0.5; // <type-mismatch>",
        "int n = 2147483648; // <type-mismatch>",
        "bool b = 1; // <type-mismatch>",
        "string s = 1; // <type-mismatch>",
        'string s = "a"; s++; // <type-mismatch>',
        "Object o = 1; // <type-mismatch>",
        "void v; // <type-mismatch>",
        'print("a" - 1); // <type-mismatch>',
        'print("a" < "b"); // <type-mismatch>',
        "print(1 == true); // <type-mismatch>",
        "print(-true); // <type-mismatch>",
        "print(0 < 1 < 2); // <type-mismatch>",
        'if ("a") {} // <type-mismatch>',
        "print(vole.Age(1)); // <type-mismatch>",
        "print(Habitat[0.5]); // <type-mismatch>",
        "print(vole[0]); // <type-mismatch>",
        "print(vole.age.age); // <type-mismatch>",
        "vole.Age(0.5); // <type-mismatch>",
        "vole.Age(); // <wrong-arguments>",
        "vole.remove(1); // <wrong-arguments>",
        "print(); // <wrong-arguments>",
        "return 1; // <type-mismatch>",
        "vole.life = old; // <const-assignment>",
        "1 = 2; // <const-assignment>",
        'print(vole.life == "dead"); // <unknown-state>',
        "print(dead != (vole.life)); // <unknown-state>",
        "print(vole.life == 1); // <type-mismatch>",
        "print(vol.life == old); // <unknown-name>",
    ],
)
def test_faults_in_main(main):
    assert_marked(ecomod(main), ECOMOD)


@pytest.mark.parametrize(
    "members",
    [
        "float age; // <duplicate-definition>",
        "int life; // <duplicate-definition>",
        "mood = calm, calm; // <duplicate-definition>",
        "Action Age() {} // <duplicate-definition>",
        "Action F(int a, int a) {} // <duplicate-definition>",
        "Action F(int a) { int a; } // <duplicate-definition>",
        "Action F() { return 1; } // <type-mismatch>",
        "int f() { return; } // <type-mismatch>",
        "int f() { return 0.5; } // <type-mismatch>",
        "int f() { if (age > 0) return 1; } // <missing-return>",
        "int f() { while (age > 0) return 1; } // <missing-return>",
        "int f() { return 1;\n age++; } // <unreachable-code>",
        "int f() { if (age) return 1; else return 2;\n return 3; } // <unreachable-code>",
        "Action F() { if (false) age++; } // <unreachable-code>",
        "mood { calm: } // <unknown-name>",
        "life { dead: } // <unknown-state>",
        "life { old: if true goto dead; } // <unknown-state>",
        'life { old: if "a" goto young; } // <type-mismatch>',
        "life { old: onEnter {} } // <unknown-name>",
        "life { old: onEntry {} onEntrance() {} } // <duplicate-definition>",
        "life { if true goto old; } // <syntax>",
        "life { old: if (age = 3) goto young; } // <syntax>",
        "Action F() { if (age > 1 && !(age = 3)) age++; } // <syntax>",
        "life { old: if true goto old;\n if age > 1 goto young; } // <unreachable-code>",
        "mood = calm, cross; // <unreachable-state>",
        "mood = a, b, c; mood { b: if true goto c; } // <unreachable-state> <unreachable-state>",
    ],
)
def test_faults_in_an_object(members):
    assert_marked(ecomod(members=members), ECOMOD)


@pytest.mark.parametrize(
    "text",
    [
        "System S { Object A {} } // <missing-main>",
        "System S { Object A {} }\nvoid mian() {} // <missing-main>",
        "System S {}\nSystem T {} // <duplicate-definition>\nvoid main() {}",
        "System S { Object A {}\nObject A {} } // <duplicate-definition>\nvoid main() {}",
        "void main() {}\nvoid Main() {} // <duplicate-definition>",
        "void main(int n) {} // <wrong-arguments>",
        "int main() {} // <type-mismatch>",
        "void main() { Object o = 0; } // <unknown-name>",
        "Object A {} // <syntax>\nvoid main() { A a = 0; }",
        "int n = 0; // <syntax>\nvoid main() { n++; }",
        "System S { Object A { int n; int m; } } // <syntax>\nvoid main() {}",
    ],
)
def test_faults_of_the_whole(text):
    assert_marked(text, ECOMOD)


@pytest.mark.parametrize(
    "main",
    [
        "print(Habitat[1].secret()); // <private-access>",
        "Owl owl = vole; // <type-mismatch>",
        "print(vole.prey); // <unknown-name>",
        "print(Habitat[1].wings); // <unknown-name>",
        "Habitat[1].prey = 0.5; // <type-mismatch>",
        "Owl owl = Habitat[1]; Object any = owl; any.prey++; any.age += 1; any.Age(1);",
    ],
)
def test_several_types(main):
    assert_marked(ecomod(main, others=OWL), ECOMOD)


MEMBERS = """Action Breed() { Field.add(Vole); } Action Die() { Remove(); }
    Action Wait() { for (int i = 0; i < 2; i++) {} }"""


@pytest.mark.parametrize(
    "main",
    [
        "while (true) {}",
        "for (;;) vole.Age(1);",
        "int i = 0; while (i < 3) vole.Age(1);",
        "int i = 0; while (i < 3); { i++; }",
        "int j = 0; for (int i = 0; i < 3; j++) {}",
        "while (vole.age < 3) vole.Wait();",
        "while (vole.life != old) vole.Age(1);",
        "int i = 0; while (i < Habitat.size()) vole.Breed();",
        "int i = 0; while (i > 0) i--;",
        "for (int i = 9; i < 3; i++) {}",
    ],
)
def test_loops_that_never_end_or_never_run(main):
    assert_marked(ecomod(main + " // <endless-loop>", MEMBERS), ECOMOD)


@pytest.mark.parametrize(
    "main",
    [
        "while (vole.age < 3) vole.Age(1);",
        "while (vole.age < 3) Habitat[0].age++;",
        "while (vole.life != old) { vole.Age(1); vole.updateFSM(); }",
        "while (Habitat.size() < 9) vole.Breed();",
        "while (0 < Habitat.size()) Habitat[0].Die();",
        "while (Habitat.next().age < 1) {}",
        "while (Habitat[0].age < 1) Habitat[0].Die();",
        "while (true) { if (vole.age++ > 3) return; }",
        "int i = 0; while (i++ < 3) {}",
        "int i = 0; if (vole.age > 0) i = 5; while (i > 0) i--;",
        "int n = 0; for (int i = 0; i < 3; i++) { while (n > 0) n--; n = 2; }",
        "int i = 2147483647; i = i + 1; while (i < 0) i = 0;",
        "int age = 1; { float age = 2; } vole.age = age;",
        'string s = "old"; print(s == vole.life, old == vole.life, s == old);',
        "int old = 1; print(vole.life == old, old == 1);",
        "float f = 1, g; f = g = 2; f %= 2; if (f && !g) print(-2147483648);",
        "Field.Habitat.Add(vole); Field.add(Vole); print(Habitat.Size()); ;",
    ],
)
def test_no_false_alarm(main):
    assert_marked(ecomod(main, MEMBERS), ECOMOD)


def test_a_state_may_be_headed_twice_and_sections_may_be_empty():
    assert_marked(ecomod(members='life { young: if age < 0 goto "young"; "old": }'), ECOMOD)
    assert_marked(
        "System S { Object A { Qualities: States: Transitions: }; } void Main() {}", ECOMOD
    )


def test_what_is_unused_gets_a_hint():
    text = ecomod("int idle; vole.Age(1);", "int spare() { return 1; }")
    assert findings(analyze(text, ECOMOD), "hint") == [(10, "unused"), (16, "unused")]


@pytest.mark.parametrize(
    ("main", "title", "expected"),
    [
        ("vol.Age(1);", "Change to `vole`", "  vole.Age(1);"),
        ("print(age);", "Change to `vole.age`", "print(vole.age);"),
        ('print(vole.life == "dead");', "Add the state `dead` to `life`", "young, old, dead;"),
        ("vole.Feed(1);", "Create `Action Feed(int value1)`", "    Action Feed(int value1) {"),
        ("vole.mass++;", "Add the quality `mass` to `Vole`", "      int mass = 0;\n      int age"),
    ],
)
def test_fixes_leave_no_error(main, title, expected):
    mended = fixed(ecomod(main), ECOMOD, title)
    assert expected in mended
    assert findings(analyze(mended, ECOMOD), "error") == []


def test_main_can_be_created():
    assert not problems(fixed("System S { Object A {} }\n", ECOMOD), ECOMOD)


def test_a_private_function_is_private_without_an_object_too():
    assert_marked(ecomod("print(secret()); // <private-access>", others=OWL), ECOMOD)
