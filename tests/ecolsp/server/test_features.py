"""Each feature once in each language, through the real process."""

from typing import NamedTuple

import pytest
import pytest_asyncio
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tests.support.cursor import hare, tree
from tests.support.editor import shares_a_server

pytestmark = shares_a_server


class Case(NamedTuple):
    name: str
    text: str
    definition: str
    use: str
    reserved: str
    call: str
    callee: str
    caller: str


CASES = [
    Case(
        "oak.josh",
        tree(
            "# Days without rain.",
            "thirst.init = 0 m",
            "stress.step = abs(prior.thirst)",
            'state.init = "young"',
            'start state "young"',
            "  area.step = stress * stress",
            "end state",
        ),
        "|thirst|.init",
        "prior.|thirst|",
        "limit",
        "abs(|prior",
        "|stress|.step",
        "area",
    ),
    Case(
        "hare.ecomod",
        hare("hare.Feed(1, 2);\n  print(hare.thirst);").replace(
            "int hunger = 0;", "int hunger = 0;\n      // Days without rain.\n      int thirst = 0;"
        ),
        "int |thirst|",
        "hare.|thirst|",
        "while",
        "Feed(|1",
        "Action |Feed|",
        "main",
    ),
    Case(
        "pond.tbsl",
        'Init pond (\n  /* Days without rain. */\n  ("thirst", 3)\n);\n'
        "Func Show (p) {\n  Print(p->thirst);\n}\nFunc Top () {\n  Show(pond);\n}\nTop();\n",
        '"|thirst|"',
        "p->|thirst|",
        "While",
        "Show(|pond",
        "Func |Show|",
        "Top",
    ),
]


@pytest_asyncio.fixture(params=CASES, ids=lambda case: case.name, loop_scope="module")
async def case(editor, request):
    editor.open(request.param.name, request.param.text)
    return request.param


def whole(editor, case):
    return editor.range(case.name, editor.texts[editor.uri(case.name)])


async def test_a_mistake_is_shown_and_its_fix_mends_it(editor, case):
    use = case.use.replace("|", "")
    editor.replace(case.name, use, use.replace("thirst", "thrist"))
    [found] = [each for each in await editor.diagnostics(case.name) if each.severity == 1]
    assert (found.code, found.source) == ("unknown-name", "ecolsp")
    assert found.range == editor.range(case.name, "thrist")
    assert "did you mean `thirst`" in found.message
    context = lsp.CodeActionContext([found], only=[lsp.CodeActionKind.QuickFix])
    offered = await editor.ask(
        lsp.TEXT_DOCUMENT_CODE_ACTION, case.name, range=found.range, context=context
    )
    [change] = offered[0].edit.document_changes
    assert change.text_document.version == editor.versions[editor.uri(case.name)]
    assert editor.edited(case.name, change.edits) == case.text
    assert offered[-1].title.startswith("Silence")


async def test_fix_all(editor, case):
    editor.splice(case.name, 0, 0, "\u00a0")
    context = lsp.CodeActionContext([], only=[lsp.CodeActionKind.SourceFixAll])
    [action] = await editor.ask(
        lsp.TEXT_DOCUMENT_CODE_ACTION, case.name, range=whole(editor, case), context=context
    )
    assert editor.edited(case.name, action.edit.document_changes[0].edits) == " " + case.text


async def test_hover(editor, case):
    found = await editor.ask(lsp.TEXT_DOCUMENT_HOVER, **editor.at(case.name, case.use))
    assert found.range == editor.range(case.name, case.use)
    assert "thirst" in found.contents.value
    assert "Days without rain." in found.contents.value


async def test_definition_references_and_highlights(editor, case):
    at = editor.at(case.name, case.use)
    definition, use = (editor.range(case.name, each) for each in (case.definition, case.use))
    [found] = await editor.ask(lsp.TEXT_DOCUMENT_DEFINITION, **at)
    assert found == lsp.Location(editor.uri(case.name), definition)
    for with_definition, expected in ((True, [definition, use]), (False, [use])):
        context = lsp.ReferenceContext(with_definition)
        found = await editor.ask(lsp.TEXT_DOCUMENT_REFERENCES, context=context, **at)
        assert [each.range for each in found] == expected
    found = await editor.ask(lsp.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, **at)
    assert [(each.range, each.kind.name) for each in found] == [
        (definition, "Write"),
        (use, "Read"),
    ]


async def test_rename(editor, case):
    at = editor.at(case.name, case.use)
    prepared = await editor.ask(lsp.TEXT_DOCUMENT_PREPARE_RENAME, **at)
    assert prepared == editor.range(case.name, case.use)
    found = await editor.ask(lsp.TEXT_DOCUMENT_RENAME, new_name="drought", **at)
    edits = found.document_changes[0].edits
    assert editor.edited(case.name, edits) == case.text.replace("thirst", "drought")
    with pytest.raises(JsonRpcException, match=f"`{case.reserved}`"):
        await editor.ask(lsp.TEXT_DOCUMENT_RENAME, new_name=case.reserved, **at)


async def test_completion(editor, case):
    found = await editor.ask(lsp.TEXT_DOCUMENT_COMPLETION, **editor.at(case.name, case.use))
    [item] = [item for item in found.items if item.label == "thirst"]
    assert item.text_edit.replace == editor.range(case.name, case.use)
    assert item.text_edit.insert.end == item.text_edit.insert.start
    end = whole(editor, case).end
    found = await editor.ask(lsp.TEXT_DOCUMENT_COMPLETION, case.name, position=end)
    snippets = [each for each in found.items if each.kind == lsp.CompletionItemKind.Snippet]
    assert {each.insert_text_format for each in snippets} == {lsp.InsertTextFormat.Snippet}


async def test_signature_help(editor, case):
    found = await editor.ask(lsp.TEXT_DOCUMENT_SIGNATURE_HELP, **editor.at(case.name, case.call))
    [signature] = found.signatures
    start, end = signature.parameters[found.active_parameter].label
    assert case.call.partition("(")[0] in signature.label[:start]
    assert signature.label[start:end] in ("value", "int amount", "p")


async def test_call_hierarchy(editor, case):
    at = editor.at(case.name, case.callee)
    [item] = await editor.ask(lsp.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, **at)
    assert item.selection_range == editor.range(case.name, case.callee)
    [call] = await editor.ask(lsp.CALL_HIERARCHY_INCOMING_CALLS, item=item)
    assert call.from_.name == case.caller
    back = await editor.ask(lsp.CALL_HIERARCHY_OUTGOING_CALLS, item=call.from_)
    assert [each.from_ranges for each in back if each.to == item] == [call.from_ranges]


async def test_outline_and_workspace_symbols(editor, case):
    def flat(symbols):
        return [found for each in symbols or () for found in (each, *flat(each.children))]

    definition = editor.range(case.name, case.definition)
    symbols = flat(await editor.ask(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL, case.name))
    assert [each.selection_range for each in symbols if each.name == "thirst"] == [definition]
    found = await editor.ask(lsp.WORKSPACE_SYMBOL, query="thirst")
    assert found[0].location == lsp.Location(editor.uri(case.name), definition)


async def test_semantic_tokens(editor, case):
    legend = editor.server.semantic_tokens_provider.legend
    use = editor.range(case.name, case.use)
    expected = [use.start.line, use.start.character, 6, legend.token_types.index("property"), 0]
    part = await editor.ask(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, case.name, range=use)
    assert list(part.data) == expected
    data = (await editor.ask(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, case.name)).data
    line = column = 0
    decoded = []
    for down, along, *rest in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, along if down else column + along
        decoded.append([line, column, *rest])
    assert expected in decoded


async def test_folding_and_selection(editor, case):
    use = editor.range(case.name, case.use)
    folds = await editor.ask(lsp.TEXT_DOCUMENT_FOLDING_RANGE, case.name)
    assert any(each.start_line < use.start.line <= each.end_line for each in folds)
    [found] = await editor.ask(lsp.TEXT_DOCUMENT_SELECTION_RANGE, case.name, positions=[use.start])
    assert found.range == use
    assert found.parent.range == editor.range(case.name, case.use.replace("|", ""))


async def test_formatting(editor, case):
    use = case.use.replace("|", "")
    editor.replace(case.name, use, "   " + use)
    options = lsp.FormattingOptions(2, insert_spaces=True)
    edits = await editor.ask(
        lsp.TEXT_DOCUMENT_RANGE_FORMATTING,
        case.name,
        range=editor.range(case.name, use),
        options=options,
    )
    assert editor.edited(case.name, edits) == case.text
    edits = await editor.ask(lsp.TEXT_DOCUMENT_FORMATTING, case.name, options=options)
    assert f"({use})" in editor.edited(case.name, edits)


async def test_lenses_name_commands_that_answer(editor, case):
    uri = editor.uri(case.name)
    run, *shows = await editor.ask(lsp.TEXT_DOCUMENT_CODE_LENS, case.name)
    simulation = "Main" if case.name.endswith("josh") else None
    assert (run.command.title, run.command.command) == ("Run", "ecolsp.run")
    assert run.command.arguments[0].get("simulation") == simulation
    [entry] = await editor.command("ecolsp.entries", uri=uri)
    assert (entry["simulation"], entry["range"]["start"]["line"]) == (
        simulation,
        run.range.start.line,
    )
    assert len(shows) == (not case.name.endswith("tbsl"))
    for show in shows:
        diagram, *_ = await editor.command(show.command.command, **show.command.arguments[0])
        assert (diagram["kind"], diagram["title"]) == ("states", show.command.arguments[0]["title"])
        [first] = [node for node in diagram["nodes"] if node["initial"]]
        assert first["location"]["uri"] == uri
        assert first["label"] in diagram["mermaid"]


async def test_a_template_is_a_sound_model(editor, case):
    text = await editor.command("ecolsp.template", language=case.name.split(".")[1])
    editor.replace(case.name, case.text, text)
    assert [each for each in await editor.diagnostics(case.name) if each.severity < 3] == []
    assert await editor.command("ecolsp.entries", uri=editor.uri(case.name))


async def test_inlay_hints_links_and_extraction(editor):
    editor.save("units.josh", "")
    editor.open("a.josh", 'import "units.josh"\n' + tree("a.init = 2 m", "b.init = a * (a + a)"))
    line = editor.range("a.josh", "b.init = a * (a + a)")
    hints = await editor.ask(lsp.TEXT_DOCUMENT_INLAY_HINT, "a.josh", range=line)
    assert {each.position.line for each in hints} == {line.start.line}
    [link] = await editor.ask(lsp.TEXT_DOCUMENT_DOCUMENT_LINK, "a.josh")
    assert (link.target, link.range.start.line) == (editor.uri("units.josh"), 0)
    [action] = await editor.ask(
        lsp.TEXT_DOCUMENT_CODE_ACTION,
        "a.josh",
        range=editor.range("a.josh", "a + a"),
        context=lsp.CodeActionContext([], only=[lsp.CodeActionKind.Refactor]),
    )
    assert "const newValue = a + a" in editor.edited(
        "a.josh", action.edit.document_changes[0].edits
    )
