"""The formatter. It changes only white space, so it can lose neither code nor comments."""

from collections.abc import Sequence

from ecolang.braces.clauses import Dialect
from ecolang.braces.cursor import Parsed
from ecolang.braces.lexer import NAME, NUMBER, STRING, Lexeme
from ecolang.braces.nodes import Block, Definition, Guarded, Heading, If, Node
from ecolang.braces.parser import parse
from ecolang.braces.trees import walk
from ecolang.core.diagnostics import has_errors
from ecolang.core.memo import Memo
from ecolang.core.source import LINE_BREAK, Source

_INDENT = "  "
_SHORT_BLOCK = 70
_COMMENT = "comment"
_TIGHT_BEFORE = frozenset((";", ",", ")", "]", "[", ":", ".", "->"))
_TIGHT_AFTER = frozenset(("(", "[", ".", "->"))
_PREFIXES = frozenset(("-", "+", "!", "++", "--"))
_VALUES = frozenset((NAME, NUMBER, STRING, ")", "]"))


def laid_out(source: Source, dialect: Dialect) -> str | None:
    """None if the text has syntax errors."""
    parsed = parse(source, dialect, Memo())
    if has_errors(parsed.diagnostics):
        return None
    return _Layout(parsed, dialect).text()


class _Layout:
    def __init__(self, parsed: Parsed, dialect: Dialect) -> None:
        self.source = parsed.source
        self.levels = parsed.levels
        self.dialect = dialect
        self.else_word = dialect.else_word
        self.code = parsed.lexed.lexemes[:-1]
        self.lexemes = sorted(self.code + parsed.lexed.comments, key=lambda it: it.start)
        self.may_follow: set[int] = set()
        """Clauses that stay on the line before, if that is where they were written."""
        self.heads: set[int] = set()
        """Where the clauses start that a head governs."""
        for node in walk(parsed.tree, Node):
            self._mark(node, is_file=node is parsed.tree)
        self.prefixes = self._prefixes()
        self.own_levels = self._comment_levels()

    def _mark(self, node: Node, is_file: bool) -> None:
        if isinstance(node, Guarded):
            self.heads.add(node.body.start)
        elif isinstance(node, If) and node.otherwise:
            self.heads.add(node.otherwise.start)
        elif isinstance(node, Block) and not is_file:
            for before, item in zip(node.items, node.items[1:], strict=False):
                is_label = isinstance(before, Heading) and not before.is_title
                if is_label and not isinstance(item, Heading):
                    self.may_follow.add(item.start)
            if self._is_short(node):
                self.may_follow.update(item.start for item in node.items)
                self.may_follow.add(node.end - 1)

    def _is_short(self, block: Block) -> bool:
        """Whether it was written on one line, and is simple enough to stay there."""
        if any(isinstance(it, Block | Definition | Guarded | If) for it in block.items):
            return False
        text = self.source.text[block.start : block.end]
        return not LINE_BREAK.search(text) and len("".join(text.split())) <= _SHORT_BLOCK

    def _prefixes(self) -> set[int]:
        """Where the signs start that stand before their one operand."""
        found, after_value = set(), False
        for kind, _, start, _, _ in self.code:
            begins = start in self.levels
            if kind in _PREFIXES and (begins or not after_value):
                found.add(start)
            is_value = kind in _VALUES or (kind in self.dialect.value_words and not begins)
            after_value = is_value or (kind in ("++", "--") and start not in found)
        return found

    def _comment_levels(self) -> dict[int, int]:
        """A comment on its own line is indented like the code below it."""
        found: dict[int, int] = {}
        level: int | None = 0
        for lexeme in reversed(self.lexemes):
            if lexeme.kind != _COMMENT:
                level = self.levels.get(lexeme.start)
                level = level if level is None else level + (lexeme.kind == "}")
            elif level is not None:
                found[lexeme.start] = level
        return found

    def text(self) -> str:
        pieces: list[str] = []
        level = 0
        for index, lexeme in enumerate(self.lexemes):
            level = self.levels.get(lexeme.start, level)
            if index:
                pieces.append(self._gap(self.lexemes[max(index - 2, 0) : index], lexeme, level))
            pieces.append(lexeme.text.rstrip() if lexeme.kind == _COMMENT else lexeme.text)
        return "".join(pieces) + self.source.newline if pieces else ""

    def _gap(self, earlier: Sequence[Lexeme], lexeme: Lexeme, level: int) -> str:
        before = earlier[-1]
        breaks = len(LINE_BREAK.findall(self.source.text, before.end, lexeme.start))
        if not self._begins_line(before, lexeme, breaks > 0):
            return self._space(earlier, lexeme)
        if lexeme.start in self.own_levels:
            level = self.own_levels[lexeme.start]
        elif lexeme.start not in self.levels and lexeme.kind not in ("{", ")"):
            level += 2
        governed = lexeme.start in self.heads or lexeme.kind == self.else_word
        blank = breaks > 1 and before.kind != "{" and lexeme.kind != "}" and not governed
        return self.source.newline * (1 + blank) + _INDENT * level

    def _begins_line(self, before: Lexeme, lexeme: Lexeme, did: bool) -> bool:
        if lexeme.kind == _COMMENT or (before.kind == _COMMENT and did):
            return did
        if lexeme.start not in self.levels:
            return did and lexeme.kind not in ("{", ";", ",") and before.kind != self.else_word
        if lexeme.kind == self.else_word:
            return before.kind != "}" or before.start in self.may_follow
        if before.kind == "{" and lexeme.kind == "}":
            return False
        stays = lexeme.start in self.may_follow or lexeme.start in self.heads or lexeme.kind == ";"
        return did or not stays

    def _space(self, earlier: Sequence[Lexeme], lexeme: Lexeme) -> str:
        before, kind = earlier[-1], lexeme.kind
        if kind == _COMMENT:
            return "  " if before.kind in (";", "{", "}", ":") else " "
        if before.start in self.prefixes:
            return " " if kind[0] == before.kind[0] != "!" else ""  # `- -x` is not `--x`.
        if kind in _TIGHT_BEFORE or before.kind in _TIGHT_AFTER or before.kind + kind == "{}":
            return ""
        if kind in ("++", "--") and lexeme.start not in self.prefixes:
            return ""
        declared = earlier[0].kind in self.dialect.declaring_words
        return "" if kind == "(" and before.kind == NAME and not declared else " "
