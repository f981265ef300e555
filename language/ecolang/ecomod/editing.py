"""The facts that only editors need: types at spans, hints, extractions and diagrams."""

from collections.abc import Iterator, Sequence
from functools import partial

from ecolang.braces import nodes
from ecolang.braces.nodes import Node
from ecolang.braces.steps import Conditional, Step, all_steps
from ecolang.braces.trees import children, walk
from ecolang.core.facts import (
    Diagram,
    DiagramEdge,
    DiagramKind,
    DiagramNode,
    Extraction,
    Hint,
    Note,
)
from ecolang.core.operands import Run
from ecolang.core.source import Span
from ecolang.ecomod import program
from ecolang.ecomod.context import Environment
from ecolang.ecomod.program import Basic, Expression, Machine, ObjectType, Operator, Type
from ecolang.ecomod.types import NUMBERS, result_of

_WORTH_NAMING = (nodes.Chain, nodes.Number, nodes.Unary, nodes.Member, nodes.Call, nodes.Quoted)
_IMPLICIT = (program.This, program.Current, program.Convert, program.Test, program.Assign)


def add_facts(environment: Environment) -> None:
    facts = environment.findings.facts
    for step in all_steps(_all_code(environment)):
        _describe(environment, step)
    for owner in environment.types.values():
        facts.diagrams.extend(_diagram(environment, owner, machine) for machine in owner.machines)
        _describe_type(environment, owner)
    for statement, steps in environment.statements:
        facts.extractors.append(partial(_extractions, environment, statement, steps))


def _all_code(environment: Environment) -> Iterator[Step]:
    for function in environment.routines:
        yield from function.body
    for owner in environment.types.values():
        yield from (quality.initial for quality in owner.qualities if quality.initial)
        for machine in owner.machines:
            yield from (
                it.condition for state in machine.states.values() for it in state.transitions
            )


def _describe(environment: Environment, step: Step) -> None:
    facts = environment.findings.facts
    if isinstance(step, program.Convert) and step.operand.type is Basic.INT:
        tooltip = "This is worked out in whole numbers, and only then made a float"
        facts.hints.append(Hint(step.span, "as float", tooltip))
    elif isinstance(step, program.Fresh) and environment.findings.excerpt(step.span) == "0":
        facts.hints.append(
            Hint(step.span, f"new {step.type}", "A fresh object, outside the Habitat")
        )
    if not isinstance(step, Expression) or isinstance(step, _IMPLICIT):
        return
    if step.type not in (Basic.ANY, Basic.VOID) and step.span.start < step.span.end:
        facts.notes.append(Note(step.span, str(step.type)))


def _describe_type(environment: Environment, owner: ObjectType) -> None:
    findings = environment.findings
    actions = [function.name for function in owner.functions.values() if function.public]
    parts = {
        "Qualities": [quality.name for quality in owner.qualities],
        "State machines": [machine.name for machine in owner.machines],
        "Actions": actions,
    }
    notes = tuple(f"{title}: {', '.join(names)}" for title, names in parts.items() if names)
    findings.amend(owner.symbol, notes=notes)
    for quality in owner.qualities:
        start = quality.initial and findings.excerpt(quality.initial.span)
        findings.amend(quality.symbol, notes=(f"Starts at {start}",) if start else ())
    for state in (state for machine in owner.machines for state in machine.states.values()):
        ways = (
            f"Goes to {it.target.name} if {findings.excerpt(it.condition.span)}"
            for it in state.transitions
        )
        findings.amend(state.symbol, notes=tuple(ways))


def _diagram(environment: Environment, owner: ObjectType, machine: Machine) -> Diagram:
    ids = {state: f"{owner}.{machine.name}.{state.name}" for state in machine.states.values()}
    states = tuple(
        DiagramNode(ids[state], state.name, state.span, initial=index == 0)
        for index, state in enumerate(ids)
    )
    edges = tuple(
        DiagramEdge(
            ids[state], ids[it.target], environment.findings.excerpt(it.condition.span, 60), it.span
        )
        for state in ids
        for it in state.transitions
    )
    return Diagram(DiagramKind.STATES, f"{owner}.{machine.name}", states, edges, machine.span)


def _changes_nothing(step: Step) -> bool:
    if isinstance(step, program.BuiltIn):
        return step.operator is Operator.SIZE
    acts = (
        program.Assign,
        program.Invoke,
        program.UpdateMachines,
        program.Unresolved,
        program.Fresh,
    )
    return not isinstance(step, acts)


def _extractions(
    environment: Environment, statement: Node, steps: Sequence[Step], selected: Span
) -> Iterator[Extraction]:
    """Offers the values that a statement works out once, before it changes anything."""
    if len(steps) != 1 or isinstance(statement, nodes.Block | nodes.Guarded):
        return
    if isinstance(steps[0], Conditional) and isinstance(statement, nodes.If):
        roots, text = [steps[0].arms[0].condition], statement.branches[0].condition or statement
    else:
        roots, text = children(steps[0], Step), statement
    if not all(map(_changes_nothing, all_steps(roots))):
        return
    findings = environment.findings
    written = {findings.span(it) for it in walk(text, Node) if isinstance(it, _WORTH_NAMING)}
    target = getattr(steps[0], "target", None)
    while roots:
        step = roots.pop()
        roots += step.operands[:1] if isinstance(step, program.Logic) else children(step, Step)
        if step is target or isinstance(step, (*_IMPLICIT, program.StateName)):
            continue
        if isinstance(step, Expression) and step.span in written and step.type is not Basic.ANY:
            values: list[tuple[Span, Type]] = [(step.span, step.type)]
            if isinstance(step, program.Fold):
                for run, signs in findings.runs(selected, statement, step.span):
                    if type := _type_of_run(step, run, signs):
                        values.append((run.span, type))
            for span, type in values:
                definition = f"{type} {{name}} = {{value}};"
                yield findings.extraction(span, findings.span(statement), definition, "{name}")


def _type_of_run(fold: program.Fold, run: Run, signs: Sequence[str]) -> Type | None:
    """None if the run would be worked out otherwise on its own, as `1 / 2` of `0.5 * 1 / 2` is."""
    so_far = [fold.first.type, *(operation.type for operation in fold.operations)]
    if run.first == 0:
        return so_far[run.last]
    left, right = (each.operand.type for each in fold.operations[run.first - 1 : run.first + 1])
    type = result_of(left, signs[run.first], right)
    is_alike = type in NUMBERS and set(so_far[run.first : run.last + 1]) == {type}
    return type if is_alike and run.can_be_bracketed(signs, are_whole=type is Basic.INT) else None
