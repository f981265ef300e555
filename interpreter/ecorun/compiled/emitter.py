"""What compiling has in common: places, names, and the statements that the languages share."""

import ast
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ecolang.braces.steps import Conditional, Loop, Step
from ecolang.core.source import Span
from ecorun.compiled.forms import Part, filled, placed

Code = list[ast.stmt]

RUN_LENGTH = 12
"""Python recurses through a long sum or `elif` chain, so ours are cut or flattened beyond this."""


class Place(NamedTuple):
    """What a line number of the compiled code stands for."""

    span: Span
    loops: tuple[Span, ...]
    """The heads of the loops around it, the outermost first."""
    faults: Mapping[type[Exception], str]
    """What to say if Python raises one of these here."""


class Emitter(ABC):
    def __init__(self, debugs: bool) -> None:
        self.debugs = debugs
        self.stops: list[Span] = []
        """Where a debugger can stop. The code calls `reach` with an index into this."""
        self.blocks: list[Span] = []
        """Under a debugger, the extent of each block, which bounds its variables."""
        self.module: Code = []
        self.places: list[Place | None] = [None, None]
        """By line. The first line is for code that has no place in the program."""
        self.titles: dict[str, str] = {}
        """What the program calls each compiled function."""
        self.line = 1
        self._names: dict[Hashable, str] = {}
        self._temporaries = 0
        self._loops: tuple[Span, ...] = ()

    @abstractmethod
    def condition(self, step: Step) -> ast.expr: ...

    @abstractmethod
    def own_statement(self, step: Step) -> Code: ...

    def name(self, thing: Hashable) -> str:
        """A Python name of our own making, the same each time for the same thing."""
        return self._names.setdefault(thing, f"n{len(self._names)}")

    def named(self) -> dict[str, Hashable]:
        """What each name of our own making stands for."""
        return {name: thing for thing, name in self._names.items()}

    def reaching(self, span: Span, value: ast.expr) -> ast.expr:
        """The value, before which a debugger can stop."""
        return self.in_turn(self._reach(span), value)

    def _reach(self, span: Span) -> list[ast.expr]:
        if not self.debugs or span.start == span.end:
            return []
        self.stops.append(span)
        with self.at(span):
            return [self.value("reach(INDEX)", INDEX=self.constant(len(self.stops) - 1))]

    def is_visible(self, step: Step) -> bool:
        """Whether a statement is one that the program's author wrote."""
        return True

    def temporary(self) -> str:
        """A name that is free until the end of the statement."""
        self._temporaries += 1
        return f"t{self._temporaries}"

    @contextmanager
    def at(self, span: Span, faults: Mapping[type[Exception], str] | None = None) -> Iterator[None]:
        """Faults in the code made meanwhile are reported at `span`."""
        outer, self.line = self.line, len(self.places)
        self.places.append(Place(span, self._loops, faults or {}))
        yield
        self.line = outer

    @contextmanager
    def in_loop(self, head: Span) -> Iterator[None]:
        outer, self._loops = self._loops, (*self._loops, head)
        with self.at(head):
            yield
        self._loops = outer

    def code(self, form: str, **parts: Part) -> Code:
        return filled(form, self.line, parts)

    def value(self, form: str, **parts: Part) -> ast.expr:
        (statement,) = filled(form, self.line, parts)
        assert isinstance(statement, ast.Expr)
        return statement.value

    def constant(self, value: str | float | None) -> ast.expr:
        constant: ast.expr = placed(ast.Constant(value), self.line)
        return constant

    def variable(self, name: str) -> ast.expr:
        return self.value("NAME", NAME=name)

    def logic(self, is_and: bool, operands: Sequence[ast.expr]) -> ast.expr:
        form = "FIRST and REST" if is_and else "FIRST or REST"
        return self.value(form, FIRST=operands[0], REST=operands[1:])

    def in_turn(self, before: Sequence[ast.expr], last: ast.expr) -> ast.expr:
        """Works out each of `before`, and then gives `last`."""
        return self.value("(BEFORE, LAST)[-1]", BEFORE=before, LAST=last) if before else last

    def kept(self, value: ast.expr, before: list[ast.expr]) -> ast.expr:
        """A name for a value, which is worked out as one of `before`."""
        name = self.temporary()
        before.append(self.value("(NAME := VALUE)", NAME=name, VALUE=value))
        return self.variable(name)

    def poll(self) -> Code:
        """Every loop and every function starts with this, so that any run can be stopped."""
        return self.code("if alarm: attend()")

    def function(self, name: str, title: str, parameters: Iterable[str], body: Code) -> ast.stmt:
        self.titles[name] = title
        (function,) = self.code("def NAME(): BODY", NAME=name, BODY=body or self.code("pass"))
        assert isinstance(function, ast.FunctionDef)
        function.args.args = [placed(ast.arg(it), self.line) for it in parameters]
        return function

    def block(self, steps: Sequence[Step]) -> Code:
        code: Code = []
        if self.debugs and steps:
            self.blocks.append(
                min(it.span for it in steps)._replace(end=max(it.span.end for it in steps))
            )
        for before, step in zip((None, *steps), steps, strict=False):
            self._temporaries = 0
            with self.at(step.span):
                if isinstance(step, Conditional):
                    arms = [(self.test(it.condition), self.block(it.body)) for it in step.arms]
                    code += self.branches(arms, self.block(step.otherwise))
                elif isinstance(step, Loop):
                    with self.in_loop(step.head):
                        code += self.loop(step, before)
                else:
                    for call in self._reach(step.span) if self.is_visible(step) else ():
                        code += self.code("CALL", CALL=call)
                    code += self.own_statement(step)
        return code

    def test(self, condition: Step) -> ast.expr:
        return self.reaching(condition.span, self.condition(condition))

    def loop(self, loop: Loop, before: Step | None) -> Code:
        """`before` is the statement just above it."""
        test = self.test(loop.condition)
        body = self.poll() + self.block((*loop.body, *loop.update))
        return self.code("while TEST: BODY", TEST=test, BODY=body)

    def branches(self, arms: Sequence[tuple[ast.expr, Code]], otherwise: Code) -> Code:
        """Runs the code of the first arm whose test holds."""
        arms = [(test, body or self.code("pass")) for test, body in arms]
        if len(arms) <= RUN_LENGTH:
            for test, body in reversed(arms):
                otherwise = [placed(ast.If(test, body, otherwise), self.line)]
            return otherwise
        anything = placed(ast.MatchAs(None, None), self.line)
        cases = [ast.match_case(anything, test, body) for test, body in arms]
        cases += [ast.match_case(anything, None, otherwise)] if otherwise else []
        return [placed(ast.Match(self.constant(None), cases), self.line)]
