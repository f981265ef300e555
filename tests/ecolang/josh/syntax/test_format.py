from random import Random

import pytest

from ecolang.core.source import Source
from ecolang.josh.syntax.format import format_source
from ecolang.josh.syntax.tokens import tokenize
from tests.support.analysis import needs_shared
from tests.support.josh_syntax import EVERY_FORM, corpus_models, handlers_of, own_models, parsed


def formatted(text):
    return format_source(Source("model.josh", text))


def meaning(text):
    words = [text[start:end].rstrip() for _, start, end in tokenize(text)]
    return [p.handler for p in handlers_of(parsed(text))], [word for word in words if word != ";"]


def check_faithful(text):
    result = formatted(text + "\n\n")  # The blank lines show that it did not just give up.
    assert not result.endswith("\n\n")
    assert meaning(result) == meaning(text)
    assert formatted(result) == result


@pytest.mark.parametrize("models", [own_models, pytest.param(corpus_models, marks=needs_shared)])
def test_formatting_keeps_tree_and_comments_and_is_idempotent(models):
    for text in models():
        check_faithful(text)


@pytest.mark.parametrize("seed", range(10))
def test_comments_survive_between_any_two_tokens(seed):
    random, text = Random(seed), EVERY_FORM
    gaps = [start for _, start, _ in tokenize(text) if text[start - 1].isspace()]
    for gap in sorted(random.sample(gaps, 60), reverse=True):
        text = text[:gap] + random.choice(["# a\n", "\n# b\n", "\n\n#\n\n", "\n"]) + text[gap:]
    check_faithful(text)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_there_is_one_layout_and_it_keeps_line_ends(newline):
    lines = (line.strip().replace(" = ", "\t=  ") for line in EVERY_FORM.splitlines())
    assert formatted(newline.join(lines)) == EVERY_FORM.replace("\n", newline)


def test_a_model_on_one_line():
    text = (
        "start unit m alias metre end unit start agent T a.init=-1km;b.step:if(a>5 %)="
        '{const c=max(x [y]) ;return-c}:else=limit a to[,2] start state"s"end state end agent'
    )
    assert formatted(text).splitlines() == [
        "start unit m",
        "  alias metre",
        "end unit",
        "",
        "start agent T",
        "  a.init = -1 km",
        "  b.step",
        "    :if(a > 5%) = {",
        "      const c = max(x[y])",
        "      return -c",
        "    }",
        "    :else = limit a to [, 2]",
        "",
        '  start state "s"',
        "  end state",
        "end agent",
    ]


def test_long_lines_fold_at_their_loosest_joints():
    a, b, c = (letter * 40 for letter in "abc")
    text = f"start patch P x = {a} * {b} + {c} y = map {a} from [0, {b}] to [0, {c}] end patch"
    assert formatted(text).splitlines()[1:-1] == [
        "  x =",
        f"    {a} * {b}",
        f"    + {c}",
        "  y =",
        f"    map {a}",
        f"      from [0, {b}]",
        f"      to [0, {c}]",
    ]


@pytest.mark.parametrize(
    "lines",
    [
        ["  x = map a", "    from [0, 1]", "    to [2, 3] sigmoid"],
        ["  x = map a from [0, 1]", "    to [2, 3]"],
        ["  x = limit a", "    to [0, 1]"],
        ["  x = 2 * limit a", "    to [0, 1]"],
    ],
)
def test_the_authors_breaks_in_map_and_limit_are_kept(lines):
    text = "start patch P\n{}\nend patch\n"
    assert formatted(text.format("\n".join(map(str.strip, lines)))) == text.format("\n".join(lines))


def test_comments_stay_with_what_they_describe():
    text = "start patch P#a\nx=1#b\n#c\nend patch\n#d\nstart patch Q\nend patch\n\n\n#e"
    expected = (
        "start patch P  #a\n  x = 1  #b\n  #c\nend patch\n\n#d\nstart patch Q\nend patch\n\n#e\n"
    )
    assert formatted(text) == expected


def test_a_silenced_line_is_not_folded():
    line = f"  x = {'a' * 60} + {'b' * 60}  # ecolsp: ignore[unknown-name]"
    assert line in formatted(f"start patch P\n{line}\nend patch").splitlines()


def test_broken_code_is_left_alone():
    assert formatted("start patch P x = end patch") is None


@pytest.mark.parametrize(("text", "expected"), [("", ""), ("\n\n", ""), ("  # a", "# a\n")])
def test_files_without_code(text, expected):
    assert formatted(text) == expected
