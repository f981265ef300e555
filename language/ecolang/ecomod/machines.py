"""Checks the transitions of state machines, and finds states that none leads to."""

from collections.abc import Iterable, Sequence

from ecolang.braces.findings import listed
from ecolang.braces.nodes import Broken, Heading, Name
from ecolang.core.diagnostics import Code, Label, Safety
from ecolang.core.facts import Candidate, Role, SymbolKind
from ecolang.core.suggest import nearest
from ecolang.ecomod import syntax
from ecolang.ecomod.context import Environment, Place
from ecolang.ecomod.expressions import Expressions
from ecolang.ecomod.program import Basic, Function, Machine, ObjectType, State, Transition
from ecolang.ecomod.statements import check_body
from ecolang.ecomod.vocabulary import HOOKS, VOCABULARY

_HOOK_CANDIDATES = (Candidate("onEntry", SymbolKind.EVENT), Candidate("onExit", SymbolKind.EVENT))


def check_machines(
    environment: Environment, blocks: Sequence[tuple[ObjectType, syntax.Transitions]]
) -> None:
    excused: set[State] = set()
    for owner, block in blocks:
        _Transitions(environment, owner, excused).check(block)
    for owner in environment.types.values():
        for machine in owner.machines:
            _unreachable(environment, machine, excused)


def _unreachable(environment: Environment, machine: Machine, excused: set[State]) -> None:
    """`excused` holds the states that a faulty line may have been meant to reach."""
    findings, states = environment.findings, list(machine.states.values())
    pending = [states[0], *(it for it in states if it in excused or findings.is_doubtful(it.name))]
    reached = set(pending)
    while pending:
        targets = {transition.target for transition in pending.pop().transitions} - reached
        reached |= targets
        pending.extend(targets)
    for state in states:
        if state not in reached:
            findings.warning(
                Code.UNREACHABLE_STATE,
                state.span,
                f"`{machine.name}` can never reach `{state.name}` from `{states[0].name}`",
                help=f"add a line such as `if … goto {state.name};` under a state that is reached",
            )


class _Transitions:
    def __init__(self, environment: Environment, owner: ObjectType, excused: set[State]) -> None:
        self.environment = environment
        self.findings = environment.findings
        self.owner = owner
        self.excused = excused
        self.expressions = Expressions(Place(environment, owner))
        self.machine: Machine | None = None

    def check(self, block: syntax.Transitions) -> None:
        self.machine = self._machine(block.name)
        self.findings.user = self.machine.symbol if self.machine else None
        state, headed = None, False
        for item in block.body.items:
            if isinstance(item, Heading):
                state, headed = self._state(item.name, Role.READ), True
            elif isinstance(item, Broken):
                headed = True
                self._broken(item)
            elif isinstance(item, syntax.Goto | syntax.Hook):
                if not headed:
                    headed, message = True, "name the state first, as in `child:`"
                    span = self.findings.source.span(item.start, item.start + 2)
                    self.findings.error(Code.SYNTAX, span, message)
                self._goto(state, item) if isinstance(item, syntax.Goto) else self._hook(
                    state, item
                )
        self.findings.user = None

    def _machine(self, name: Name) -> Machine | None:
        findings, span = self.findings, self.findings.span(name)
        known = {machine.name: machine for machine in self.owner.machines}
        findings.choose(span, lambda: (findings.candidate(it.symbol) for it in known.values()))
        if name.text in known:
            findings.refer(span, known[name.text].symbol)
            return known[name.text]
        message = f"`{self.owner}` has no state machine called `{name.text}`"
        advice = f"declare it under `States:`, as in `{name.text} = young, old;`"
        findings.unknown(span, name.text, message, known, advice)
        self.excused.update(state for it in known.values() for state in it.states.values())
        return None

    def _states(self) -> Iterable[State]:
        return self.machine.states.values() if self.machine else ()

    def _state(self, name: Name, role: Role) -> State | None:
        if self.machine is None:
            return None
        if role is Role.READ:  # A half-typed `onEntry` looks like the name of a state.
            self._offer_line_starts(name)
        return self.expressions.names.state(name, [self.machine], role, offer=role is Role.WRITE)

    def _offer_line_starts(self, name: Name) -> None:
        findings, states = self.findings, self._states()
        findings.choose(
            findings.name_span(name),
            lambda: (*(findings.candidate(state.symbol) for state in states), *_HOOK_CANDIDATES),
        )

    def _broken(self, item: Broken) -> None:
        if item.body:  # It may hold a `goto`.
            self.excused.update(self._states())
        for before, word in zip((None, *item.words), item.words, strict=False):
            if before is None:
                self._offer_line_starts(word)
            elif before.text == "goto":
                self._state(word, Role.WRITE)
            else:
                self.expressions.names.mention([word])

    def _goto(self, source: State | None, item: syntax.Goto) -> None:
        condition = self.expressions.condition(item.condition)
        target = self._state(item.target, Role.WRITE)
        if source and target:
            self._after_certain(source, item)
            source.transitions.append(Transition(self.findings.span(item), condition, target))
        elif target:
            self.excused.add(target)
        elif self.machine and len(self.findings.diagnostics) < 200:
            near = nearest(item.target.text, self.machine.states)
            self.excused.update(
                state for state in self._states() if state.name == near or not item.target.text
            )

    def _after_certain(self, source: State, item: syntax.Goto) -> None:
        last = source.transitions[-1] if source.transitions else None
        if last and getattr(last.condition, "value", None) is True:
            message = "this transition is never tried, since the one before it always holds"
            related = (Label(last.span, "this always holds"),)
            span = self.findings.span(item)
            self.findings.warning(Code.UNREACHABLE_CODE, span, message, related=related)

    def _hook(self, state: State | None, item: syntax.Hook) -> None:
        findings, name, span = self.findings, item.name.text, self.findings.span(item.name)
        self._offer_line_starts(item.name)
        symbol = findings.symbol(
            f"{name}@{item.start}",
            name,
            SymbolKind.EVENT,
            f"of {state.name}" if state else "",
            notes=(VOCABULARY.keywords[HOOKS[name]],) if name in HOOKS else (),
            parent=state.symbol if state else None,
            renamable=False,
        )
        findings.define(span, symbol, findings.span(item))
        end = findings.source.span(item.end - 1, item.end)
        hook = Function(name, span, symbol, Basic.VOID, self.owner, False, end)
        check_body(self.environment, hook, item.body)
        if name not in HOOKS:
            self._unknown_hook(item.name)
        elif state:
            entering = HOOKS[name] == "onEntry"
            if first := state.on_entry if entering else state.on_exit:
                findings.duplicate(item.name, first.span, f"for the state `{state.name}`")
            elif entering:
                state.on_entry = hook
            else:
                state.on_exit = hook

    def _unknown_hook(self, name: Name) -> None:
        findings = self.findings
        message = f"a block in a state is {listed(('onEntry', 'onExit'), 'or')}, not `{name.text}`"
        fixes = []
        if any(state.name == name.text for state in self._states()):
            fixes.append(
                findings.insertion(name.end, ": onEntry", "Add `: onEntry`", Safety.UNSAFE)
            )
        findings.unknown(findings.span(name), name.text, message, HOOKS, fixes=fixes)
