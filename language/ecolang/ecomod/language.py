"""EcoMod, as the rest of the product sees it."""

from functools import partial

from ecolang.braces.findings import Findings
from ecolang.braces.layout import laid_out
from ecolang.braces.parser import parse
from ecolang.core.facts import SymbolKind
from ecolang.core.language import Analysis, Language, Options
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader
from ecolang.core.source import Source
from ecolang.ecomod.context import Environment, Place
from ecolang.ecomod.declarations import declare
from ecolang.ecomod.editing import add_facts
from ecolang.ecomod.expressions import Expressions
from ecolang.ecomod.flow import check_flow
from ecolang.ecomod.machines import check_machines
from ecolang.ecomod.program import Program
from ecolang.ecomod.statements import check_body
from ecolang.ecomod.syntax import DIALECT
from ecolang.ecomod.traps import check_traps
from ecolang.ecomod.vocabulary import VOCABULARY


def analyze(path: str, reader: Reader, options: Options, memo: Memo) -> Analysis:
    findings = Findings(parse(Source(path, reader.text(path)), DIALECT, memo))
    environment = Environment(findings)
    pending = declare(environment)
    for owner, quality, value in pending.initials:
        findings.user = quality.symbol
        expressions = Expressions(Place(environment, owner))
        quality.initial = expressions.stored(value, quality.type, f"`{quality.name}` holds", None)
    check_machines(environment, pending.transitions)
    for function, block in pending.bodies:
        check_body(environment, function, block)
    check_flow(environment)
    check_traps(environment)
    private = (
        it for type in environment.types.values() for it in type.functions.values() if not it.public
    )
    local = (it.id for it in findings.facts.symbols.values() if it.kind is SymbolKind.VARIABLE)
    findings.unused([*local, *(function.symbol for function in private)])
    types, functions = list(environment.types.values()), list(environment.functions.values())
    program = pending.main and Program(types, functions, pending.main, findings.merged)
    return findings.analysis(program, partial(add_facts, environment))


LANGUAGE = Language(
    name="ecomod",
    comment=DIALECT.lexicon.comment,
    analyze=analyze,
    tokenize=DIALECT.lexicon.tokenize,
    format=partial(laid_out, dialect=DIALECT),
    vocabulary=VOCABULARY,
)
