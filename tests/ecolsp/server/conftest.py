import pytest_asyncio

from tests.support.editor import capabilities, started


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def running_editor(tmp_path_factory):
    abilities = capabilities()
    abilities.text_document.completion.completion_item.insert_replace_support = True
    async with started(tmp_path_factory.mktemp("first"), abilities) as editor:
        yield editor


@pytest_asyncio.fixture(loop_scope="module")
async def editor(running_editor, tmp_path):
    folder = tmp_path / "my modèls"
    folder.mkdir()
    await running_editor.move_to(folder)
    return running_editor
