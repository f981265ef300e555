"""`unpaired-members`: the values of different agents or patches are paired one by one."""

from collections.abc import Iterator
from itertools import combinations

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Label, has_errors
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import HandlerDecl
from ecolang.josh.model.summary import dotted
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.members import Context, Members, Membership, paired_by
from ecolang.josh.program.model import Program
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.rules.terms import Term, Terms, guess, quoted, warning
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk

Side = tuple[ir.Expr, Members]


def check(terms: Terms, program: Program) -> Iterator[Diagnostic]:
    for handler, record in terms.checked.records.items():
        if record.unpaired and not has_errors(record.diagnostics):
            context = Context(program.entities, handler.event)
            membership = Membership(record.statements, context)
            for node in record.unpaired:
                sides = [(each, membership.of(each)) for each in paired_by(node)]
                clashes = (
                    two for two in combinations(sides, 2) if two[0][1].differ_from(two[1][1])
                )
                if clash := next(clashes, None):
                    yield _report(handler, node, *clash)
    yield from _filters_by_own_value(terms)


def _report(handler: HandlerDecl, node: ir.Expr, *sides: Side) -> Diagnostic:
    texts = [handler.placed.text[side.start : side.end] for side, _ in sides]
    spans = [handler.span(side.start, side.end) for side, _ in sides]
    first, second = (members.title for _, members in sides)
    labels = [f"this has a value for each {title}" for title in (first, second)]
    if first == second:
        labels = [f"{labels[0]} of one group", "this is of another group"]
    related = tuple(map(Label, spans, labels))
    if isinstance(node, ir.Filter):
        message = f"this condition is about other members than those of {quoted(texts[0])}"
        help = "write the condition in terms of the collection that is being filtered"
        return warning(Code.UNPAIRED_MEMBERS, spans[1], message, help, related=related[:1])
    means = [
        guess(f"Use the mean of {quoted(text)}", Edit(span, f"mean({text})"))
        for text, span, (side, members) in zip(texts, spans, sides, strict=True)
        if side.type.kind is Kind.NUMBER
        if members.is_lone or not any(each.is_lone for _, each in sides)
    ]
    return warning(
        Code.UNPAIRED_MEMBERS,
        handler.span(node.start, node.end),
        f"{quoted(texts[0])} and {quoted(texts[1])} have different members, so their values are "
        "paired by position, or at random if the numbers differ",
        "read both sides from the same members, or make one of them a number with `mean`",
        *_same_members(handler, sides),
        *reversed(means),
        related=related,
    )


def _same_members(handler: HandlerDecl, sides: tuple[Side, ...]) -> Iterator[Fix]:
    """For `A.x` beside `B.y` of one species, the fixes that read both from `A`, or from `B`."""
    if sides[0][1].species != sides[1][1].species:
        return
    reads = [side for side, _ in sides if isinstance(side, ir.Read)]
    text = handler.placed.text
    for own, other in (reads[::-1], reads) if len(reads) == 2 else ():
        agents = text[other.start : other.end].removesuffix(f".{other.attribute}")
        if len(agents) < other.end - other.start:
            edit = Edit(handler.span(own.start, own.end), f"{agents}.{own.attribute}")
            yield guess(f"Read `{own.attribute}` of {quoted(agents)}", edit)


def _filters_by_own_value(terms: Terms) -> Iterator[Diagnostic]:
    """In a tree's handler, `here.Trees[height > 3 m]` tests this tree, and keeps all or none."""
    for term, node in terms.of_kind(nodes.Filter):
        subject, condition = term.part(node.target), term.part(node.condition)
        if condition.ty[:2] != (Kind.TRUTH, Shape.ONE):
            continue
        names = (condition.part(each) for each in walk(node.condition) if type(each) is nodes.Name)
        for name in names:
            uses = [use for use in name.reads() if use.via is Via.SELF]
            if uses and uses[0].entity in subject.ty.species:
                yield _tests_itself(subject, name, uses[0].entity)
                break


def _tests_itself(subject: Term, name: Term, species: str) -> Diagnostic:
    members = subject.text if dotted(subject.node) else species
    return warning(
        Code.UNPAIRED_MEMBERS,
        name.span,
        f"{name.quoted} is that of this one {species}, so the filter keeps all members or none",
        f"for each member's own, write `{members}.{name.text}`",
        guess("Test each member", name.replaced(f"{members}.{name.text}")),
        guess(f"Test this {species} alone", name.replaced(f"current.{name.text}")),
    )
