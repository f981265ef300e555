"""`cycle`: a loop of `current` reads inside one event."""

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Label, Safety, Severity
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.program.model import INIT, SETUP
from ecolang.josh.program.types import Kind
from ecolang.josh.rules.inheritance import Mend, mend_of
from ecolang.josh.rules.loops import Link, Loop
from ecolang.josh.rules.terms import Term
from ecolang.josh.syntax import nodes

_MOST_NAMED = 8


def report(checked: Checked, loop: Loop) -> Diagnostic:
    def effort(link: Link) -> tuple[bool, bool, int]:
        is_easy = _can_wait(checked, link) or mend_of(checked, link)
        return link.span.path != checked.root, not is_easy, link.span.start

    best = min(loop, key=effort)  # Begin with the link that is easiest to break.
    loop = loop[loop.index(best) :] + loop[: loop.index(best)]
    is_local = len({link.source.entity for link in loop}) == 1

    def name(attribute: AttributeDecl) -> str:
        return attribute.name if is_local else attribute.title

    names = [name(link.source) for link in loop]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 : -1] = ["…"]
    related = []
    for link in loop:
        if link.birth:
            made = link.handler.span(link.birth.start, link.birth.end)
            related.append(Label(made, f"`{name(link.source)}` waits for the new agent's `init`"))
        who = f"`{link.reader.name}`" if link.birth else f"`{name(link.source)}`"
        related.append(Label(link.span, f"{who} needs `{name(link.target)}`"))
    own = next(label for label in related if label.span == best.span)
    fixes = [fix for link in loop[:_MOST_NAMED] if (fix := _fix(checked, link))]
    mend = mend_of(checked, best) or Mend(_advice(checked, best), fixes)
    return Diagnostic(
        Severity.ERROR,
        Code.CYCLE,
        best.span,
        f"`{names[0]}` depends on itself, so it cannot be worked out: "
        + " → ".join([*names, names[0]]),
        own.message,
        tuple(label for label in related if label is not own),
        mend.advice,
        tuple(mend.fixes),
    )


def _can_wait(checked: Checked, link: Link) -> bool:
    """Whether the target has an earlier value for `prior` to read."""
    if link.use.with_prior is None or link.handler.event in (SETUP, INIT):
        return False
    holds_agents = checked.types[link.target].ty.kind is Kind.ENTITY
    return holds_agents or any(each.event in (SETUP, INIT) for each in link.target.handlers)


def _with_prior(link: Link) -> str | None:
    if link.use.with_prior is None or link.handler.event in (SETUP, INIT):
        return None
    _, end, text = link.use.with_prior
    return text + link.reader.placed.text[end : link.use.end]


def _constant_of_agents(checked: Checked, link: Link) -> tuple[Term, Term] | None:
    """For a read such as `others.height`, the name of the constant and what it stands for."""
    record, use = checked.records[link.reader], link.use
    name = link.reader.placed.text[use.start : use.end].partition(".")[0]
    term = Term(link.reader, record, nodes.Name(use.start, use.start + len(name), name))
    definition = term.definition()
    return (term, definition) if definition and definition.ty.kind is Kind.ENTITY else None


def _fix(checked: Checked, link: Link) -> Fix | None:
    if (held := _constant_of_agents(checked, link)) and held[1].text.startswith("prior."):
        name, definition = held
        title = f"Read `{definition.text}.{link.use.attribute}`"
        return Fix(title, (name.replaced(definition.operand),), Safety.UNSAFE)
    written = _with_prior(link)
    if written is None or link.use.with_prior is None:
        return None
    start, end, text = link.use.with_prior
    edit = Edit(link.reader.span(start, end), text)
    safety = Safety.UNSAFE if _can_wait(checked, link) else Safety.MANUAL
    return Fix(f"Read `{written}` in `{link.reader.name}`", (edit,), safety)


def _advice(checked: Checked, link: Link) -> str:
    if link.handler.event in (SETUP, INIT):
        return "give one of them a starting value that does not depend on the others"
    if held := _constant_of_agents(checked, link):
        name, definition = held
        agents = definition.text if definition.text.startswith("prior.") else "prior.here.Trees"
        return (
            f"the constant `{name.text}` holds agents, whose attributes are read as they are now; "
            f"for earlier values, put `prior` in the read itself: `{agents}.{link.use.attribute}`"
        )
    written = _with_prior(link)
    advice = (
        f"break the loop by reading the value from before this event, with `{written or 'prior'}`"
    )
    if written and not _can_wait(checked, link):
        advice += f", and give `{link.target.name}` an `init`"
    return advice
