"""`type-mismatch`: a function that summarises many values is given one."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic
from ecolang.josh.builtins.functions import is_reduction
from ecolang.josh.inference.values import Via
from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.rules.terms import Terms, guess, warning
from ecolang.josh.syntax import nodes

_ALWAYS = {"count": 1, "std": 0}


def check(terms: Terms) -> Iterator[Diagnostic]:
    """The language allows `mean(rain)`, so that `rain` may be a number or a distribution.

    That is left alone. But no one wants the count of one number, or the mean of one tree's height.
    """
    for term, call in terms.of_kind(nodes.Call):
        name = call.function.text
        if not is_reduction(name, len(call.arguments)) or term.in_assertion:
            continue
        value = term.part(call.arguments[0])
        uses = value.reads() if value.ty[:2] == (Kind.NUMBER, Shape.ONE) else []
        if not uses:
            continue
        owner = terms.checked.model.entities[uses[0].entity]
        if owner.kind is EntityKind.AGENT and uses[0].via is Via.SELF:
            holders = (each for each, _, _ in terms.checked.births.get(owner.key, ()))
            home = next((each for each in holders if each.entity.kind is EntityKind.PATCH), None)
            them = home and f"prior.here.{home.name}.{uses[0].attribute}"
            yield warning(
                Code.TYPE_MISMATCH,
                term.span,
                f"{value.quoted} is that of this one {owner.name}, so `{name}` has just one value",
                f"for that of every {owner.name} in the cell, write `{them}`" if them else "",
                guess(f"Take it over every {owner.name} here", value.replaced(them))
                if them
                else None,
            )
        elif name in _ALWAYS:
            yield warning(
                Code.TYPE_MISMATCH,
                term.span,
                f"{value.quoted} is one number, so its `{name}` is always {_ALWAYS[name]}",
                f"`{name}` is for a collection, such as `Trees.height` or `all.cover`",
                guess("Use the number itself", term.replaced(value.text))
                if name == "count"
                else None,
            )
