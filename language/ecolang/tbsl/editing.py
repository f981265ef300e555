"""The facts that come from following objects: attributes, their kinds, and what feeds what."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from ecolang.braces import nodes
from ecolang.braces.findings import Findings
from ecolang.braces.nodes import Node
from ecolang.braces.steps import Conditional, Step, all_steps
from ecolang.core.facts import (
    Candidate,
    Diagram,
    DiagramEdge,
    DiagramKind,
    DiagramNode,
    Entry,
    Extraction,
    Hint,
    Note,
    Reference,
    Role,
    SymbolKind,
)
from ecolang.core.source import Span
from ecolang.tbsl import program
from ecolang.tbsl.points_to import PointsTo, Slot, in_order
from ecolang.tbsl.program import Access, Kind, Origin, Variable, Write
from ecolang.tbsl.statements import Statements
from ecolang.tbsl.uses import certain_steps

_VALUES = (program.Read, program.Constant, program.Fold, program.Negate, program.Logic)
_MOST_EDGES = 2_000


def _kinds(kinds: Iterable[Kind]) -> str:
    return " or ".join(sorted(kinds))


def _names(origins: Sequence[Origin]) -> str:
    names = list(dict.fromkeys(origin.name for origin in origins))
    return ", ".join(names[:10]) + (", …" if len(names) > 10 else "")


class Editing:
    def __init__(
        self, findings: Findings, points_to: PointsTo, checked: Statements, steps: Sequence[Step]
    ) -> None:
        self.findings = findings
        self.points_to = points_to
        self.checked = checked
        self.steps = steps
        self._symbols: dict[Access, str] = {}

    def symbol_of(self, access: Access) -> str | None:
        """Attributes that one word may stand for share a symbol, so that a rename changes all."""
        if not self._symbols:
            self._name_attributes()
        symbol = self._symbols.get(access)
        return symbol and self.findings.merged(symbol)

    def _slots(self, access: Access) -> list[Slot]:
        objects = self.points_to.objects(access.owner.variable)
        return [(it, access.name) for it in objects if access.name in self.points_to.writes[it]]

    def _symbol(self, owner: Variable, name: str, detail: str) -> str:
        key = f"{owner.symbol.rpartition('#')[2]}->{name}"
        return self.findings.symbol(key, name, SymbolKind.ATTRIBUTE, detail, parent=owner.symbol)

    def _name_attributes(self) -> None:
        for access in (step for step in self.steps if isinstance(step, Access)):
            slots, owner = self._slots(access), access.owner.variable
            symbols = [self._symbol(*slot, _kinds(self.points_to.kinds(slot))) for slot in slots]
            if not self.points_to.origins(owner):
                symbols = [self._symbol(owner, access.name, "")]
            if symbols:
                self.findings.merge(symbols)
                self._symbols[access] = symbols[0]

    def add_facts(self) -> None:
        findings = self.findings
        findings.facts.entries.append(Entry(findings.source.span(0, 0)))
        self._references()
        for step in self.steps:
            kinds = self.points_to.kinds(step) if isinstance(step, _VALUES) else ()
            if kinds and step.span.start < step.span.end:
                findings.facts.notes.append(Note(step.span, _kinds(kinds)))
            elif isinstance(step, program.Create):
                self._describe(step.variable)
        for parameter in (it for function in self.checked.functions for it in function.parameters):
            self._describe(parameter)
        for statement, step in self.checked.in_blocks:
            findings.facts.extractors.append(partial(self._extractions, statement, step))
        self._diagram()

    def _references(self) -> None:
        findings = self.findings
        users = {it.span: it.user for it in findings.facts.references}
        made = {
            it for step in self.steps if isinstance(step, program.Create) for it in step.attributes
        }
        defined = {self.symbol_of(write) for write in made}
        for access in (step for step in self.steps if isinstance(step, Access)):
            findings.choose(access.name_span, partial(self._attributes, access))
            if symbol := self.symbol_of(access):
                role, extent = Role.WRITE if isinstance(access, Write) else Role.READ, None
                if role is Role.WRITE and (access in made or symbol not in defined):
                    role, extent = Role.DEFINE, access.span
                    defined.add(symbol)
                user = users.get(access.owner.span)
                findings.facts.references.append(
                    Reference(access.name_span, symbol, role, user, extent)
                )

    def _attributes(self, access: Access) -> Iterator[Candidate]:
        """What the object has. In a function that nothing calls yet, it might be any object."""
        points_to = self.points_to
        found: dict[str, set[Kind]] = {}
        for origin in points_to.objects(access.owner.variable) or list(points_to.writes):
            for name, writes in points_to.writes[origin].items():
                if writes != [access] and (name.isidentifier() or isinstance(access, Write)):
                    found.setdefault(name, set()).update(points_to.kinds((origin, name)))
        return (
            Candidate(name, SymbolKind.ATTRIBUTE, _kinds(kinds)) for name, kinds in found.items()
        )

    def _describe(self, variable: Variable) -> None:
        points_to, origins = self.points_to, in_order(self.points_to.origins(variable))
        shapes = " or ".join(sorted({"list" if it.is_list else "object" for it in origins}))
        members = [member for origin in origins for member in points_to.members(origin)]
        names = dict.fromkeys(
            name for origin in origins for name in points_to.writes.get(origin, ())
        )
        parts = {
            "Can be": "" if isinstance(variable, Origin) else _names(origins),
            "Attributes": ", ".join(names),
            "Can hold": _names(members),
        }
        notes = tuple(f"{title}: {text}" for title, text in parts.items() if text)
        self.findings.amend(variable.symbol, detail=shapes, notes=notes)
        if shapes and not isinstance(variable, Origin):
            self.findings.facts.hints.append(Hint(variable.span, shapes, notes[0]))

    def _extractions(self, statement: Node, step: Step, selected: Span) -> Iterator[Extraction]:
        """A value gets a name as the attribute of an object of its own."""
        if isinstance(statement, nodes.Block | nodes.While | nodes.Broken | nodes.Definition):
            return
        findings, place = self.findings, self.findings.span(statement)
        roots = [step.arms[0].condition] if isinstance(step, Conditional) else [step]
        if any(isinstance(part, program.Unresolved) for part in all_steps(roots)):
            return
        forms = ('Init {name} (("value", {value}));', "{name}->value")
        for part in certain_steps(roots):
            if isinstance(part, _VALUES) and part.span != place:
                yield findings.extraction(part.span, place, *forms)
            if isinstance(part, program.Fold):
                # After a text, `+` joins, and so `1 + 2` is no sum.
                are_numbers = set(self.points_to.kinds(part)) == {Kind.NUMBER}
                for run, signs in findings.runs(selected, statement, part.span):
                    if run.first == 0 or (are_numbers and run.can_be_bracketed(signs)):
                        yield findings.extraction(run.span, place, *forms)

    def _diagram(self) -> None:
        """Which attribute is worked out from which. An arrow leads from the one that is read."""
        boxes: dict[Slot, DiagramNode] = {}
        for origin in in_order(self.points_to.writes):
            for name, writes in self.points_to.writes[origin].items():
                key = f"{origin.symbol.rpartition('#')[2]}->{name}"
                boxes[origin, name] = DiagramNode(key, name, writes[0].name_span, origin.name)
        edges: dict[tuple[Slot, Slot], Span] = {}
        for write in (step for step in self.steps if isinstance(step, Write)):
            for read in (it for it in all_steps([write.value]) if isinstance(it, program.Read)):
                same = read.owner.variable is write.owner.variable
                for source in self._slots(read) if len(edges) < _MOST_EDGES else ():
                    for target in [(source[0], write.name)] if same else self._slots(write):
                        edges.setdefault((source, target), write.span)
        arrows = tuple(
            DiagramEdge(boxes[source].id, boxes[target].id, span=span, delayed=source == target)
            for (source, target), span in edges.items()
        )
        if boxes:
            diagram = Diagram(DiagramKind.DEPENDENCIES, "Attributes", tuple(boxes.values()), arrows)
            self.findings.facts.diagrams.append(diagram)
