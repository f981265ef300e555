"""The compiler wraps late and skips checks by bounds. Here it meets a plain 32-bit calculation."""

import ctypes
import math
import operator
import random

import pytest

from tests.support.braces import ECOMOD, ecomod, printed

EDGES = [0, 1, -1, 2, 7, -7, 46341, 2**30 - 1, 2**30, -(2**30), 2**31 - 1, -(2**31)]
OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: math.trunc(left / right),
    "%": lambda left, right: int(math.fmod(left, right)),
}


def int32(number):
    return ctypes.c_int32(number).value


def expression(chance, variables, depth):
    """Its text and its value."""
    if depth == 0:
        name = chance.choice([*variables, *map(str, EDGES)])
        return f"({name})", variables[name] if name in variables else int(name)
    left, one = expression(chance, variables, depth - 1)
    right, other = expression(chance, variables, chance.randrange(depth))
    if chance.random() < 0.1:
        return f"(-{left})", int32(-one)
    sign = chance.choice("+-*/%" if other else "+-*")
    return f"({left} {sign} {right})", int32(OPERATORS[sign](one, other))


@pytest.mark.parametrize("seed", range(4))
def test_random_whole_number_expressions(seed):
    chance = random.Random(seed)
    variables = {f"v{index}": value for index, value in enumerate(EDGES)} | {"i": 5}
    cases = [expression(chance, variables, chance.randint(1, 4)) for _ in range(120)]
    declared = "".join(f"int v{index} = {value};" for index, value in enumerate(EDGES))
    lines = "".join(f'r = {text}; print(r, " ", {text}, " ");\n' for text, _ in cases)
    output = printed(ecomod(f"{declared} int r; for (int i = 5; i < 6; i++) {{ {lines} }}"), ECOMOD)
    assert output.split() == [str(value) for _, value in cases for _ in range(2)]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("int i = 2; while (i < 5) { print(i); i++; } print(i);", "2345"),
        ("int i = 2; while (i <= 4) { print(i); i = i + 1; } print(i);", "2345"),
        ("int i = vole.age + 9; while (i < 5) i += 1; print(i);", "9"),
        ("for (int i = -2; i < 1; i++) print(i % 2, i / 2);", "0-1-1000"),
        ("for (int i = 0; i < 6; i++) { print(i); i++; }", "024"),
        ("int n = 6; for (int i = 0; i < n; i++) { print(i); n--; }", "012"),
        ("int n = 3; for (int i = 1; i <= n; i++) print(i);", "123"),
        ("for (int i = 2147483646; i < 2147483647; i++) print(i + 2);", "-2147483648"),
        (
            'int n = 2147483647; for (int i = n; i <= n; i++){ print(i, " "); if (i < 0) return; }',
            "2147483647 -2147483648 ",
        ),
    ],
)
def test_counting_loops(code, expected):
    assert printed(ecomod(code), ECOMOD) == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("3.0", "3.0"),
        ("0.1 + 0.2", "0.30000000000000004"),
        ("1 / 2 + 1 / 2.0", "0.5"),
        ("-7.5 % 2", "-1.5"),
        ("1.0 / 100000", "0.00001"),
        ("100000000.0 * 100000000", "10000000000000000.0"),
        ("(2147483647 + 1) * 1.0", "-2147483648.0"),
        ("2147483647 + 1 < 0", "true"),
        ('1 + 2 + "a" + 1 + 2.0 + true', "3a12.0true"),
        ("1 == 1.0 == true", "true"),
        ("!0, !0.5, 2 && 0.1, 0 || 0", "truefalsetruefalse"),
        (r'"a\tb\\n\"c""\n"', 'a\tb\\n"c"\n'),
    ],
)
def test_values_print_as_in_java(value, expected):
    assert printed(ecomod(f"print({value});"), ECOMOD) == expected


def test_long_sums_and_chains_are_flat():
    product = " * ".join(["three"] * 1500)
    chain = " else ".join(f"if (three == {1500 - n}) print({n});" for n in range(1500))
    output = printed(ecomod(f'int three = 3; print({product}, " "); {chain}'), ECOMOD)
    assert output == f"{int32(3**1500 % 2**32)} 1497"
