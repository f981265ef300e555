"""`implicit-draw`: one value is needed, so one of many agents or patches is picked at random."""

import re
from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, has_errors
from ecolang.josh.inference.record import Record
from ecolang.josh.model.declarations import HandlerDecl
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.members import Context, Members, Membership
from ecolang.josh.program.model import Program
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.rules.terms import Term, Terms, guess, quoted, warning
from ecolang.josh.simulation.settings import DEFAULT_DRAWS
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk

_DOTTED_NAME = re.compile(r"[\w.]+")
_COUNTS = ("poisson", "binomial")
_SUMMARIES = {
    Kind.NUMBER: {"Take their mean": "mean({})", "Add them up": "sum({})"},
    Kind.TRUTH: {
        "Ask whether it holds for any": "(count({}) > 0)",
        "Ask whether it holds for all": "(count(not ({})) == 0)",
    },
    Kind.TEXT: {"Take the commonest": "mode({})"},
}


def check(terms: Terms, program: Program) -> Iterator[Diagnostic]:
    for handler, record in terms.checked.records.items():
        if record.picks and not has_errors(record.diagnostics):
            context = Context(program.entities, handler.event)
            membership = Membership(record.statements, context)
            for pick in record.picks:
                members = membership.of(pick.source)
                if members.species and not members.is_single:
                    yield _report(handler, record, pick, members)
    yield from _totals_of_draws(terms, program)


def _report(handler: HandlerDecl, record: Record, pick: ir.Sample, members: Members) -> Diagnostic:
    span, text = handler.span(pick.start, pick.end), handler.placed.text[pick.start : pick.end]
    # A number that stands as a condition is true if it is not zero.
    is_number = isinstance(pick.source, ir.Unary) and pick.source.operator == "truth"
    summaries = _SUMMARIES.get(Kind.NUMBER if is_number else pick.type.kind, {})
    fixes = [guess(title, Edit(span, form.format(text))) for title, form in summaries.items()]
    operand = text if _DOTTED_NAME.fullmatch(text) else f"({text})"
    fixes.append(guess("Pick one at random, on purpose", Edit(span, f"(sample {operand})")))
    ways = [f"`{form.format('…')}`" for form in summaries.values()]
    help = f"write {' or '.join([*ways, '`sample …`'])}, to say which you mean"
    if total := _drawn_for_each(handler, record, pick):
        fixes.insert(0, total)
        help += "; a distribution inside `sum(…)` is drawn for each of them"
    message = (
        f"one value is needed here, but {quoted(text)} has one for each {members.title}, "
        "so one of them is picked at random"
    )
    return warning(Code.IMPLICIT_DRAW, span, message, help, *fixes)


def _drawn_for_each(handler: HandlerDecl, record: Record, pick: ir.Sample) -> Fix | None:
    """For the parameter of a distribution of counts, the fix that adds up a draw for each."""
    for node in walk(handler.placed.handler):
        if isinstance(node, nodes.Sample | nodes.Distribution):
            whole = Term(handler, record, node)
            is_single = isinstance(node, nodes.Sample) and node.count is None
            drawn = whole.parts()[0] if is_single else whole
            is_count = isinstance(drawn.node, nodes.Distribution) and drawn.node.family in _COUNTS
            if is_count and handler.span(pick.start, pick.end) in (e.span for e in drawn.parts()):
                return guess("Draw for each, and add up", whole.replaced(f"sum({whole.text})"))
    return None


def _totals_of_draws(terms: Terms, program: Program) -> Iterator[Diagnostic]:
    """The sum or count of a distribution grows with `sampling.general`, which is no ecology."""
    for term, call in terms.of_kind(nodes.Call):
        name = call.function.text
        if name not in ("sum", "count") or len(call.arguments) != 1 or term.in_assertion:
            continue
        drawn = term.part(call.arguments[0])
        if drawn.ty[:2] == (Kind.NUMBER, Shape.VIRTUAL) and not _is_averaged(term):
            draws = min(
                (each.draws for each in program.simulations.values()), default=DEFAULT_DRAWS
            )
            counted = f"sample {draws} from {drawn.text}"
            yield warning(
                Code.IMPLICIT_DRAW,
                term.span,
                f"{drawn.quoted} is a distribution, so this is the {name} of {draws:,} draws",
                "for one draw, write `sample`; for a total of n draws, `sum(sample n from …)`",
                guess("Make one draw", term.replaced(f"(sample {drawn.operand})")),
                guess(f"Keep the {draws:,} draws", drawn.replaced(counted)),
            )


def _is_averaged(total: Term) -> bool:
    """Whether the total is part of a quotient, as it is to estimate a mean or a share."""
    text, node = total.handler.placed.text, total.node
    return text[node.end :].lstrip().startswith("/") or text[: node.start].rstrip().endswith("/")
