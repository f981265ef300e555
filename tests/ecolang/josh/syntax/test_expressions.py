"""What expressions mean: each is shown with all of its grouping made plain."""

from dataclasses import fields

import pytest

from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.parser import parse_expression
from ecolang.josh.syntax.walk import children, walk


def shape(node):
    match node:
        case nodes.Word(text=text) | nodes.Name(text=text):
            return text
        case nodes.Number(value=value, unit=unit):
            return f"{value:g}{unit.text if unit else ''}"
        case nodes.Member():
            return ".".join(map(shape, children(node)))
        case nodes.Chain():
            return f"({' '.join(map(shape, children(node)))})"
        case nodes.Node():
            parts = (getattr(node, field.name) for field in fields(node) if field.compare)
            return f"{type(node).__name__}({', '.join(map(shape, parts))})"
        case tuple():
            return f"[{', '.join(map(shape, node))}]"
    return "_" if node is None else str(node)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1km", "1km"),
        (".5 in", "0.5in"),
        ("1e-3", "0.001"),
        ("+5 %", "5%"),
        ('300 "mm / year"', "300mm / year"),
        ("15% / year", "(15% / year)"),
        ("a - b + c * d ^ e ^ f", "(a - b + (c * (d ^ e ^ f)))"),
        ("a or b and c xor d | e", "((a or b and c xor d) | e)"),
        ("a + 1 < b == c", "((a + 1) < b == c)"),
        ("-x ^ 2", "Negate((x ^ 2))"),
        ("-2 ^ 2", "(-2 ^ 2)"),
        ("a ^ -b", "(a ^ Negate(b))"),
        ("-5 C AS K", "Cast(-5C, K, False)"),
        ("a * b as %", "(a * Cast(b, %, False))"),
        ('x as "m / s"', "Cast(x, m / s, False)"),
        ("force a / 10 as km + b", "(Cast((a / 10), km, True) + b)"),
        ("force (a as m) as km", "Cast(Group(Cast(a, m, False)), km, True)"),
        ("a if b else c if d else e", "Conditional([a, c, e], [b, d])"),
        ("a ~= b with 0.1 tollerance and c", "(Near(a, b, 0.1) and c)"),
        ("1 degrees latitude -2 degrees longitude", "Position(1degrees, -2degrees)"),
        ("2 longitude, 1 latitude", "Position(1, 2)"),
        ("T[T.a > 1].b.c", "Filter(T, (T.a > 1)).b.c"),
        ("T within 2 * r radial at prior.age", "Within(T, (2 * r)).age"),
        ("T.count within 5 radial at prior", "Within(T.count, 5)"),
        ("create Tree", "Create(_, Tree, _)"),
        ("create 3 Tree", "Create(3, Tree, _)"),
        ("create 3 count Tree", "Create(3count, Tree, _)"),
        ("create n Tree", "Create(n, Tree, _)"),
        ("create n of T", "Create(n, T, _)"),
        ("create n + 1 count of T", "Create((n + 1count), T, _)"),
        ("create 1 if a else 0 of T", "Create(Conditional([1, 0], [a]), T, _)"),
        ("create T + create n of T", "(Create(_, T, _) + Create(n, T, _))"),
        ("create T + prior.Ts", "(Create(_, T, _) + prior.Ts)"),
        ('create true of T through "seed"', "Create(Truth(True), T, seed)"),
        (
            "create sample binomial with n of n p of p of T",
            "Create(Sample(Distribution(binomial, [n, p]), _, True), T, _)",
        ),
        ("sample x * 2 > 1", "(Sample((x * 2), _, True) > 1)"),
        ("sample count from x", "Sample(x, count, True)"),
        ("sample 5 count from x without replacement", "Sample(x, 5count, False)"),
        ("sample 5 from x with replacement", "Sample(x, 5, True)"),
        ("sample external X", "Sample(External(X, _, now, _, _), _, True)"),
        ("uniform -1 to 1 + a < b", "(Distribution(uniform, [-1, (1 + a)]) < b)"),
        ("discrete uniform from 1 to 6", "Distribution(discrete uniform, [1, 6])"),
        ("normal with mean of mean std of std(x)", "Distribution(normal, [mean, Call(std, [x])])"),
        (
            "limit x + uniform 0 to 1 to [, 2]",
            "Limit((x + Distribution(uniform, [0, 1])), _, 2)",
        ),
        ("limit x to [1,] * 2", "(Limit(x, 1, _) * 2)"),
        ("map sample x from [1, 2] to [3, 4]", "Map(Sample(x, _, True), 1, 2, 3, 4, _, _)"),
        (
            "map external x from [1, 2] to [3, 4] sigmoid(false)",
            "Map(External(x, _, now, _, _), 1, 2, 3, 4, sigmoid, Truth(False))",
        ),
        ("config.key", "config.key"),
        ("config file.a.b else 1 m + x", "(Setting(file, a.b, 1m) + x)"),
        ("1 if config f.k else 2", "Conditional([1, 2], [Setting(f, k, _)])"),
        ("1 if config f.k else 0 else 2", "Conditional([1, 2], [Setting(f, k, 0)])"),
        ("external x at prior", "External(x, _, prior, _, _)"),
        ("external x at prior.lag", "External(x, _, step, prior.lag, _)"),
        ("external x at 3 + 1", "(External(x, _, step, 3, _) + 1)"),
        ("external x at year", "External(x, _, step, year, _)"),
        ("external x at year meta.year", "External(x, _, year, meta.year, _)"),
        ("not a > b and c", "(Not((a > b)) and c)"),
        ("not not (a)", "Not(Not(Group(a)))"),
        ("not - 1", "(not - 1)"),
        ("not -1", "(not - 1)"),
        ("a ~= beta with 1 tolerance", "Near(a, beta, 1)"),
        ("sample 2 from gamma with replacement", "Sample(gamma, 2, True)"),
        ("create n * beta of T", "Create((n * beta), T, _)"),
        ("create poisson with mean of r of T", "Create(Distribution(poisson, [r]), T, _)"),
        (
            "gamma with mean of poisson with mean of 3 std of 1",
            "Distribution(gamma, [Distribution(poisson, [3]), 1])",
        ),
        ("external x.rain * 2", "(External(x, rain, now, _, _) * 2)"),
        ("external x.height at species", "External(x, height, step, species, _)"),
        ("external x at time", "External(x, _, step, time, _)"),
        ("external x at time meta.time", "External(x, _, time, meta.time, _)"),
        ("first year of external x + 1", "(AxisQuery(first year, x, _, _) + 1)"),
        ("last year of external x.rain", "AxisQuery(last year, x, rain, _)"),
        ("first time of external x", "AxisQuery(first time, x, _, _)"),
        ("last yrs of external x", "AxisQuery(last year, x, _, yrs)"),
        ("external x at years 2002 + 1", "(External(x, _, year, 2002, years) + 1)"),
        ("external x at annum meta.year", "External(x, _, year, meta.year, annum)"),
        ("external x at yr(a)", "External(x, _, year, Group(a), yr)"),
        ("external x at annum (a)", "External(x, _, year, Group(a), annum)"),
        ("external x at floor (a)", "External(x, _, step, Call(floor, [a]), _)"),
        ("external x at years -1", "(External(x, _, step, years, _) - 1)"),
        ("create external x at years T", "Create(External(x, _, step, years, _), T, _)"),
        ("create external x at years a T", "Create(External(x, _, year, a, years), T, _)"),
        (
            "normal with mean of external x at years std of first",
            "Distribution(normal, [External(x, _, step, years, _), first])",
        ),
        (
            "normal with mean of first std of external x",
            "Distribution(normal, [first, External(x, _, now, _, _)])",
        ),
        ("unit of external x", "AxisQuery(unit, x, _, _)"),
        ("create length of external x of T", "Create(AxisQuery(length, x, _, _), T, _)"),
        ("create length of T", "Create(length, T, _)"),
        ("first + last + unit", "(first + last + unit)"),
        ("create T from Plots", "CreateFrom(T, Plots, _)"),
        ('create T from Plots through "a"', "CreateFrom(T, Plots, a)"),
        ("external x at index (n)", "External(x, _, index, Group(n), _)"),
        ("force - normal * sample + uniform", "(force - (normal * sample) + uniform)"),
        ("here.latitude + fire.end + a.if", "(here.latitude + fire.end + a.if)"),
        (
            "{ const within = 5 x = 1; a.b = 2 }",
            "Body([Const(within, 5), Assign([x], 1), Assign([a, b], 2)])",
        ),
        (
            "{ const a = 1 if (b) {} else if (c) {} elif (d) {} else { return a } }",
            "Body([Const(a, 1), If([b, c, d], [Body([]), Body([]), Body([])], Body([Return(a)]))])",
        ),
        ("{ return 1 if (b) else 2 }", "Body([Return(Conditional([1, 2], [Group(b)]))])"),
    ],
)
def test_grouping(text, expected):
    assert shape(parse_expression(text)) == expected


@pytest.mark.parametrize(
    "text", ["", "1 +", "a b", "a; b", "1 x.step = 2", "(" * 99 + "1" + ")" * 99]
)
def test_what_is_not_one_expression_gives_none(text):
    assert parse_expression(text) is None


def test_walk_gives_exact_spans_in_the_order_of_the_text():
    text = ' 1 "m s" if f(a) else -b.c'
    spans = [text[node.start : node.end] for node in walk(parse_expression(text))]
    assert spans == [text[1:], '1 "m s"', "m s", "f(a)", "f", "a", "-b.c", "b.c", "b", "c"]
