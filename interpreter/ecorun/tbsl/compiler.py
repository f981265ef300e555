"""Compiles a TBSL program. Where the checker proved what a value is, the run does not check."""

import ast

from ecolang.braces.steps import Step, all_steps
from ecolang.core.conditions import COMPARISONS
from ecolang.tbsl import program
from ecolang.tbsl.program import Kind, Program, Use, Variable
from ecorun.compiled.emitter import RUN_LENGTH, Code, Emitter
from ecorun.compiled.forms import placed

_ADVANCE = """
def advance(count):
    global turn, in_turn
    if in_turn: refuse_turn()
    in_turn = True
    for left in range(count - 1, -1, -1):
        if alarm: attend()
        turn += 1.0
        for rule in rules: rule()
        RECORD
    in_turn = False
turn, in_turn, rules = 0.0, False, ()
"""


class Compiler(Emitter):
    def __init__(
        self, checked: Program, *, records: bool, notes_ranges: bool, debugs: bool = False
    ) -> None:
        super().__init__(debugs)
        self.program = checked
        self.notes_ranges = notes_ranges
        self.attribute_names: dict[str, str] = {}
        """What the program calls each made-up name."""
        self.module += self.code(_ADVANCE, RECORD=self.code("record(turn, left == 0)" * records))
        for function in checked.functions:
            with self.at(function.span):
                parameters = [self.name(parameter) for parameter in function.parameters]
                body = self._globals([]) + self.poll() + self.block(function.body)
                self.module.append(
                    self.function(self.name(function), f"`{function.name}`", parameters, body)
                )
        made = (step.variable for step in checked.body if isinstance(step, program.Create))
        shared = self._globals([self.name(origin) for origin in made if origin.top_level])
        self.module.append(self.function("start", "", [], shared + self.block(checked.body)))

    def _globals(self, names: list[str]) -> Code:
        return self.code("global rules, NAMES", NAMES=names)

    def is_visible(self, step: Step) -> bool:
        return not isinstance(step, program.Leave)

    def own_statement(self, step: Step) -> Code:
        match step:
            case program.Write():
                return self._write(step, self._object(step.owner))
            case program.Create():
                return self._create(step)
            case program.Leave():
                return [
                    line for it in step.variables for line in self.code("del V", V=self.name(it))
                ]
            case program.ChangeList():
                things = self._checked(step.list, "as_list", is_list=True)
                member = self._object(step.member)
                return self.code("ACT(L, O)", ACT=step.method.lower(), L=things, O=member)
            case program.Print(value=Use() as use):
                return self.code("show(X)", X=self._use(use))
            case program.Print():
                return self.code("write(text(X) + '\\n')", X=self._value(step.value))
            case program.Invoke():
                arguments = [self._use(argument) for argument in step.arguments]
                return self.code("F(ARGUMENTS)", F=self.name(step.function), ARGUMENTS=arguments)
            case program.Relation():
                return self._relation(step)
        assert isinstance(step, program.Advance)
        with self.in_loop(step.span):
            if isinstance(step.count, program.Constant):
                return self.code("advance(N)", N=self.constant(int(step.count.value)))
            return self.code("advance(turns(N))", N=self._value(step.count))

    def _use(self, use: Use) -> ast.expr:
        message = f"`{use.variable.name}` is not made yet: the line that makes it has not run"
        with self.at(use.span, {NameError: message}):
            return self.variable(self.name(use.variable))

    def _may_be(self, variable: Variable, *, is_list: bool) -> bool:
        return any(origin.is_list == is_list for origin in self.program.origins(variable))

    def _checked(self, use: Use, check: str, *, is_list: bool) -> ast.expr:
        if not self._may_be(use.variable, is_list=not is_list):
            return self._use(use)
        with self.at(use.span):
            return self.value("CHECK(X)", CHECK=check, X=self._use(use))

    def _object(self, use: Use) -> ast.expr:
        return self._checked(use, "as_object", is_list=False)

    def _key(self, name: str) -> str:
        key = self.name(("attribute", name))
        self.attribute_names[key] = name
        return key

    def _write(self, write: program.Write, owner: ast.expr) -> Code:
        value = self._value(write.value)
        if self.notes_ranges and (symbol := self.program.symbol_of(write)):
            value = self.value("note(SYMBOL, X)", SYMBOL=self.constant(symbol), X=value)
        return self.code("O.KEY = X", O=owner, KEY=self._key(write.name), X=value)

    def _create(self, step: program.Create) -> Code:
        origin = self.name(step.variable)
        if step.variable.is_list:
            return self.code("V = Things()", V=origin)
        code = self.code(
            "V = Thing(); V.name = NAME", V=origin, NAME=self.constant(step.variable.name)
        )
        return code + [
            it for write in step.attributes for it in self._write(write, self.variable(origin))
        ]

    def _relation(self, step: program.Relation) -> Code:
        """A function of no arguments, which holds what it needs as their default values."""
        inside = list(all_steps(step.body))
        own: set[Variable] = {it.variable for it in inside if isinstance(it, program.Create)}
        own.update(*(it.members for it in (step, *inside) if isinstance(it, program.Relation)))
        borrowed = {
            it.variable: it for it in inside if isinstance(it, Use) and it.variable not in own
        }
        held = {
            self.name(variable): use for variable, use in borrowed.items() if not variable.top_level
        }
        lists: dict[str, str] = {}
        for subject, member in zip(step.subjects, step.members, strict=True):
            name = self.name(member)
            if self._may_be(subject.variable, is_list=True):
                lists[name] = self.name(("subject", member))
            held[lists.get(name, name)] = subject
        body = self.block(step.body)
        if lists:
            body = self._for_each(lists, self.poll() + body)
        name, title = self.name(step), f"the relation `{step.name}`"
        function = self.function(name, title, held, self._globals([]) + body)
        assert isinstance(function, ast.FunctionDef)
        function.args.defaults = [self._use(use) for use in held.values()]
        return [function, *self.code("rules = with_rule(rules, F)", F=name)]

    def _for_each(self, lists: dict[str, str], body: Code) -> Code:
        """`lists` gives, for the name of each member, that of its list."""
        sources = [self.value("members(L)", L=name) for name in lists.values()]
        if len(lists) == 1:
            return self.code(
                "for M in SOURCE: BODY", M=next(iter(lists)), SOURCE=sources[0], BODY=body
            )
        targets = [placed(ast.Name(name, ast.Store()), self.line) for name in lists]
        return self.code(
            "for (M,) in product(SOURCES): BODY", M=targets, SOURCES=sources, BODY=body
        )

    def _may_be_text(self, step: Step) -> bool:
        return Kind.TEXT in self.program.kinds(step)

    def condition(self, step: Step) -> ast.expr:
        """Python's truth of this code is the program's."""
        if isinstance(step, program.Logic):
            return self.logic(step.operator == "&", [self.condition(it) for it in step.operands])
        if isinstance(step, program.Fold) and step.operations[0].operator in COMPARISONS:
            return self._fold(step)
        return self._number(step)

    def _number(self, step: Step) -> ast.expr:
        if not self._may_be_text(step):
            return self._value(step)
        with self.at(step.span):
            return self.value("number(X)", X=self._value(step))

    def _value(self, step: Step) -> ast.expr:
        match step:
            case program.Constant():
                return self.constant(step.value)
            case program.Read():
                message = (
                    f"`{step.owner.variable.name}` has no attribute `{step.name}` at this point"
                )
                with self.at(step.span, {AttributeError: message}):
                    return self.value("O.KEY", O=self._object(step.owner), KEY=self._key(step.name))
            case program.Turn():
                return self.variable("turn")
            case program.Negate():
                return self.value("-X", X=self._number(step.operand))
            case program.Fold() if step.operations[0].operator not in COMPARISONS:
                return self._fold(step)
        return self._one_or_zero(self.condition(step))

    def _one_or_zero(self, test: ast.expr) -> ast.expr:
        return self.value("1.0 if TEST else 0.0", TEST=test)

    def _fold(self, fold: program.Fold) -> ast.expr:
        """A last comparison is left as Python's own true or false."""
        before: list[ast.expr] = []
        left, left_kinds = self._value(fold.first), self.program.kinds(fold.first)
        for index, step in enumerate(fold.operations, 1):
            sign, right_kinds = step.operator, self.program.kinds(step.operand)
            if index > 1 and sign in COMPARISONS:
                left = self._one_or_zero(left)
            if index % RUN_LENGTH == 0:
                left = self.kept(left, before)
            form = _form(sign, left_kinds | right_kinds)
            misuse = (
                "cannot compare text with a number"
                if sign in COMPARISONS
                else f"`{sign}` needs numbers, but is given text"
            )
            with self.at(step.span, {TypeError: misuse}):
                left = self.value(form, A=left, B=self._value(step.operand))
            left_kinds = left_kinds & right_kinds if sign == "+" else frozenset((Kind.NUMBER,))
        return self.in_turn(before, left)


def _form(sign: str, kinds: frozenset[Kind]) -> str:
    """Python refuses text in the other operators by itself."""
    if sign == "+" and Kind.TEXT in kinds:
        return "add(A, B)"
    if sign in ("==", "!=") and len(kinds) > 1:
        return "equal(A, B)" if sign == "==" else "not equal(A, B)"
    return f"A {sign} B"
