from contextlib import ExitStack

import pytest

from tests.neovim.editor import Editor


@pytest.fixture
def home(tmp_path_factory):
    # Not tmp_path, which may be too long for the name of a socket.
    return tmp_path_factory.mktemp("nvim")


@pytest.fixture
def start_editor(home):
    with ExitStack() as editors:

        def start(*arguments, **options):
            editor = Editor(home, *arguments, **options)
            editors.callback(editor.close)
            return editor

        yield start


@pytest.fixture
def editor(start_editor):
    return start_editor()


@pytest.fixture
def plain_editor(editor):
    """For tests that need no language server, and are quicker without."""
    editor.lua("vim.lsp.enable('ecolsp', false)")
    return editor
