"""`redrawn`: an attribute stays a distribution, so each read of it as a number draws anew."""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Label
from ecolang.core.source import Span
from ecolang.josh.builtins.functions import is_reduction
from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.program.types import Shape
from ecolang.josh.rules.terms import Term, Terms, guess, warning
from ecolang.josh.syntax import nodes


class Reads(NamedTuple):
    as_number: list[Term]
    as_distribution: list[Term]


def check(terms: Terms) -> Iterator[Diagnostic]:
    checked = terms.checked
    for handler, record in checked.records.items():
        if any(each.ty.shape is Shape.VIRTUAL for each in record.constants):
            yield from _of_constants(Terms(checked, [handler]))
    kept = {
        (each.entity.key, each.name): Reads([], [])
        for each, known in checked.types.items()
        if known.ty.shape is Shape.VIRTUAL
    }
    if not kept:
        return
    for term, _ in (*terms.of_kind(nodes.Name), *terms.of_kind(nodes.Member)):
        for use in term.reads():
            if reads := kept.get((use.entity, use.attribute)):
                is_whole = _is_used_whole(term)
                (reads.as_distribution if is_whole else reads.as_number).append(term)
    for key, reads in kept.items():
        if reads.as_number:
            yield _report(terms, checked.attribute(*key), reads)


def _of_constants(handler: Terms) -> Iterator[Diagnostic]:
    """A constant that stays a distribution is no one number, so two reads of it differ."""
    reads: dict[Span, list[Term]] = {}
    for term, _ in handler.of_kind(nodes.Name):
        definition = term.definition()
        if definition and term.ty.shape is Shape.VIRTUAL and not _is_used_whole(term):
            reads.setdefault(definition.span, []).append(term)
    for first, *others in reads.values():
        if others and (definition := first.definition()):
            yield warning(
                Code.REDRAWN,
                first.span,
                f"{first.quoted} stays a distribution, so each read of it makes a draw of its own",
                "for one value that they share, put `sample` where the constant is set",
                guess(f"Draw {first.quoted} once, where it is set", _sampled(definition)),
                related=tuple(Label(each.span, "this draws its own too") for each in others),
            )


def _is_used_whole(read: Term) -> bool:
    """Whether a read reaches `sample`, a reduction or a filter, or is kept as a distribution."""
    if read.ty.shape is not Shape.VIRTUAL:
        return False
    start = read.node.start
    for holder in read.ancestors():
        match holder:
            case nodes.Sample(source=whole) | nodes.Filter(target=whole):
                return whole.start <= start < whole.end
            case nodes.Call() if is_reduction(holder.function.text, len(holder.arguments)):
                return start < holder.arguments[0].end
            case nodes.Const():
                constant = next(
                    each for each in read.record.constants if each.start == holder.start
                )
                return constant.ty.shape is Shape.VIRTUAL
            case nodes.Distribution():
                return False
            case nodes.If(conditions=tests) | nodes.Conditional(conditions=tests):
                if any(test.start <= start < test.end for test in tests):
                    return False
            case nodes.Arm():
                return holder.value.start <= start and read.record.ty.shape is Shape.VIRTUAL
            case nodes.Return() | nodes.Body():
                pass
            case _ if isinstance(holder, nodes.Expression):
                if read.part(holder).ty.shape is not Shape.VIRTUAL:
                    return False
    return False


def _report(terms: Terms, attribute: AttributeDecl, reads: Reads) -> Diagnostic:
    name = attribute.name
    first, *others = sorted(reads.as_number, key=lambda read: read.span)
    related = [Label(each.span, "this draws its own too") for each in others]
    related += [Label(each.span, "this keeps it a distribution") for each in reads.as_distribution]
    given = (each for handler in attribute.handlers for each in terms.results(handler))
    once = [_sampled(each) for each in given if each.ty.shape is Shape.VIRTUAL]
    each_time = [each.replaced(f"(sample {each.text})") for each in reads.as_number]
    # Under a filter or through a collection, `sample` would make the members share one draw.
    can_sample = all(
        each.ty.shape is Shape.VIRTUAL and nodes.Filter not in map(type, each.ancestors())
        for each in reads.as_number
    )
    return warning(
        Code.REDRAWN,
        first.span,
        f"`{name}` stays a distribution, so each reader draws a `{name}` of its own here",
        f"for one value that all readers share, put `sample` in the handler of `{name}`",
        guess(f"Draw `{name}` once, where it is set", *once) if once else None,
        guess("Keep a draw for each reader", *each_time) if can_sample else None,
        related=tuple(related),
    )


def _sampled(term: Term) -> Edit:
    is_bare = isinstance(term.node, nodes.Distribution)
    return term.replaced(f"sample {term.text if is_bare else term.operand}")
