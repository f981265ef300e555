"""Words that the language accepts, but that do not do there what they seem to say."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic
from ecolang.josh.builtins.distributions import DISTRIBUTIONS
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Shape
from ecolang.josh.program.walk import nodes_of
from ecolang.josh.rules.terms import Term, Terms, guess, warning
from ecolang.josh.syntax import nodes
from ecolang.josh.units.known import YEAR_NAMES

_CLOCKS = {ir.Trait.YEAR: "meta.year - 1", ir.Trait.STEP_COUNT: "meta.stepCount - 1"}


def check(terms: Terms) -> Iterator[Diagnostic]:
    for term, _ in terms.of_kind(nodes.Sample):
        yield from _without_replacement(term)
    # Every model has many names, so these two go through only the handlers that could have one.
    for handler, record in terms.checked.records.items():
        if record.prior_clocks or record.bare_units:
            own = Terms(terms.checked, [handler])
            for term, member in own.of_kind(nodes.Member):
                if member.end in record.prior_clocks:
                    yield from _prior_clock(term)
            for term, name in own.of_kind(nodes.Name):
                if name.start in record.bare_units and not _is_an_amount(term):
                    yield _bare_unit(term)


def _without_replacement(draw: Term) -> Iterator[Diagnostic]:
    assert isinstance(draw.node, nodes.Sample)
    source = draw.part(draw.node.source)
    if draw.node.replace or source.value is None or source.ty.shape is not Shape.VIRTUAL:
        return
    written = (each for each in nodes_of(source.value.expr) if isinstance(each, ir.Distribution))
    if any(DISTRIBUTIONS[each.family].is_discrete for each in written):
        yield warning(
            Code.NO_EFFECT,
            draw.span,
            "`without replacement` does nothing to a distribution, so these draws may repeat",
            "for distinct values, draw from a collection, such as `(1 | 2 | 3 | 4)`",
        )


def _prior_clock(read: Term) -> Iterator[Diagnostic]:
    expr = read.value.expr if read.value else None
    if isinstance(expr, ir.Builtin) and (earlier := _CLOCKS.get(expr.trait)):
        now = earlier.partition(" ")[0]
        yield warning(
            Code.SAME_AS_PRIOR,
            read.span,
            f"{read.quoted} is just `{now}`, since the clock moves before a step's first event",
            f"for the step before, write `{earlier}`",
            guess("Read the step before", read.replaced(f"({earlier})")),
            guess("Read this step", read.replaced(now)),
        )


def _is_an_amount(unit: Term) -> bool:
    """Whether a bare unit stands where one of it makes sense: `15% / year`, or `age + year`."""
    holder = unit.ancestors()[0]
    if not isinstance(holder, nodes.Chain):
        return isinstance(holder, nodes.Cast)
    sign, is_first = holder.operators[0].text, holder.operands[0].start == unit.node.start
    return sign in ("*", "/", "^") or (sign in ("+", "-") and not is_first)


def _bare_unit(unit: Term) -> Diagnostic:
    name, is_year = unit.text, unit.text in YEAR_NAMES
    return warning(
        Code.UNKNOWN_NAME,
        unit.span,
        f"nothing here is named `{name}`, so this is the unit, and means `1 {name}`",
        "for the year of this step, write `meta.year`" if is_year else f"if so, write `1 {name}`",
        guess("Read `meta.year`", unit.replaced("meta.year")) if is_year else None,
        guess(f"Keep it, as `1 {name}`", unit.replaced(f"1 {name}")),
    )
