"""The names on which seeded results hang.

A random stream is named after the handler that draws from it. Until the end of the step of its
birth, or of `init` for a founder, an agent has streams that are named after the handler that
created it as well. The newborn then join their species in the alphabetical order of those names.
"""

from collections.abc import Iterator, Mapping, Sequence

from ecolang.core.facts import Tie
from ecolang.core.source import Span
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import EntityDecl, HandlerDecl
from ecolang.josh.program.expressions import Expr, Read
from ecolang.josh.program.model import EXPORT, INIT, REMOVE, SETUP

Draws = Mapping[HandlerDecl, Sequence[Expr]]
"""The places in each handler that draw."""


def seed_ties(checked: Checked, draws: Draws) -> Iterator[Tie]:
    for entity in checked.model.entities.values():
        handlers = [handler for handler, _ in checked.records_of(entity)]
        for handler in filter(draws.get, (*handlers, *entity.extras.values())):
            # A read from a mixed collection has a stream for each species, by the alphabet.
            mixed = (each.of.type.species for each in draws[handler] if isinstance(each, Read))
            species = [key for keys in mixed for key in checked.model.entities if key in keys]
            effect = "draw the same random numbers from a seed"
            title = f"{entity.name}.{handler.attribute}"
            yield _tie(handler.head, title, effect, (handler.name, alphabetical(species)))
    for entity in checked.model.entities.values():
        if entity.key in checked.births:
            yield from _of_births(checked, entity, draws)


def alphabetical(names: Sequence[str]) -> tuple[int, ...]:
    """The positions of the names, in the order of the alphabet."""
    return tuple(sorted(range(len(names)), key=names.__getitem__))


def _of_births(checked: Checked, species: EntityDecl, draws: Draws) -> Iterator[Tie]:
    own = dict(checked.records_of(species))
    shows_order = any(
        draws[handler] or record.births or handler.attribute.startswith(EXPORT)
        for handler, record in own.items()
    )
    births, born_later = checked.births[species.key], checked.born_in_steps
    founds = {
        handler: handler.event in (SETUP, INIT) and attribute.entity.key not in born_later
        for attribute, handler, _ in births
    }
    for attribute, creator, birth in births:
        _, origin = birth.lineage
        early = (each for each in own if not founds[creator] or each.event in (SETUP, INIT, REMOVE))
        span = creator.span(birth.start, birth.end)
        if any(draws[each] and each.origin in (None, origin) for each in early):
            effect = f"give each new `{species.name}` the same random numbers from a seed"
            yield _tie(span, attribute.title, effect, creator.name)
        elif shows_order:
            together = [each.name for each in founds if founds[each] == founds[creator]]
            effect = f"give each new `{species.name}` the same `id`, and the same draws from a seed"
            yield _tie(span, attribute.title, effect, sorted(together).index(creator.name))


def _tie(span: Span, attribute: str, effect: str, value: object) -> Tie:
    return Tie(span, "seed", f"`{attribute}`", effect, value, keeps_meaning=True)
