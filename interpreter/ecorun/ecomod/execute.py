"""Runs a checked EcoMod program."""

from collections.abc import Callable, Iterable
from itertools import chain, count
from typing import Any

from ecolang.core.language import Analysis
from ecolang.core.reader import Reader
from ecolang.core.source import Source
from ecolang.ecomod.program import GREATEST_INT, ObjectType, Program
from ecorun.compiled.records import WriteRow, ranging, tracing
from ecorun.compiled.session import Session, joined
from ecorun.ecomod import values
from ecorun.ecomod.census import Census
from ecorun.ecomod.compiler import Compiler
from ecorun.ecomod.habitat import Creature, Habitat, creature_class
from ecorun.job import Observer, RunOptions, RunResult

TRACE_COLUMNS = ("change", "object", "type", "machine", "from", "to", "line")

_PURE: tuple[Callable[..., Any], ...] = (
    len,
    range,
    type,
    joined,
    values.convert,
    values.fit_member,
    values.float_remainder,
    values.given,
    values.lacks,
    values.negated,
    values.no_return,
    values.operate,
    values.put,
    values.quotient,
    values.remainder,
    values.text,
    values.truth,
)


def execute(
    analysis: Analysis, reader: Reader, options: RunOptions, observer: Observer, result: RunResult
) -> None:
    assert isinstance(analysis.program, Program)
    session, habitat = Session(analysis, options, observer), Habitat()

    with tracing(analysis, reader, options, result, TRACE_COLUMNS) as write_row:
        compiler = Compiler(
            analysis.program,
            traces=bool(write_row),
            notes_ranges=options.detailed,
            records=options.detailed,
        )
        census = Census(analysis.program.types, habitat.members)
        helpers = {
            **helpers_for(compiler, session, habitat),
            "note": ranging(result.ranges),
            "updated": census.updated,
            "trace": write_row and _tracer(compiler, analysis.sources[analysis.root], write_row),
        }
        try:
            session.run(compiler, helpers)
        finally:
            result.series = census.series()


def helpers_for(compiler: Compiler, session: Session, habitat: Habitat) -> dict[str, Any]:
    """What any compiled program calls."""

    def write_all(*texts: str) -> None:
        for text in texts:
            session.write(text)

    return {
        **{helper.__name__: helper for helper in _PURE},
        **{compiler.name(it): _class_of(it, compiler, session) for it in compiler.program.types},
        **compiler.expressions.types,
        "members": habitat.members,
        "add": habitat.add,
        "add_copy": habitat.add_copy,
        "remove": habitat.remove,
        "next": habitat.next,
        "element": habitat.at,
        "put_element": habitat.put,
        "new_number": habitat.numbers.__next__,
        "up_to": _up_to,
        "write": session.write,
        "write_all": write_all,
    }


def _up_to(first: int, last: int) -> Iterable[int]:
    beyond = map(values.wrap, count(last + 1)) if last == GREATEST_INT else ()
    return chain(range(first, last + 1), beyond)


def _class_of(type: ObjectType, compiler: Compiler, session: Session) -> type[Creature]:
    def maker(late: ObjectType) -> Callable[[], Creature]:
        return lambda: session.namespace[compiler.name(("make", late))]()

    unmade = {
        compiler.slot(quality.name): maker(late)
        for quality in type.qualities
        if (late := compiler.late_type(quality))
    }
    return creature_class(type, tuple(map(compiler.slot, type.members)), unmade)


def _tracer(
    compiler: Compiler, source: Source, write_row: WriteRow
) -> Callable[[Creature, int], None]:
    changes = count(1)
    described = [
        (machine.name, state.name, way.target.name, str(source.position(way.span.start).line + 1))
        for machine, state, way in compiler.changes
    ]

    def trace(creature: Creature, index: int) -> None:
        write_row(
            (str(next(changes)), str(creature.number), creature.declared.name, *described[index])
        )

    return trace
