"""Compiles an EcoMod program: its functions, its state machines, and the making of objects."""

import ast

from ecolang.braces.steps import Loop, Step
from ecolang.ecomod import program
from ecolang.ecomod.program import (
    DEFAULTS,
    GREATEST_INT,
    LEAST_INT,
    Basic,
    Expression,
    Function,
    Machine,
    ObjectType,
    Program,
    Quality,
    State,
    Transition,
    is_object,
)
from ecorun.compiled.emitter import Code, Emitter
from ecorun.ecomod.counting import Counting, counting
from ecorun.ecomod.expressions import THIS, Expressions


class Compiler(Emitter):
    def __init__(
        self,
        checked: Program,
        *,
        traces: bool,
        notes_ranges: bool,
        records: bool = False,
        debugs: bool = False,
    ) -> None:
        super().__init__(debugs)
        self.program = checked
        self.traces = traces
        self.records = records
        self.expressions = Expressions(self, checked, notes_ranges)
        self.changes: list[tuple[Machine, State, Transition]] = []
        """Every transition. The code tells the trace which it took by an index into this."""
        for function in checked.functions:
            self._function(function)
        for type in checked.types:
            self._type(type)
        self._start()

    def slot(self, name: str) -> str:
        return self.name(("member", name))

    def late_type(self, quality: Quality) -> ObjectType | None:
        """The type of the fresh object that a quality starts as, if it does."""
        if not is_object(quality.type) or not isinstance(quality.initial, program.Fresh | None):
            return None
        return quality.type if isinstance(quality.type, ObjectType) else self.program.types[0]

    def condition(self, step: Step) -> ast.expr:
        assert isinstance(step, Expression)
        return self.expressions.value(step)

    def own_statement(self, step: Step) -> Code:
        if isinstance(step, program.Return):
            value = self.expressions.value(step.value) if step.value else self.constant(None)
            return self.code("return X", X=value)
        assert isinstance(step, Expression)
        return self.expressions.statement(step)

    def loop(self, loop: Loop, before: Step | None) -> Code:
        plan = None if self.debugs else counting(loop, before)
        return self._counted(plan) if plan else super().loop(loop, before)

    def _counted(self, plan: Counting) -> Code:
        limit, bounds = self.expressions.operand(plan.limit), self.expressions.bounds
        # Up to and including the greatest int there is no end: the counter wraps round.
        wraps = plan.inclusive and limit.high == GREATEST_INT
        least = LEAST_INT if wraps else plan.least
        bounds[plan.counter] = (least, max(least, limit.high - (not plan.inclusive)))
        body = self.poll() + self.block(plan.body)
        del bounds[plan.counter]
        end = "END + 1" if plan.inclusive else "END"
        values = "up_to(I, END)" if wraps else f"range(I, {end})"
        form = f"for I in {values}: BODY\nif I < {end}: I = {end}"
        return self.code(form, I=self.name(plan.counter), END=limit.code, BODY=body)

    def _function(self, function: Function) -> None:
        parameters = [THIS] * bool(function.owner) + [self.name(it) for it in function.parameters]
        with self.at(function.span):
            body = self.poll() + self.block(function.body)
            if function.type is not Basic.VOID:
                with self.at(function.end):
                    body += self.code("no_return(NAME)", NAME=self.constant(function.name))
            self._define(function, f"`{function.name}`", parameters, body)

    def _define(self, key: object, title: str, parameters: list[str], body: Code) -> None:
        self.module.append(self.function(self.name(key), title, parameters, body))

    def _type(self, type: ObjectType) -> None:
        for function in type.functions.values():
            self._function(function)
        for machine in type.machines:
            self._machine(machine)
        updates = [self.name(("update", machine)) for machine in type.machines]
        if len(updates) == 1:
            self.module += self.code("ALL = ONE", ALL=self.name(("update", type)), ONE=updates[0])
        else:
            body = [line for update in updates for line in self.code("F(this)", F=update)]
            self._define(("update", type), "`updateFSM`", [THIS], body)
        self._maker(type)

    def _maker(self, type: ObjectType) -> None:
        """Every member has a value before any code runs, since that code may read a later one."""
        body = self.code("this = CLASS()", CLASS=self.name(type))
        body += self.code("this.number = new_number()") if self.traces else []
        for machine in type.machines:
            body += self._set(machine, self.constant(next(iter(machine.states))))
        later: Code = []
        for quality in (it for it in type.qualities if not self.late_type(it)):
            initial = quality.initial
            if initial is None or isinstance(initial, program.Constant):
                first = self.constant(initial.value if initial else DEFAULTS[quality.type])
                body += self._set(quality, self.expressions.noted(quality, first))
                continue
            if quality.type in DEFAULTS:
                body += self._set(quality, self.constant(DEFAULTS[quality.type]))
            with self.at(initial.span):
                later += self._set(
                    quality, self.expressions.noted(quality, self.expressions.value(initial))
                )
        body += later + self.code("return this")
        self._define(("make", type), f"the making of a `{type}`", [], body)

    def _set(self, member: Quality | Machine, value: ast.expr) -> Code:
        return self.code("this.SLOT = X", SLOT=self.slot(member.name), X=value)

    def _machine(self, machine: Machine) -> None:
        arms = []
        for state in machine.states.values():
            for hook in filter(None, (state.on_entry, state.on_exit)):
                self._function(hook)
            ways = [
                (self.test(it.condition), self._change(machine, state, it))
                for it in state.transitions
            ]
            if ways:
                is_here = self.value("state == NAME", NAME=self.constant(state.name))
                arms.append((is_here, self.branches(ways, [])))
        body = self.code("state = this.SLOT", SLOT=self.slot(machine.name)) + self.branches(
            arms, []
        )
        if self.records:
            body += self.code("updated(this, NAME)", NAME=self.constant(machine.name))
        self._define(("update", machine), f"the state machine `{machine.name}`", [THIS], body)

    def _change(self, machine: Machine, state: State, transition: Transition) -> Code:
        def run(hook: Function | None) -> Code:
            return self.code("F(this)", F=self.name(hook)) if hook else []

        with self.at(transition.span):
            code = run(state.on_exit) + self._set(machine, self.constant(transition.target.name))
            if self.traces:
                code += self.code("trace(this, INDEX)", INDEX=self.constant(len(self.changes)))
                self.changes.append((machine, state, transition))
            return code + run(transition.target.on_entry)

    def _start(self) -> None:
        body: Code = []
        for type in self.program.types:
            body += self.code("add(MAKE())", MAKE=self.name(("make", type)))
        body += self.code("MAIN()", MAIN=self.name(self.program.main))
        self.module.append(self.function("start", "", [], body))
