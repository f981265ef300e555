"""`unknown-state` and `unreachable-state`: the states that an entity can really be in."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Fix, Safety, Severity
from ecolang.core.source import Span
from ecolang.core.spellings import (
    Spelling,
    places_by_text,
    reconciling,
    stray_texts,
    with_other_spelling,
)
from ecolang.core.suggest import is_slip, misspelt, nearest
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import EntityDecl, HandlerDecl, word_span
from ecolang.josh.model.editing import insert_before
from ecolang.josh.program.model import DEFAULT_STATE, INIT, SETUP, STATE
from ecolang.josh.syntax.nodes import Word


class Change(NamedTuple):
    handler: HandlerDecl
    to: Word

    @property
    def span(self) -> Span:
        return self.handler.span(self.to.start, self.to.end)


@dataclass
class Machine:
    entity: EntityDecl
    sections: list[tuple[str, Span]] = field(default_factory=list)
    initial: set[str] = field(default_factory=set)
    changes: list[Change] = field(default_factory=list)
    """Those of `init` too."""
    certain: bool = True
    """Whether every state that it can be given is known."""
    tests: list[tuple[str, Span]] = field(default_factory=list)
    """The texts that its state is compared with."""

    @cached_property
    def given(self) -> dict[str, list[Span]]:
        return places_by_text((change.to.text, change.span) for change in self.changes)

    @cached_property
    def told_apart(self) -> dict[str, list[Span]]:
        return places_by_text([*self.sections, *self.tests])

    def spelling(self, name: str) -> Spelling:
        return Spelling(name, [*self.given.get(name, ()), *self.told_apart.get(name, ())])

    @property
    def names(self) -> list[str]:
        declared = (name for name, _ in self.sections)
        given = (change.to.text for change in self.changes)
        return list(dict.fromkeys([*sorted(self.initial), *declared, *given]))

    def reachable(self) -> set[str]:
        leads_to: dict[str | None, list[str]] = {}
        for change in self.changes:
            leads_to.setdefault(change.handler.state, []).append(change.to.text)
        reached: set[str] = set()
        waiting = [*self.initial, *leads_to.get(None, ())]
        while waiting:
            if (state := waiting.pop()) not in reached:
                reached.add(state)
                waiting += leads_to.get(state, ())
        return reached


def machines(checked: Checked) -> dict[str, Machine]:
    every = {key: _machine(checked, entity) for key, entity in checked.model.entities.items()}
    for _, handler, record in checked.handlers:
        for species, word in record.state_tests:
            for key in species:
                every[key].tests.append((word.text, handler.span(word.start, word.end)))
    return every


def _machine(checked: Checked, entity: EntityDecl) -> Machine:
    machine = Machine(entity, certain=not entity.open and not checked.model.incomplete)
    for path, section in entity.sections(STATE):
        if section.name:
            machine.sections.append((section.name.text, word_span(path, section.name)))
    attribute, surely_set = entity.attributes.get(STATE), False
    machine.certain &= attribute not in checked.from_tables
    for handler in attribute.handlers if attribute else ():
        record = checked.records[handler]
        machine.certain &= record.texts is not None and not (attribute and attribute.doubtful)
        machine.changes += [Change(handler, word) for word in record.texts or ()]
        if handler.event in (SETUP, INIT) and handler.state is None:
            machine.initial.update(word.text for word in record.texts or ())
            surely_set |= record.always_fires and handler.origin is None
    if not surely_set:
        machine.initial.add(DEFAULT_STATE)
    return machine


def check(checked: Checked, every: dict[str, Machine]) -> Iterator[Diagnostic]:
    for machine in every.values():
        yield from stray_texts(STATE, machine.given, machine.told_apart)
        if machine.certain and machine.sections:
            yield from _unreachable(checked, machine)
    for _, handler, record in checked.handlers:
        for species, word in record.state_tests:
            involved = [every[key] for key in sorted(species)]
            names = [name for machine in involved for name in machine.names]
            if all(machine.certain for machine in involved) and word.text not in names:
                span = handler.span(word.start, word.end)
                found = _unknown(checked, involved[0], word.text, span, names)
                owner = next((m.entity.name for m in every.values() if word.text in m.names), None)
                if owner and not nearest(word.text, names):
                    advice = f"that is a state of {owner}; say whose is meant, as in `Trees.state`"
                    found = found._replace(help=advice, fixes=())
                yield found


def _unreachable(checked: Checked, machine: Machine) -> Iterator[Diagnostic]:
    reached, given = machine.reachable(), machine.given
    unhandled = sorted(given.keys() - dict(machine.sections).keys())
    for name, span in machine.sections:
        if name in reached:
            continue
        why = "it is entered only from states that are never reached"
        if name not in given:
            why = f'no handler sets `state` to "{name}"'
        message = f'{machine.entity.name} never enters the state "{name}"'
        found = Diagnostic(Severity.WARNING, Code.UNREACHABLE_STATE, span, message, help=why)
        near = None if name in given else nearest(name, unhandled)
        if near:
            ours, theirs = machine.spelling(name), machine.spelling(near)
            found = with_other_spelling(found, ours, theirs)
            if is_slip(name, near) and not theirs.outweighs(ours):
                yield _unhandled(machine, theirs, ours)
        if near or not checked.model.is_library:
            yield found


def _unhandled(machine: Machine, given: Spelling, handled: Spelling) -> Diagnostic:
    message = f'{machine.entity.name} has handlers for the state "{handled.text}", '
    message += f'but none for "{given.text}"'
    found = Diagnostic(Severity.WARNING, Code.UNKNOWN_STATE, given.places[0], message)
    found = with_other_spelling(found, given, handled)
    if handled.outweighs(given):
        return found
    # The section has a warning too, and the likeliest fixes of the two must not undo each other.
    return found._replace(help="spell the two alike", fixes=reconciling(handled, given))


def _unknown(
    checked: Checked, machine: Machine, name: str, span: Span, names: list[str]
) -> Diagnostic:
    listed = ", ".join(f'"{each}"' for each in dict.fromkeys(names))
    found = misspelt(
        span,
        name,
        f'{machine.entity.name} is never in a state named "{name}"',
        names,
        otherwise=f"its states are {listed}",
        code=Code.UNKNOWN_STATE,
        severity=Severity.WARNING,
    )
    path, stanza = machine.entity.stanzas[-1]
    source = checked.files.sources[path]
    closing = source.text.rfind("end", stanza.start, stanza.end)
    if closing < 0 or source.text[closing : stanza.end].split() != ["end", stanza.kind.text]:
        return found
    edit = insert_before(source, closing, f'  start state "{name}"', "  end state")
    stub = Fix(f'Create the state "{name}"', (edit,), Safety.MANUAL)
    return found._replace(fixes=(*found.fixes, stub))
