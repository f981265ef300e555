"""The manual tells the truth: its programs work, its links lead somewhere, its flags exist."""

import re
import shlex
import textwrap
from urllib.parse import unquote

import pytest

from ecolang.core import limits
from ecolsp.cli.commands import COMMANDS
from ecorun.compiled import limits as running_limits
from tests.support.analysis import REPOSITORY
from tests.support.command import ecolsp
from tests.support.programs import diagnose

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").rglob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*) *(.*?)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\(([^)\s]+)[^)]*\)|\bsrc=\"([^\"]+)\"")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def read(page):
    return page.read_text(encoding="utf-8")


def programs():
    # The rules page is generated, and the registry's own tests run its examples.
    for page in (page for page in PAGES if page.name != "rules.md"):
        text = read(page)
        for match in FENCE.finditer(text):
            _, language, tag, body = match.groups()
            if language in ("josh", "ecomod", "tbsl") and tag != "fragment":
                line = text.count("\n", 0, match.start()) + 1
                yield pytest.param(language, tag, textwrap.dedent(body), id=f"{page.name}:{line}")


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", FENCE.sub("", read(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands_shown(page):
    text = read(page).replace("\\\n", " ")
    for line in re.findall(r"(?:^|[`$:]) *ecolsp ([a-z]+ [^`|\n]*)", text, re.MULTILINE):
        command, *words = shlex.split(line, comments=True, posix=False)
        if command in COMMANDS:
            yield command, [word.partition("=")[0] for word in words if word.startswith("--")]


@pytest.mark.parametrize(("language", "tag", "text"), list(programs()))
def test_a_program_works_or_is_wrong_in_the_way_that_it_says(
    language, tag, text, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    assert re.fullmatch(r"(error=[a-z-]+)?", tag)
    expected = tag.removeprefix("error=")
    found = diagnose(language, text, tmp_path, looking_for=expected)
    assert [one.message for one in found if one.severity == "error" and one.code != expected] == []
    assert not expected or expected in {one.code for one in found}


@each_page
def test_relative_links_resolve(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", read(page)))
    broken = []
    for link in ("".join(groups) for groups in LINK.findall(prose)):
        if not re.match(r"[a-z]+:", link):
            name, _, anchor = unquote(link).partition("#")
            target = page.parent / name if name else page
            has_anchor = anchor and target.suffix == ".md"
            if not target.exists() or (has_anchor and anchor not in anchors(target)):
                broken.append(link)
    assert broken == []


@each_page
def test_the_flags_shown_exist(page):
    unknown = [
        f"{command} {flag}"
        for command, flags in commands_shown(page)
        for flag in flags
        if flag not in re.findall(r"--[a-z-]+", ecolsp(command, "--help").out)
    ]
    assert unknown == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_in_the_manual(command):
    manual = set(re.findall(r"--[a-z-]+", "".join(map(read, PAGES))))
    assert set(re.findall(r"--[a-z-]+(?=[ ,\]])", ecolsp(command, "--help").out)) <= manual


def test_the_limits_page_gives_each_limit():
    rows = read(REPOSITORY / "docs" / "limits.md").splitlines()
    for name, value in (vars(limits) | vars(running_limits)).items():
        if name.isupper():
            assert any(f"`{name}`" in row and f" {value:,} " in row for row in rows), name
