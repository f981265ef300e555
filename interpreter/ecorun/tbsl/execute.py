"""Runs a checked TBSL program."""

from collections import deque
from collections.abc import Callable
from itertools import product
from typing import Any

from ecolang.core.language import Analysis
from ecolang.core.reader import Reader
from ecolang.tbsl.program import Program
from ecorun.compiled.records import ranging, tracing
from ecorun.compiled.session import Session
from ecorun.job import Observer, RunOptions, RunResult
from ecorun.tbsl import values
from ecorun.tbsl.compiler import Compiler
from ecorun.tbsl.history import TRACE_COLUMNS, History

_PURE: tuple[Callable[..., Any], ...] = (
    range,
    product,
    values.Thing,
    values.add,
    values.append,
    values.as_list,
    values.as_object,
    values.equal,
    values.members,
    values.number,
    values.prepend,
    values.refuse_turn,
    values.remove,
    values.text,
    values.turns,
    values.with_rule,
)


def execute(
    analysis: Analysis, reader: Reader, options: RunOptions, observer: Observer, result: RunResult
) -> None:
    assert isinstance(analysis.program, Program)
    session = Session(analysis, options, observer)
    records = options.detailed or bool(options.trace)
    compiler = Compiler(analysis.program, records=records, notes_ranges=options.detailed)

    with tracing(analysis, reader, options, result, TRACE_COLUMNS) as write_row:
        history = History(session.namespace, compiler.attribute_names, write_row)
        helpers = {
            **helpers_for(compiler, session),
            "note": ranging(result.ranges),
            "record": history.record,
        }
        try:
            session.run(compiler, helpers)
        finally:
            result.series = history.series()


def helpers_for(compiler: Compiler, session: Session) -> dict[str, Any]:
    """What any compiled program calls."""

    def show(subject: values.Thing | values.Things) -> None:
        for thing in values.members(subject):
            session.write(values.described(thing, compiler.attribute_names) + "\n")

    pure = {helper.__name__: helper for helper in _PURE}
    return {**pure, "Things": deque, "write": session.write, "show": show}
