"""Compiles EcoMod expressions."""

import ast
from collections.abc import Callable, Mapping, Sequence

from ecolang.braces.findings import listed
from ecolang.ecomod import program
from ecolang.ecomod.program import (
    Basic,
    Expression,
    Machine,
    ObjectType,
    Operator,
    Program,
    Type,
    Variable,
)
from ecorun.compiled.emitter import RUN_LENGTH, Code, Emitter
from ecorun.ecomod.arithmetic import Arithmetic, Operand

THIS = "this"


class Expressions:
    def __init__(self, emitter: Emitter, checked: Program, notes_ranges: bool) -> None:
        self.emit = emitter
        self.program = checked
        self.notes_ranges = notes_ranges
        self.arithmetic = Arithmetic(emitter)
        self.bounds: dict[Variable, tuple[int, int]] = {}
        """Of the counters of the loops around."""
        self.types: dict[str, Type] = {}
        """Those that the run checks values against, by the names that the code gives them."""
        self._current: list[ast.expr] = []

    def value(self, step: Expression) -> ast.expr:
        return self.arithmetic.wrapped(self.operand(step)).code

    def operand(self, step: Expression) -> Operand:
        match step:
            case program.Constant(type=Basic.INT, value=int(number)):
                return Operand(self.emit.constant(number), step.type, number, number)
            case program.Local():
                name = self.emit.variable(self.emit.name(step.variable))
                return Operand(name, step.type, *self.bounds.get(step.variable, ()))
            case program.Fold():
                return self._fold(step)
            case program.Negate():
                with self.emit.at(step.span):
                    return self.arithmetic.negated(self.operand(step.operand))
        with self.emit.at(step.span):
            code = self._code(step)
            if isinstance(step, program.Invoke) and step.type is Basic.ANY:
                code = self.emit.value("given(X)", X=code)
        return Operand(code, step.type)

    def _code(self, step: Expression) -> ast.expr:
        emit = self.emit
        match step:
            case program.Constant():
                return emit.constant(step.value)
            case program.This():
                return emit.variable(THIS)
            case program.Current():
                return self._current[-1]
            case program.Field():
                return self._field(step, self.value(step.owner))
            case program.Element():
                form = "members[T] if 0 <= (T := I) < len(members) else element(T)"
                return emit.value(form, T=emit.temporary(), I=self.value(step.index))
            case program.Fresh():
                return emit.value("MAKE()", MAKE=emit.name(("make", step.type)))
            case program.Convert():
                return self.converted(self.value(step.operand), step.operand.type, step.type)
            case program.Test():
                form = "truth(X)" if step.operand.type is Basic.ANY else "X != 0"
                return emit.value(form, X=self.value(step.operand))
            case program.Not():
                return emit.value("not X", X=self.value(step.operand))
            case program.Logic():
                return emit.logic(step.operator == "&&", [self.value(it) for it in step.operands])
        return self._action(step)

    def _action(self, step: Expression) -> ast.expr:
        match step:
            case program.Assign():
                return self._assignment(step)
            case program.Invoke():
                return self._invoke(step)
            case program.UpdateMachines():
                return self._update(step)
        assert isinstance(step, program.BuiltIn)
        emit = self.emit
        if step.operator is Operator.PRINT:
            texts = [self.arithmetic.text(self.operand(argument)) for argument in step.arguments]
            return emit.value(
                "write(TEXTS)" if len(texts) == 1 else "write_all(TEXTS)", TEXTS=texts
            )
        if step.operator is Operator.SIZE:
            return emit.value("len(members)")
        arguments = [self.converted(self.value(it), it.type, Basic.OBJECT) for it in step.arguments]
        return emit.value("ACT(ARGUMENTS)", ACT=step.operator.value, ARGUMENTS=arguments)

    def statement(self, step: Expression) -> Code:
        """An expression whose value is not wanted."""
        emit = self.emit
        if isinstance(step, program.Assign) and isinstance(step.target, program.Local):
            value = self._assigned(step, self.value(step.target))
            return self.arithmetic.assigned(emit.name(step.target.variable), value)
        if isinstance(step, program.Assign) and isinstance(step.target, program.Field):
            before: list[ast.expr] = []
            owner = self._steady(step.target.owner, before)
            stored = self._stored(step, step.target, owner, self._field(step.target, owner))
            with emit.at(step.target.span, self._absence(step.target)):
                store = emit.code("O.SLOT = X", O=owner, SLOT=self._slot(step.target), X=stored)
            return [line for it in before for line in emit.code("X", X=it)] + store
        return emit.code(
            "X", X=self._invoke(step) if isinstance(step, program.Invoke) else self.value(step)
        )

    def converted(self, code: ast.expr, given: Type, wanted: Type) -> ast.expr:
        if given is wanted or (wanted is Basic.OBJECT and isinstance(given, ObjectType)):
            return code
        if given is Basic.INT:
            return self.emit.value("X + 0.0", X=code)
        name = self.emit.name(("type", wanted))
        self.types[name] = wanted
        return self.emit.value("convert(X, TYPE)", X=code, TYPE=name)

    def noted(self, member: Variable, code: ast.expr) -> ast.expr:
        """The value, taken into the member's range on its way if ranges are wanted."""
        if not self.notes_ranges:
            return code
        symbol = self.emit.constant(self.program.symbol_of(member.symbol))
        return self.emit.value("note(SYMBOL, X)", SYMBOL=symbol, X=code)

    def _fold(self, fold: program.Fold) -> Operand:
        before: list[ast.expr] = []
        left = self.operand(fold.first)
        for index, step in enumerate(fold.operations, 1):
            if index % RUN_LENGTH == 0:
                left = left._replace(code=self.emit.kept(left.code, before))
            with self.emit.at(step.span):
                left = self.arithmetic.apply(left, step, self.operand(step.operand))
        return left._replace(code=self.emit.in_turn(before, left.code))

    def _slot(self, field: program.Field) -> str:
        return self.emit.name(("member", field.members[0].name))

    def _absence(self, field: program.Field) -> Mapping[type[Exception], str]:
        if isinstance(field.owner.type, ObjectType):
            return {}
        name = field.members[0].name
        owners = listed(it.name for it in self.program.types if name in it.members)
        return {AttributeError: f"this object has no `{name}`, which belongs only to {owners}"}

    def _field(self, field: program.Field, owner: ast.expr) -> ast.expr:
        with self.emit.at(field.span, self._absence(field)):
            return self.emit.value("O.SLOT", O=owner, SLOT=self._slot(field))

    def _steady(self, step: Expression, before: list[ast.expr]) -> ast.expr:
        """Code that can be used twice, while the expression is worked out once."""
        code = self.value(step)
        return code if isinstance(code, ast.Name) else self.emit.kept(code, before)

    def _assigned(self, step: program.Assign, current: ast.expr) -> Operand:
        self._current.append(current)
        value = self.operand(step.value)
        self._current.pop()
        return value

    def _stored(
        self, step: program.Assign, field: program.Field, owner: ast.expr, current: ast.expr
    ) -> ast.expr:
        code = self.arithmetic.wrapped(self._assigned(step, current)).code
        if field.type is Basic.ANY or any(isinstance(it, Machine) for it in field.members):
            name = self.emit.constant(field.members[0].name)
            code = self.emit.value("fit_member(O, NAME, X)", O=owner, NAME=name, X=code)
        return self.noted(field.members[0], code)

    def _assignment(self, step: program.Assign) -> ast.expr:
        emit, target = self.emit, step.target
        before: list[ast.expr] = []
        if isinstance(target, program.Element):
            index = self.value(target.index)
            return emit.value("put_element(I, X)", I=index, X=self.value(step.value))
        if isinstance(target, program.Local):
            current = self.value(target)
            current = emit.kept(current, before) if step.gives_old else current
            value = self.arithmetic.wrapped(self._assigned(step, current)).code
            store = emit.value("(NAME := X)", NAME=emit.name(target.variable), X=value)
        else:
            owner = self._steady(target.owner, before)
            current = self._field(target, owner)
            current = emit.kept(current, before) if step.gives_old else current
            value, slot = (
                self._stored(step, target, owner, current),
                emit.constant(self._slot(target)),
            )
            with emit.at(target.span, self._absence(target)):
                store = emit.value("put(O, SLOT, X)", O=owner, SLOT=slot, X=value)
        return (
            emit.in_turn([*before, store], current)
            if step.gives_old
            else emit.in_turn(before, store)
        )

    def _invoke(self, step: program.Invoke) -> ast.expr:
        emit = self.emit
        if step.owner is None or isinstance(step.owner.type, ObjectType):
            given = [self.value(it) for it in (step.owner, *step.arguments) if it]
            return emit.value("F(ARGUMENTS)", F=emit.name(step.functions[0]), ARGUMENTS=given)
        before: list[ast.expr] = []
        owner = self._steady(step.owner, before)
        values = [(emit.kept(self.value(it), before), it.type) for it in step.arguments]
        functions = {function.owner: function for function in step.functions if function.owner}

        def call(type: ObjectType) -> ast.expr:
            pairs = zip(values, functions[type].parameters, strict=True)
            given = [self.converted(*value, parameter.type) for value, parameter in pairs]
            return emit.value(
                "F(O, ARGUMENTS)", F=emit.name(functions[type]), O=owner, ARGUMENTS=given
            )

        return emit.in_turn(
            before, self._by_type(owner, list(functions), call, step.functions[0].name)
        )

    def _update(self, step: program.UpdateMachines) -> ast.expr:
        emit = self.emit

        def call(type: ObjectType) -> ast.expr:
            function = emit.name(("update", type.members[step.name] if step.name else type))
            return emit.value("F(O)", F=function, O=owner)

        if isinstance(step.owner.type, ObjectType):
            owner = self.value(step.owner)
            return call(step.owner.type)
        before: list[ast.expr] = []
        owner = self._steady(step.owner, before)
        types = [
            it
            for it in self.program.types
            if not step.name or it.members.get(step.name) in step.machines
        ]
        return emit.in_turn(before, self._by_type(owner, types, call, step.name or "updateFSM"))

    def _by_type(
        self,
        owner: ast.expr,
        types: Sequence[ObjectType],
        call: Callable[[ObjectType], ast.expr],
        name: str,
    ) -> ast.expr:
        """The call that suits the owner's type."""
        emit = self.emit
        code = emit.value("lacks(O, NAME)", O=owner, NAME=emit.constant(name))
        for type in reversed(types):
            form = "CALL if type(O) is CLASS else OTHER"
            code = emit.value(form, CALL=call(type), O=owner, CLASS=emit.name(type), OTHER=code)
        return code
