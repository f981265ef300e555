"""The parts of a file that lie outside handlers: stanzas, sections and imports."""

from functools import partial

from ecolang.core.facts import Choice, Facts
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.editor.choices import MODEL_FILES, SETTINGS_FILES, Choices
from ecolang.josh.model.declarations import EntityDecl, word_span
from ecolang.josh.program.model import STATE
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.tree import Import, Placed, Stanza
from ecolang.josh.syntax.walk import walk


def add_outline(facts: Facts, checked: Checked, choices: Choices) -> None:
    for path, tree in checked.loaded.trees.items():
        for item in tree.items:
            facts.nodes.append(Span(path, item.start, item.end))
            if isinstance(item, Stanza):
                _add_stanza(facts, checked, path, item)
            else:
                extensions = MODEL_FILES if isinstance(item, Import) else SETTINGS_FILES
                span = word_span(path, item.location)
                facts.choices.append(choices.of_path(span, item.location.text, extensions))
    for entity in checked.model.entities.values():
        _add_names(facts, entity, choices)


def _add_stanza(facts: Facts, checked: Checked, path: str, stanza: Stanza) -> None:
    facts.blocks.append(Span(path, stanza.start, stanza.end))
    for section in stanza.sections:
        facts.nodes.append(span := Span(path, section.start, section.end))
        facts.blocks.append(span)
    for handlers in (stanza.handlers, *(section.handlers for section in stanza.sections)):
        for placed in handlers:
            _add_handler(facts, checked, path, placed)


def _add_handler(facts: Facts, checked: Checked, path: str, placed: Placed) -> None:
    offset, text, handler = placed
    facts.nodes.append(whole := Span(path, offset, offset + len(text)))
    if "\n" in text or "\r" in text:
        facts.blocks.append(whole)
    parts = checked.queries.memo.get((_parts, text), lambda: _parts(handler))
    for start, end, is_body in parts:
        facts.nodes.append(span := Span(path, offset + start, offset + end))
        if is_body:
            facts.blocks.append(span)


def _parts(handler: nodes.Handler) -> list[tuple[int, int, bool]]:
    """The nodes that have no type, and so are not among those that the checker lists."""
    kinds = (nodes.Arm, nodes.Body, nodes.Const, nodes.Return, nodes.If, nodes.Assign)
    found = [(0, handler.head[-1].end, False)]
    return found + [
        (n.start, n.end, isinstance(n, nodes.Body)) for n in walk(handler) if isinstance(n, kinds)
    ]


def _add_names(facts: Facts, entity: EntityDecl, choices: Choices) -> None:
    for path, stanza in entity.stanzas:
        if stanza.name and stanza.verb != "start":
            span = word_span(path, stanza.name)
            earlier = [
                e
                for e in choices.entities(entity.kind)
                if span != entity.span or e.name != entity.name
            ]
            facts.choices.append(Choice(span, earlier.copy))
    for path, section in entity.sections(STATE):
        if section.name:
            span = word_span(path, section.name)
            facts.choices.append(Choice(span, partial(choices.states, [entity.key], span)))
