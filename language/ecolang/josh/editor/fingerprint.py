"""A number that stands for what a handler works out, whatever its names and its constants.

All that is not known before a run gets a made-up value, and the arithmetic is then carried out. So
`a + b + c` and `{ const d = b + c  return a + d }` have one fingerprint, while `a - b + c` and
`a - (b + c)` have two. The value of a draw depends on how many come before it in the handler,
as its random stream does.
"""

import math
import operator
from collections.abc import Hashable, Mapping

from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.evaluate import evaluate
from ecolang.josh.program.layer_reads import LayerRead, TableLookup
from ecolang.josh.program.members import paired_by
from ecolang.josh.program.types import Shape
from ecolang.josh.program.walk import operands_of

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_MEANINGFUL_FIELDS = ("operator", "function", "family", "time", "trait", "whom", "when", "curve")


class Fingerprint:
    def __init__(
        self, checked: Checked, handler: HandlerDecl, stand_ins: Mapping[Hashable, Hashable]
    ) -> None:
        """`stand_ins` has what takes the place of each attribute, and of each state's name."""
        self.draws: list[ir.Expr] = []
        """The places that may draw, whether or not the text says so."""
        self._checked = checked
        self._stand_ins = stand_ins
        self._record = checked.records[handler]
        self._constants: dict[int, float] = {}
        self._streams = self._births = 0
        self.value = _rounded(self._of_statements(self._record.statements))

    def _of_statements(self, statements: tuple[ir.Statement, ...]) -> float:
        values = []
        for statement in statements:
            match statement:
                case ir.Let(slot, value):
                    self._constants[slot] = self._of(value)
                case ir.Return(value):
                    values.append(self._of(value))
                case ir.Branch(conditions, bodies):
                    parts = [*map(self._of, conditions), *map(self._of_statements, bodies)]
                    values.append(_made_up(ir.Branch, parts))
        return values[0] if len(values) == 1 else _made_up(ir.Block, values)

    def _of(self, node: ir.Expr) -> float:
        match node:
            case ir.Literal(value=float(number)):
                return 1.5 if math.isnan(number) else number  # The checker's mark for unknown.
            case ir.Local() if node.slot in self._constants:
                return self._constants[node.slot]
            case ir.Block():
                return self._of_statements(node.statements)
            case ir.Binary():
                return self._of_chain(node)
            case ir.Convert():
                given = self._of(node.value)
                return evaluate(node.formula, given) or _made_up(ir.Convert, [given])
        operands = operands_of(node)
        # A run works out how many to draw before what they are drawn from.
        order = reversed(operands) if isinstance(node, ir.Sample | ir.Realize) else operands
        return self._applied(node, list(map(self._of, order)))

    def _of_chain(self, node: ir.Expr) -> float:
        """A loop, since brackets may nest sums more deeply than Python can recurse."""
        links = []
        while isinstance(node, ir.Binary):
            links.append(node)
            node = node.left
        value = self._of(node)
        for link in reversed(links):
            value = self._applied(link, [value, self._of(link.right)])
        return value

    def _applied(self, node: ir.Expr, values: list[float]) -> float:
        place = self._place(node)
        if isinstance(node, ir.Binary) and node.operator in _ARITHMETIC and values[1] and not place:
            return float(_ARITHMETIC[node.operator](*values))
        fields = [getattr(node, name, None) for name in _MEANINGFUL_FIELDS]
        return _made_up((type(node), node.type.shape, *fields, self._named(node), place), values)

    def _named(self, node: ir.Expr) -> Hashable:
        match node:
            case ir.Literal():
                return self._stand_ins.get(node.value, node.value)
            case ir.Read():
                conversions = (evaluate(formula, 2.0) for formula in node.conversions.values())
                return frozenset((*map(self._stand_ins.get, self._read_by(node)), *conversions))
            case LayerRead() | TableLookup() if found := self._checked.layers.get(node.layer):
                return found.specimen, found.layer.variable
        return None

    def _place(self, node: ir.Expr) -> int:
        """Counts the node if the engine does. Returns its number, or 0 if that has no effect."""
        if isinstance(node, ir.Create):
            self._births += 1
            return self._births
        is_draw = isinstance(node, ir.Sample | ir.Realize | ir.DrawEach) or self._is_gathered_draw(
            node
        )
        # Collections that are paired have a stream, to be resampled from if their sizes differ.
        is_pairing = len(paired_by(node)) > 1 and not isinstance(node, ir.Filter)
        self._streams += is_draw or is_pairing or isinstance(node, ir.Distribution)
        if is_draw or (is_pairing and node in self._record.unpaired):
            self.draws.append(node)
            return self._streams
        return self._streams if isinstance(node, ir.Distribution) else 0

    def _is_gathered_draw(self, node: ir.Expr) -> bool:
        """Whether the node reads a distribution from several entities, and so draws for each."""
        if not isinstance(node, ir.Read) or node.of.type.shape is not Shape.MANY:
            return False
        shapes = (self._checked.types[attribute].ty.shape for attribute in self._read_by(node))
        return Shape.VIRTUAL in shapes

    def _read_by(self, node: ir.Read) -> list[AttributeDecl]:
        entities = self._checked.model.entities
        owners = (entities[key].attributes for key in node.of.type.species if key in entities)
        return [owner[node.attribute] for owner in owners if node.attribute in owner]


def _made_up(kind: object, operands: list[float]) -> float:
    """A number between 1 and 2 that is the same whenever the arguments are."""
    return 1 + hash((kind, *map(_rounded, operands))) % 2**52 / 2**52


def _rounded(value: float) -> str:
    """Regrouping a sum changes its last digits, which the language's comparisons overlook too."""
    return f"{value:.12g}"
