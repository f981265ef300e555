"""Each kind of client is told, before the edit, that a rename will change the results."""

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcMethodNotFound

from tests.support.cursor import tree
from tests.support.editor import capabilities, started

pytestmark = pytest.mark.asyncio

MODEL = tree("luck.step = sample uniform from 0 to 1", "plain.step = luck")
CAUTION = "`Tree.luck` would no longer draw the same random numbers from a seed"


def without_annotations():
    abilities = capabilities()
    abilities.text_document.rename.honors_change_annotations = False
    return abilities


async def renamed(editor, name):
    at = editor.at("model.josh", f"|{name}.step")
    return await editor.ask(lsp.TEXT_DOCUMENT_RENAME, new_name="other", **at)


def answering(editor, choose):
    """Returns the list that gathers the questions."""
    asked = []

    def answer(params):
        asked.append(params.message)
        return choose(params.actions)

    editor.client.protocol.fm.features[lsp.WINDOW_SHOW_MESSAGE_REQUEST] = answer
    return asked


async def test_a_client_that_confirms_edits_gets_every_one_marked(tmp_path):
    async with started(tmp_path) as editor:
        editor.open("model.josh", MODEL)
        edit = await renamed(editor, "luck")
        [(id, annotation)] = edit.change_annotations.items()
        assert annotation.needs_confirmation
        assert CAUTION in annotation.label
        assert [each.annotation_id for each in edit.document_changes[0].edits] == [id, id]
        assert (await renamed(editor, "plain")).change_annotations is None


async def test_another_is_asked_and_its_answer_decides(tmp_path):
    async with started(tmp_path, without_annotations()) as editor:
        editor.open("model.josh", MODEL)
        for choose in (lambda actions: actions[1], lambda actions: None):
            asked = answering(editor, choose)
            edit = await renamed(editor, "luck")
            assert (edit.changes, edit.document_changes) == ({}, None)
        asked = answering(editor, lambda actions: actions[0])
        [change] = (await renamed(editor, "luck")).document_changes
        assert editor.edited("model.josh", change.edits) == MODEL.replace("luck", "other")
        assert (await renamed(editor, "plain")).document_changes
        [question] = asked
        assert CAUTION in question
        assert editor.client.messages == []


async def test_no_stale_edit_follows_typing_while_the_question_is_open(tmp_path):
    async with started(tmp_path, without_annotations()) as editor:
        editor.open("model.josh", MODEL)
        answering(
            editor,
            lambda actions: editor.replace("model.josh", "= luck", "= 1 + luck") or actions[0],
        )
        with pytest.raises(JsonRpcException, match="The text has changed"):
            await renamed(editor, "luck")


@pytest.mark.parametrize("claims_to_ask", [False, True])
async def test_one_that_cannot_ask_is_told_before_it_gets_the_edit(tmp_path, claims_to_ask):
    def refuse(actions):
        raise JsonRpcMethodNotFound

    abilities = without_annotations() if claims_to_ask else lsp.ClientCapabilities()
    async with started(tmp_path, abilities) as editor:
        editor.open("model.josh", MODEL)
        asked = answering(editor, refuse)
        edit = await renamed(editor, "luck")
        assert edit.changes or edit.document_changes
        [warning] = editor.client.messages
        assert CAUTION in warning.message
        assert len(asked) == claims_to_ask
