"""TBSL, as the rest of the product sees it."""

from functools import partial

from ecolang.braces.findings import Findings
from ecolang.braces.layout import laid_out
from ecolang.braces.parser import parse
from ecolang.braces.steps import all_steps
from ecolang.core.facts import SymbolKind
from ecolang.core.language import Analysis, Language, Options
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader
from ecolang.core.source import Source
from ecolang.tbsl.editing import Editing
from ecolang.tbsl.flow import check_loops, check_relations
from ecolang.tbsl.points_to import PointsTo
from ecolang.tbsl.program import Program
from ecolang.tbsl.statements import Statements
from ecolang.tbsl.syntax import DIALECT
from ecolang.tbsl.traps import check_traps
from ecolang.tbsl.uses import Uses
from ecolang.tbsl.vocabulary import VOCABULARY


def analyze(path: str, reader: Reader, options: Options, memo: Memo) -> Analysis:
    findings = Findings(parse(Source(path, reader.text(path)), DIALECT, memo))
    checked = Statements(findings)
    body, functions = checked.file(), checked.functions
    steps = [*all_steps(body), *(step for it in functions for step in all_steps(it.body))]
    points_to = PointsTo(steps)
    Uses(findings, points_to, steps, functions, checked.calls.lost).check()
    check_loops(findings, points_to, steps)
    check_relations(findings, points_to, body, steps)
    check_traps(findings, [body, *(function.body for function in functions)], steps)
    variables = (it.id for it in findings.facts.symbols.values() if it.kind is SymbolKind.VARIABLE)
    findings.unused([*variables, *(function.symbol for function in functions)])
    editing = Editing(findings, points_to, checked, steps)
    program = Program(body, functions, points_to.origins, points_to.kinds, editing.symbol_of)
    return findings.analysis(program, editing.add_facts)


LANGUAGE = Language(
    name="tbsl",
    comment=DIALECT.lexicon.comment,
    analyze=analyze,
    tokenize=DIALECT.lexicon.tokenize,
    format=partial(laid_out, dialect=DIALECT),
    vocabulary=VOCABULARY,
)
