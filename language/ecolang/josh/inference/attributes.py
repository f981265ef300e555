"""Gives each attribute its one type and unit, then checks every handler against that."""

from ecolang.josh.inference.handlers import ASSERTION, check_handler, still_stands
from ecolang.josh.inference.record import Record
from ecolang.josh.inference.values import NUMBER, TEXT, TRUTH, UNKNOWN, Known, Ty
from ecolang.josh.inference.world import World
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.program.model import INIT, SETUP, STATE, EntityKind
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.units.algebra import is_plain

EXPORT = "export."
_MOST_ROUNDS = 8
_UNDECIDED = Known(UNKNOWN)


class Inference:
    """Works through the attributes with a stack of its own, as chains of them may be long.

    An attribute that reads one not yet settled waits for it. In a loop, which `prior` makes
    common, the reader goes by the other's `init`, and is looked at again afterwards.
    """

    def __init__(self, world: World) -> None:
        self.types: dict[AttributeDecl, Known] = {}
        self.records: dict[HandlerDecl, Record] = {}
        self._world = world
        self._seeds: dict[AttributeDecl, Known] = {}
        self._evidence: dict[AttributeDecl, list[Record]] = {}
        self._awaited: dict[AttributeDecl, None] = {}
        self._guessed: dict[AttributeDecl, None] = {}
        self._deciding: AttributeDecl | None = None
        self._sampled = _sampled(world)
        world.undecided = self._stand_in
        attributes = list(world.model.attributes())
        for attribute in attributes:
            self._resolve(attribute)
        if self._guessed:
            self._revise()
        for attribute in attributes:
            ty = self.types[attribute].ty
            for handler in attribute.handlers:
                self.records[handler] = check_handler(world, attribute.entity, handler, ty)

    def _stand_in(self, attribute: AttributeDecl) -> Known:
        if attribute not in self._seeds:
            self._awaited[attribute] = None
            return _UNDECIDED
        if attribute is not self._deciding:
            self._guessed[attribute] = None
        return self._seeds[attribute]

    def _resolve(self, first: AttributeDecl) -> None:
        stack = [first]
        while stack:
            attribute = stack[-1]
            if attribute not in self.types:
                known = self._decide(attribute)
                if self._awaited:
                    stack.extend(reversed(self._awaited))
                    self._awaited = {}
                    continue
                self._settle(attribute, known)
            stack.pop()

    def _settle(self, attribute: AttributeDecl, known: Known) -> None:
        self.types[attribute] = self._world.answers[_question(attribute)] = known

    def _revise(self) -> None:
        for round_ in range(_MOST_ROUNDS):
            changed = False
            if round_ == 1:  # Where nothing in a loop has a unit, it holds plain numbers.
                for attribute in self._guessed:
                    if self.types[attribute].ty.unit is None:
                        self._settle(attribute, Known(NUMBER))
                        self._evidence[attribute], changed = [], True
            for attribute, before in list(self.types.items()):
                evidence = self._evidence[attribute]
                if not evidence or not all(still_stands(each, self._world) for each in evidence):
                    del self._world.answers[_question(attribute)]
                    self._settle(attribute, self._decide(attribute))
                    changed |= self.types[attribute] != before
            if round_ and not changed:
                return

    def _decide(self, attribute: AttributeDecl) -> Known:
        self._deciding, self._evidence[attribute] = attribute, []
        name, handlers = attribute.name, attribute.handlers
        if name == STATE or name.startswith(ASSERTION):
            return Known(TEXT if name == STATE else TRUTH)
        self._seeds[attribute] = _UNDECIDED
        starters = [each for each in handlers if each.event in (SETUP, INIT)]
        starters = starters or [each for each in handlers if each.event != "step"]
        if starters and len(handlers) > 1:
            self._seeds[attribute] = Known(self._best(attribute, starters)[1])
            if self._awaited:
                return _UNDECIDED
        in_turn = sorted(handlers, key=lambda handler: handler.event != "step")
        decider, ty, record = self._best(attribute, in_turn)
        if ty.unit is None and not self._awaited and self._seeds[attribute].ty.unit is None:
            self._seeds[attribute] = Known(NUMBER)
            if (plain := self._best(attribute, in_turn))[1].unit is not None:
                decider, ty, record = plain
            self._seeds[attribute] = Known(ty)
        elif not self._can_start_from(seed := self._seeds[attribute].ty, ty, record, attribute):
            decider, ty = starters[0], seed
        self._world.deciders[attribute.entity.key, name] = self._source(attribute, decider, ty)
        if ty.kind is Kind.ENTITY or attribute in self._sampled:
            ty = self._widened(attribute, ty)
        is_constant = len(handlers) == 1 and decider.event == SETUP and decider.state is None
        return Known(ty, record.constant if is_constant else None)

    def _can_start_from(self, seed: Ty, ty: Ty, record: Record, attribute: AttributeDecl) -> bool:
        """If not, as when `prior.mass * 2 m` follows `1 kg`, the fault is in the later handler."""
        if ty.unit is None or seed.unit is None or seed.unit == ty.unit or is_plain(seed.unit):
            return True
        builds_on_itself = _question(attribute) in record.asked
        return not builds_on_itself or self._world.route(seed.unit, ty.unit, None) is not None

    def _best(
        self, attribute: AttributeDecl, handlers: list[HandlerDecl]
    ) -> tuple[HandlerDecl, Ty, Record]:
        """The first handler that can tell the type, or else the one that tells the most."""
        ranked = []
        for handler in handlers:
            record = self._check(attribute, handler)
            ty = self._as_stored(attribute, record.ty)
            silent = not record.statements and not handler.broken
            rank = (
                4
                if silent
                else 3
                if record.bare
                else 2
                if ty.kind is Kind.UNKNOWN
                else ty.unit is None
            )
            ranked.append((rank, handler, ty, record))
            if rank == 0 or self._awaited:
                break
        return min(ranked, key=lambda each: each[0])[1:]

    def _check(self, attribute: AttributeDecl, handler: HandlerDecl) -> Record:
        record = check_handler(self._world, attribute.entity, handler, None)
        self._evidence[attribute].append(record)
        return record

    def _as_stored(self, attribute: AttributeDecl, ty: Ty) -> Ty:
        if ty.kind is Kind.ENTITY:
            return ty.shaped(Shape.MANY)
        is_drawn = ty.shape is Shape.VIRTUAL and attribute not in self._sampled
        return ty.shaped(Shape.ONE) if is_drawn or attribute.name.startswith(EXPORT) else ty

    def _widened(self, attribute: AttributeDecl, ty: Ty) -> Ty:
        """Takes in the species, or the distribution, that any other handler gives."""
        self._seeds[attribute] = Known(ty)
        for handler in attribute.handlers:
            other = self._check(attribute, handler).ty
            if other.kind is ty.kind is Kind.ENTITY:
                afar = ty.seen_afar and other.seen_afar
                ty = ty._replace(species=ty.species | other.species, seen_afar=afar)
            elif other.kind is ty.kind and ty.shape is Shape.ONE:
                ty = ty.shaped(self._as_stored(attribute, other).shape)
        return ty

    def _source(self, attribute: AttributeDecl, decider: HandlerDecl, ty: Ty) -> HandlerDecl:
        """Where a reader would say that the unit comes from: `init`, if that agrees."""
        first = attribute.handlers[0]
        agrees = first.event == INIT and self._seeds[attribute].ty.unit == ty.unit
        return first if agrees and self._seeds[attribute].ty.kind is ty.kind else decider


def _question(attribute: AttributeDecl) -> tuple[object, str, str]:
    return World.attribute, attribute.entity.key, attribute.name


def _sampled(world: World) -> set[AttributeDecl]:
    """The attributes that are themselves passed to `sample` or to a reduction."""
    found = set()
    homes = {"here": EntityKind.PATCH, "meta": EntityKind.SIMULATION}
    for attribute, _, summary in world.summaries:
        for path in summary.sampled:
            words = [word for word in path if word not in ("current", "prior")]
            owners = [attribute.entity]
            if words and words[0] in homes:
                owners = world.model.of_kind(homes[words.pop(0)])
            found.update(filter(None, (each.attributes.get(".".join(words)) for each in owners)))
    return found
