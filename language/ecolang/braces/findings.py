"""What a checker finds: diagnostics, and the facts that editors read."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ecolang.braces.cursor import Parsed
from ecolang.braces.nodes import Block, Chain, Empty, Guarded, If, Name, Node, Quoted
from ecolang.braces.steps import NESTED_LOOPS
from ecolang.braces.trees import walk
from ecolang.core.diagnostics import (
    Code,
    Diagnostic,
    Edit,
    Fix,
    Label,
    Safety,
    Severity,
    has_errors,
    in_reading_order,
)
from ecolang.core.facts import (
    Candidate,
    Choice,
    Extraction,
    Facts,
    Reference,
    Role,
    Symbol,
    SymbolKind,
)
from ecolang.core.language import Analysis
from ecolang.core.operands import Run, runs_holding
from ecolang.core.source import Span
from ecolang.core.spellings import with_fair_fixes
from ecolang.core.suggest import misspelt

_MOST_SUGGESTIONS = 200


def listed(words: Iterable[str], joint: str = "and", most: int = 8) -> str:
    """Such as "`a`, `b` and `c`"."""
    quoted = [f"`{word}`" for word in words]
    if len(quoted) > most:
        quoted[most - 1 :] = [f"{len(quoted) - most + 1} more"]
    return f"{', '.join(quoted[:-1])} {joint} {quoted[-1]}" if len(quoted) > 1 else "".join(quoted)


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


class Findings:
    def __init__(self, parsed: Parsed) -> None:
        self.parsed = parsed
        self.source = parsed.source
        self.diagnostics: list[Diagnostic] = []
        self.facts = Facts()
        self.user: str | None = None
        """The symbol whose code is being checked."""
        self._merged: dict[str, str] = {}

    @property
    def has_errors(self) -> bool:
        return has_errors([*self.diagnostics, *self.parsed.diagnostics])

    def span(self, node: Node) -> Span:
        return Span(self.source.path, node.start, node.end)

    def name_span(self, name: Name) -> Span:
        """The name alone, without its quotes."""
        if not isinstance(name, Quoted):
            return self.span(name)
        closed = name.start not in self.parsed.lexed.unclosed
        return self.source.span(name.start + 1, name.end - closed)

    def excerpt(self, span: Span, most: int = 40) -> str:
        """The text at a span, short and on one line."""
        text = " ".join(
            self.source.text[span.start : min(span.end, span.start + most * 10)].split()
        )
        return text if len(text) <= most else text[: most - 1] + "…"

    def report(self, found: Diagnostic) -> None:
        """Keeps a finding, unless it lies in a clause that already has a syntax error."""
        if self.parsed.whole and not self.parsed.is_damaged(found.span.start):
            self.diagnostics.append(found)

    def error(self, code: Code, span: Span, message: str, **more: Any) -> None:
        self.report(Diagnostic(Severity.ERROR, code, span, message, **more))

    def warning(self, code: Code, span: Span, message: str, **more: Any) -> None:
        self.report(Diagnostic(Severity.WARNING, code, span, message, **more))

    def hint(self, code: Code, span: Span, message: str, **more: Any) -> None:
        self.report(Diagnostic(Severity.HINT, code, span, message, **more))

    def doubt(self, faulty: Node) -> None:
        """Nothing more is said of the names in a definition that cannot be placed."""
        self.parsed.doubtful.update(it.text for it in walk(faulty, Node) if isinstance(it, Name))

    def is_doubtful(self, name: str) -> bool:
        """Whether a clause that could not be read may define or use this name."""
        return not name or name in self.parsed.doubtful

    def unknown(
        self,
        span: Span,
        name: str,
        message: str,
        known: Iterable[str],
        otherwise: str = "",
        fixes: Sequence[Fix] = (),
        code: Code = Code.UNKNOWN_NAME,
    ) -> None:
        """Reports a name, offering the nearest known one and then the given fixes."""
        if self.is_doubtful(name):
            return
        known = known if len(self.diagnostics) < _MOST_SUGGESTIONS else ()
        found = misspelt(span, name, message, known, otherwise=otherwise, code=code)
        self.report(found._replace(fixes=(*found.fixes, *fixes)))

    def duplicate(self, name: Name, first: Span, where: str) -> None:
        if name.text and not self.parsed.is_damaged(first.start):
            self.error(
                Code.DUPLICATE_DEFINITION,
                self.name_span(name),
                f"`{name.text}` is already defined {where}",
                related=(Label(first, "it is first defined here"),),
                help="give one of them another name, or remove one",
            )

    def unused(self, symbols: Iterable[str]) -> None:
        """Hints at those of the symbols that only their definition mentions."""
        references = self.facts.references
        used = {self.merged(it.symbol) for it in references if it.role is not Role.DEFINE}
        idle = {symbol for symbol in symbols if self.merged(symbol) not in used}
        if not idle or self.has_errors:
            return  # The use may be in the faulty code.
        warned = {found.span for found in self.diagnostics}
        for reference in references:
            if reference.symbol in idle and reference.span not in warned:
                name = self.facts.symbols[reference.symbol].name
                self.hint(Code.UNUSED, reference.span, f"`{name}` is never used")

    def idle_branch(self, conditional: If) -> None:
        """Finds the `;` of `if (…); { … }`, which lets the block run whatever the condition."""
        body = conditional.branches[-1].body
        if isinstance(body, Empty) and not conditional.otherwise:
            span = self.span(body)
            message = "this `;` is all that the condition governs, so what follows always runs"
            fix = Fix("Remove `;`", (Edit(span, ""),), Safety.UNSAFE)
            self.warning(Code.NO_EFFECT, self.span(conditional.branches[-1]), message, fixes=(fix,))

    def loop_head(self, loop: Guarded) -> Span:
        """A loop without its body."""
        text = self.source.text[loop.start : loop.body.start]
        return self.source.span(loop.start, loop.start + (text.rfind(")") + 1 or len(text)))

    def loops_nested(self, depth: int, head: Span) -> None:
        if depth == NESTED_LOOPS + 1:
            message = f"more than {NESTED_LOOPS} loops lie inside one another here"
            self.error(Code.TOO_LARGE, head, message, help="move the inner ones into a function")

    def symbol(self, key: str, name: str, kind: SymbolKind, detail: str, **more: Any) -> str:
        """Records a symbol, unless it is known, and gives its id."""
        symbol = f"{self.source.path}#{key}"
        if symbol not in self.facts.symbols:
            self.facts.symbols[symbol] = Symbol(symbol, name, kind, detail, **more)
        return symbol

    def amend(self, symbol: str, **changes: Any) -> None:
        self.facts.symbols[symbol] = self.facts.symbols[symbol]._replace(**changes)

    def define(self, span: Span, symbol: str, extent: Span) -> None:
        if span.start < span.end:
            self.facts.references.append(Reference(span, symbol, Role.DEFINE, self.user, extent))

    def refer(self, span: Span, symbol: str, role: Role = Role.READ) -> None:
        self.facts.references.append(Reference(span, symbol, role, self.user))

    def choose(
        self, span: Span, candidates: Callable[[], Iterable[Candidate]], open: bool = False
    ) -> None:
        self.facts.choices.append(Choice(span, candidates, open))

    def candidate(self, symbol: str, fits: bool = False) -> Candidate:
        known = self.facts.symbols[symbol]
        return Candidate(known.name, known.kind, known.detail, fits)

    def merge(self, symbols: Iterable[str]) -> None:
        """Makes symbols one, since one word stands for them all and a rename must change all."""
        first, *others = [self.merged(symbol) for symbol in symbols]
        self._merged.update({other: first for other in others if other != first})

    def merged(self, symbol: str) -> str:
        while symbol in self._merged:
            symbol = self._merged[symbol]
        return symbol

    def insertion(self, offset: int, text: str, title: str, safety: Safety) -> Fix:
        """A fix that adds text, written here with plain line feeds."""
        edit = Edit(self.source.span(offset, offset), text.replace("\n", self.source.newline))
        return Fix(title, (edit,), safety)

    def replacement(self, start: int, end: int, text: str) -> Fix:
        """A guess at what was meant."""
        return Fix(f"Write `{text}`", (Edit(self.source.span(start, end), text),), Safety.UNSAFE)

    def runs(self, selected: Span, statement: Node, fold: Span) -> Iterator[tuple[Run, list[str]]]:
        """The runs that hold a selection in the chain at `fold`, each with the chain's signs."""
        for node in walk(statement, Node) if fold.contains(selected) else ():
            if isinstance(node, Chain) and self.span(node) == fold:
                signs = [operator.text for operator in node.operators]
                for run in runs_holding(selected, list(map(self.span, node.operands))):
                    yield run, signs

    def extraction(self, span: Span, statement: Span, definition: str, use: str) -> Extraction:
        """Names the text at `span` before `statement`. The forms hold `{name}` and `{value}`."""

        def edits(name: str) -> tuple[Edit, ...]:
            line = definition.format(name=name, value=self.source.text[span.start : span.end])
            line += self.source.newline + self.source.indent_at(statement.start)
            before = statement._replace(end=statement.start)
            return Edit(before, line), Edit(span, use.format(name=name))

        return Extraction(span, edits)

    def analysis(self, program: object, add_facts: Callable[[], None]) -> Analysis:
        """`add_facts` records whatever only editors need, once one asks."""
        diagnostics = in_reading_order([*self.parsed.diagnostics, *self.diagnostics])

        def gather() -> Facts:
            add_facts()
            return self._finished_facts()

        path, sound = self.source.path, not has_errors(diagnostics)
        runnable = program if sound else None
        return with_fair_fixes(Analysis(path, {path: self.source}, diagnostics, gather, runnable))

    def _finished_facts(self) -> Facts:
        facts = self.facts
        for node in walk(self.parsed.tree, Node):
            if node.start < node.end and node is not self.parsed.tree:
                facts.nodes.append(self.span(node))
                if isinstance(node, Block):
                    facts.blocks.append(self.span(node))
        if self._merged:
            self._apply_merges()
        return facts

    def _apply_merges(self) -> None:
        facts = self.facts
        facts.references = [
            it._replace(symbol=self.merged(it.symbol), user=it.user and self.merged(it.user))
            for it in facts.references
        ]
        for symbol in list(facts.symbols.values()):
            if symbol.parent in self._merged:
                self.amend(symbol.id, parent=self.merged(symbol.parent))
