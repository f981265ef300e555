"""The way out of one common `cycle`: a newborn's `init` reads the same attribute of its mother.

`prior` reaches along one dotted name and no further, so `mother.trait` is read in this event even
if `mother` was drawn from `prior.here.Plants`. The usual advice, to write `prior.mother.trait`,
works in an `init` only if `mother` was set before it, by a handler with no event.
"""

from typing import NamedTuple

from ecolang.core.diagnostics import Edit, Fix
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import INIT
from ecolang.josh.rules.loops import Link
from ecolang.josh.rules.terms import Term, Terms, guess
from ecolang.josh.syntax import nodes


class Mend(NamedTuple):
    advice: str
    fixes: list[Fix]


def mend_of(checked: Checked, link: Link) -> Mend | None:
    """Returns None unless the link reads, in `init`, agents that were drawn from `prior` ones."""
    if link.birth or link.handler.event != INIT:
        return None
    use, record = link.use, checked.records[link.reader]
    name = link.reader.placed.text[use.start : use.end].removesuffix(f".{use.attribute}")
    constant = Term(link.reader, record, nodes.Name(use.start, use.start + len(name), name))
    name = name.removeprefix("current.")
    holder = None if constant.definition() else link.source.entity.attributes.get(name)
    handlers = holder.handlers if holder else []
    given = [each for handler in handlers for each in Terms(checked, ()).results(handler)]
    draw = given[0] if len(given) == 1 else constant.definition()
    if draw is None or not isinstance(draw.node, nodes.Sample):
        return None
    pool, trait = draw.part(draw.node.source), use.attribute
    if not pool.text.startswith("prior."):
        return None
    alone = f"sample {pool.operand}.{trait}"
    fixes = [_drawn_before_init(checked, holder, draw)] if holder else []
    if not holder and link.reader.placed.text.count(f"{name}.") == 1:
        # With a second read, each would get a parent of its own.
        fixes.append(guess(f"Inherit it with `{alone}`", Edit(link.span, f"({alone})")))
    advice = (
        f"`{name}.{trait}` is read in this event, though `{name}` comes from `prior`; "
        f"to inherit one value, write `{alone}`; to inherit several, draw the parent in a line "
        f"with no event, `{name} = {draw.text}`, and read `prior.{name}.{trait}`"
    )
    return Mend(advice, fixes)


def _drawn_before_init(checked: Checked, holder: AttributeDecl, draw: Term) -> Fix:
    """A test for founders goes too. It is needless, since they find no one to draw."""
    edits = [Edit(draw.handler.extent, f"{holder.name} = {draw.text}")]
    for handler, record in checked.records_of(holder.entity):
        for use in record.uses if handler.event == INIT and handler is not draw.handler else ():
            is_through = use.holder == (holder.entity.key, holder.name) and use.time is Time.CURRENT
            if is_through and use.with_prior:
                start, end, text = use.with_prior
                edits.append(Edit(handler.span(start, end), text))
    return guess(f"Draw `{holder.name}` before `init`, and read it with `prior`", *edits)
