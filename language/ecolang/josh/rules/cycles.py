"""`cycle`: a loop of `current` reads inside one event."""

from collections.abc import Iterator
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Diagnostic, Edit, Fix, Label, Safety, Severity
from ecolang.core.graphs import cycles, shortest_loop
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.inference.record import Birth, Use
from ecolang.josh.inference.values import Via
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.program.expressions import Time
from ecolang.josh.program.model import INIT, SETUP
from ecolang.josh.program.types import Kind
from ecolang.josh.rules.terms import Term
from ecolang.josh.syntax import nodes

_MOST_NAMED = 8


class Link(NamedTuple):
    """`source` cannot be worked out before `target`."""

    source: AttributeDecl
    handler: HandlerDecl
    target: AttributeDecl
    use: Use
    reader: HandlerDecl
    """Where the read is: in `handler` itself, or in the `init` of an agent that it creates."""
    birth: Birth | None = None

    @property
    def span(self) -> Span:
        return self.reader.span(self.use.start, self.use.end)


Loop = list[Link]
Variant = tuple[str | None, str | None]
"""A state and an origin: together they pick the handlers that one entity runs."""


def find(checked: Checked) -> list[Loop]:
    """One loop for each strongly connected component of attributes."""
    events = {each: {one.event for one in each.handlers} for each in checked.model.attributes()}
    by_event: dict[str, list[Link]] = {}
    for link in _links(checked):
        if link.handler.event in events[link.target] and not link.target.doubtful:
            by_event.setdefault(link.handler.event, []).append(link)
    loops: list[Loop] = []
    for links in by_event.values():
        edges: dict[AttributeDecl, list[AttributeDecl]] = {}
        for link in links:
            edges.setdefault(link.source, []).append(link.target)
        component_of = {
            each: index for index, component in enumerate(cycles(edges)) for each in component
        }
        inside: dict[int, list[Link]] = {}
        for link in links if component_of else ():
            if component_of.get(link.source, -1) == component_of.get(link.target):
                inside.setdefault(component_of[link.source], []).append(link)
        loops += (loop for each in inside.values() for loop in _real_loops(each))
    return loops


def _links(checked: Checked) -> Iterator[Link]:
    for attribute, handler, record in checked.handlers:
        for use in record.uses:
            if use.time is Time.CURRENT:
                target = checked.attribute(use.entity, use.attribute)
                yield Link(attribute, handler, target, use, handler)
        for birth in record.births if handler.event != SETUP else ():
            for reader, use in _read_at_birth(checked, birth):
                # A creator does not wait for the event that it is in itself.
                if reader.event != handler.event:
                    target = checked.attribute(use.entity, use.attribute)
                    yield Link(attribute, handler, target, use, reader, birth)


def _read_at_birth(checked: Checked, first: Birth) -> Iterator[tuple[HandlerDecl, Use]]:
    """What the `init` of a new agent reads of its cell, which its creator must wait for."""
    queue = [first.lineage]
    for species, origin in queue:
        for attribute in checked.model.entities[species].attributes.values():
            for handler in attribute.handlers:
                if handler.event in (SETUP, INIT) and _runs_for(attribute, handler, origin):
                    record = checked.records[handler]
                    born = [each.lineage for each in record.births]
                    queue += [each for each in dict.fromkeys(born) if each not in queue]
                    for use in record.uses:
                        if use.time is Time.CURRENT and use.via in (Via.HERE, Via.META):
                            yield handler, use


def _runs_for(attribute: AttributeDecl, handler: HandlerDecl, origin: str | None) -> bool:
    if handler.origin is not None or origin is None or handler.event != INIT:
        return handler.origin in (None, origin)
    return all(other.origin != origin for other in attribute.handlers)


def _real_loops(links: list[Link]) -> Iterator[Loop]:
    """Handlers of different states of one entity never run together, so tell them apart."""
    variants = _variants(links)
    edges: dict[tuple[AttributeDecl, Variant], dict[tuple[AttributeDecl, Variant], Link]] = {}
    for link in links:
        for variant in variants[link.source.entity.key]:
            state, origin = variant
            if link.handler.state in (None, state) and _runs_for(link.source, link.handler, origin):
                is_own = link.use.via is Via.SELF
                for other in [variant] if is_own else variants[link.target.entity.key]:
                    edges.setdefault((link.source, variant), {}).setdefault(
                        (link.target, other), link
                    )
    seen: set[AttributeDecl] = set()
    for component in cycles(edges):
        if not any(attribute in seen for attribute, _ in component):
            seen.update(attribute for attribute, _ in component)
            nodes = shortest_loop(component[0], edges)
            yield [edges[a][b] for a, b in zip(nodes, [*nodes[1:], nodes[0]], strict=True)]


def _variants(links: list[Link]) -> dict[str, list[Variant]]:
    states: dict[str, dict[str | None, None]] = {}
    origins: dict[str, dict[str | None, None]] = {}
    for link in links:
        key = link.source.entity.key
        states.setdefault(key, {})[link.handler.state] = None
        origins.setdefault(key, {None: None})[link.handler.origin] = None
    return {key: [(s, o) for s in states[key] for o in origins[key]] for key in states}


def report(checked: Checked, loop: Loop) -> Diagnostic:
    # Begin with the link that is easiest to break.
    best = min(
        loop, key=lambda link: (link.span.path != checked.root, not _can_wait(checked, link))
    )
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
    return Diagnostic(
        Severity.ERROR,
        Code.CYCLE,
        best.span,
        f"`{names[0]}` depends on itself, so it cannot be worked out: "
        + " → ".join([*names, names[0]]),
        own.message,
        tuple(label for label in related if label is not own),
        _advice(checked, best),
        tuple(fixes),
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
