import re

from ecolang.core.diagnostics import Code, Diagnostic, Safety, Severity, replacement
from ecolang.core.source import Source
from ecolang.fixing import ROUNDS, Findings, fix_all


def fixed(text, rewrites, safety=Safety.SAFE, paths=("model",)):
    """Fixes a toy language, in which each key of `rewrites` is a mistake and `!` bad syntax."""

    def check(changed):
        source = Source("model", changed.get("model", text))
        found = [
            Diagnostic(Severity.WARNING, Code.NAMING, span, old, fixes=(fix,))
            for old, new in rewrites.items()
            for match in re.finditer(old, source.text)
            for span in [source.span(*match.span())]
            for fix in [replacement(span, new, safety)]
        ]
        if "!" in source.text:
            found.append(Diagnostic(Severity.ERROR, Code.SYNTAX, source.span(0, 0), "broken"))
        return Findings(found, {"model": source})

    result = fix_all(check({}), check, {Safety.SAFE}, paths)
    return result.texts.get("model", text), result.fixes.total()


def test_a_fix_that_uncovers_another_is_followed_up():
    assert fixed("a a", {"a": "b", "b": "c"}) == ("c c", 4)


def test_of_two_overlapping_fixes_only_the_first_applies():
    assert fixed("abc", {"ab": "x", "bc": "y"}) == ("xc", 1)


def test_a_long_row_of_adjacent_fixes_is_finished():
    assert fixed("a" * 500, {"a": "b"}) == ("b" * 500, 500)


def test_new_lines_end_as_the_file_does():
    assert fixed("a\r\n", {"a": "b\nc"}) == ("b\r\nc\r\n", 1)


def test_unsafe_fixes_and_other_files_are_left():
    assert fixed("a", {"a": "b"}, Safety.UNSAFE) == ("a", 0)
    assert fixed("a", {"a": "b"}, paths=["other"]) == ("a", 0)


def test_a_fix_that_breaks_the_syntax_is_dropped():
    assert fixed("a", {"a": "!"}) == ("a", 0)


def test_fixes_that_never_settle_come_to_an_end():
    assert fixed("a", {"a": "b", "b": "a"}) == ("b", 1)
    assert fixed("a", {"a$": "aa"}) == ("a" * (ROUNDS + 1), ROUNDS)
