"""Gives each attribute its one type and unit, then checks every handler against that."""

from enum import IntEnum
from typing import NamedTuple

from ecolang.core.diagnostics import Code, has_errors
from ecolang.josh.inference.handlers import check_handler, still_stands
from ecolang.josh.inference.queries import Queries
from ecolang.josh.inference.record import Record
from ecolang.josh.inference.values import NUMBER, TEXT, TRUTH, UNKNOWN, Known, Ty
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.program.model import ASSERTION, EXPORT, INIT, SETUP, STATE
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.units.algebra import PERCENT, PLAIN, is_plain

_MOST_ROUNDS = 8
_UNDECIDED = Known(UNKNOWN)


class Clarity(IntEnum):
    """How much a handler tells of its attribute's type."""

    NO_VALUE = 0
    BARE_NUMBER = 1
    BROKEN = 2  # It may have had a unit, so it is safer to go by than a bare number.
    KIND_ONLY = 3
    FULL = 4


class Verdict(NamedTuple):
    clarity: Clarity
    handler: HandlerDecl
    ty: Ty
    record: Record


class Inference:
    """Works through the attributes with a stack of its own, as chains of them may be long.

    An attribute that reads one whose type is not yet known waits for it. In a loop, which `prior`
    makes common, the reader goes by the other's `init`, and is looked at again afterwards.
    """

    def __init__(self, queries: Queries) -> None:
        self.types: dict[AttributeDecl, Known] = {}
        self.records: dict[HandlerDecl, Record] = {}
        self._queries = queries
        self._seeds: dict[AttributeDecl, Known] = {}
        self._assumed: dict[AttributeDecl, Known] = {}
        self._evidence: dict[AttributeDecl, list[Record]] = {}
        self._awaited: dict[AttributeDecl, None] = {}
        self._guessed: dict[AttributeDecl, None] = {}
        self._deciding: AttributeDecl | None = None
        self._sampled = queries.sampled
        queries.undecided = self._stand_in
        attributes = list(queries.model.attributes())
        for attribute in attributes:
            self._resolve(attribute)
        if self._guessed:
            self._revise()
        for attribute in attributes:
            ty = self.types[attribute].ty
            for handler in attribute.handlers:
                self.records[handler] = check_handler(queries, attribute.entity, handler, ty)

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
                self._assign_type(attribute, known)
            stack.pop()

    def _assign_type(self, attribute: AttributeDecl, known: Known) -> None:
        self.types[attribute] = self._queries.answers[_question(attribute)] = known

    def _revise(self) -> None:
        self._repeat_until_stable()
        vague = [each for each in self._guessed if self.types[each].ty.unit is None]
        if vague and not self._is_anything_hidden():
            # Nothing in these loops has a unit, so they hold plain numbers.
            for attribute in vague:
                self._assign_type(attribute, Known(NUMBER))
                self._evidence[attribute], self._assumed[attribute] = [], Known(NUMBER)
            self._repeat_until_stable()

    def _repeat_until_stable(self) -> None:
        for _ in range(_MOST_ROUNDS):
            before = self.types.copy()
            for attribute in before:
                evidence = self._evidence[attribute]
                if not evidence or not all(still_stands(each, self._queries) for each in evidence):
                    del self._queries.answers[_question(attribute)]
                    self._assign_type(attribute, self._decide(attribute))
            if self.types == before:
                return

    def _is_anything_hidden(self) -> bool:
        """Whether a unit may be unknown because of a mistake, or of a file that is not at hand."""
        model = self._queries.model
        records = (record for each in self._evidence.values() for record in each)
        return model.open or any(record.is_blind for record in records)

    def _decide(self, attribute: AttributeDecl) -> Known:
        self._deciding, self._evidence[attribute] = attribute, []
        name, handlers = attribute.name, attribute.handlers
        if name == STATE or name.startswith(ASSERTION):
            return Known(TEXT if name == STATE else TRUTH)
        self._seeds[attribute] = self._assumed.get(attribute, _UNDECIDED)
        seed = None
        if len(handlers) > 1:
            starters = [each for each in handlers if each.event in (SETUP, INIT)]
            seed = self._best(attribute, starters or [h for h in handlers if h.event != "step"])
            if self._awaited:
                return _UNDECIDED
            if seed and (seed.ty.unit is not None or attribute not in self._assumed):
                self._seeds[attribute] = Known(seed.ty)
            handlers = sorted(handlers, key=lambda handler: handler.event != "step")
        verdict = self._best(attribute, handlers)
        assert verdict is not None
        if _question(attribute) in verdict.record.asked:
            verdict = self._from_its_start(attribute, seed, verdict)
        # A reader would say that the unit comes from `init`, if that agrees.
        source = seed if seed and seed.ty == verdict.ty else verdict
        self._queries.deciders[attribute.entity.key, name] = source.handler
        ty = verdict.ty
        if ty.kind is Kind.ENTITY or attribute in self._sampled:
            ty = self._widened(attribute, ty)
        if ty.percent_layers or (ty.unit == PERCENT and verdict.record.is_zero):
            ty = self._with_its_layers(attribute, ty)
        if seed and seed.ty.is_percentage and ty.kind is Kind.NUMBER and ty.unit == PLAIN:
            ty = ty._replace(like_percent=True)
        only = verdict.handler
        is_constant = len(handlers) == 1 and only.event == SETUP and only.state is None
        return Known(ty, verdict.record.constant if is_constant else None)

    def _from_its_start(
        self, attribute: AttributeDecl, seed: Verdict | None, verdict: Verdict
    ) -> Verdict:
        """For a handler that builds on its own attribute.

        Where `prior.mass * 2 m` follows `1 kg`, the fault is in the later handler.
        """
        start, unit = seed.ty.unit if seed else None, verdict.ty.unit
        if unit is None:
            self._guessed[attribute] = None
        if seed and verdict.ty.kind is Kind.UNKNOWN and _has_clash(verdict.record):
            return seed  # With no type for the attribute, the clash would not be found again.
        if seed is None or start is None or unit is None or start == unit or is_plain(start):
            return verdict
        return seed if self._queries.route(start, unit, None) is None else verdict

    def _best(self, attribute: AttributeDecl, handlers: list[HandlerDecl]) -> Verdict | None:
        """The first handler that can tell the type, or else the one that tells the most."""
        best: Verdict | None = None
        for handler in handlers:
            record = self._check(attribute, handler)
            ty = self._as_stored(attribute, record.ty)
            verdict = Verdict(_clarity(handler, record), handler, ty, record)
            lacks_only_unit = best and best.clarity is Clarity.KIND_ONLY
            if best is None or (
                verdict.clarity > best.clarity and (not lacks_only_unit or ty.kind is best.ty.kind)
            ):
                best = verdict
            if best.clarity is Clarity.FULL or self._awaited:
                break
        return best

    def _check(self, attribute: AttributeDecl, handler: HandlerDecl) -> Record:
        record = check_handler(self._queries, attribute.entity, handler, None)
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

    def _with_its_layers(self, attribute: AttributeDecl, ty: Ty) -> Ty:
        """An attribute holds a layer's value if every handler gives either that or zero."""
        self._seeds[attribute] = Known(ty)
        records = [self._check(attribute, handler) for handler in attribute.handlers]
        given = [record.ty.percent_layers for record in records if not record.is_zero]
        layers = frozenset().union(*given) if all(given) else frozenset()
        return ty._replace(percent_layers=layers)


def _clarity(handler: HandlerDecl, record: Record) -> Clarity:
    if not record.statements and not handler.broken:
        return Clarity.NO_VALUE
    if record.bare:
        return Clarity.BARE_NUMBER
    if record.ty.kind is Kind.UNKNOWN:
        return Clarity.BROKEN
    return Clarity.KIND_ONLY if record.ty.unit is None else Clarity.FULL


def _has_clash(record: Record) -> bool:
    return has_errors(each for each in record.diagnostics if each.code is Code.TYPE_MISMATCH)


def _question(attribute: AttributeDecl) -> tuple[object, str, str]:
    return Queries.attribute, attribute.entity.key, attribute.name
