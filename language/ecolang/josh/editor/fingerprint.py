"""A number that stands for what a handler works out, whatever its names and its constants.

All that is not known before a run gets a made-up value, and the arithmetic is then carried out. So
`a + b + c` and `{ const d = b + c  return a + d }` have one fingerprint, while `a - b + c` and
`a - (b + c)` have two. The value of a draw depends on how many come before it in the handler,
as its random stream does.
"""

import operator
from collections import Counter
from collections.abc import Hashable, Mapping

from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl, HandlerDecl
from ecolang.josh.program import expressions as ir
from ecolang.josh.program.evaluate import evaluate
from ecolang.josh.program.layer_reads import LayerRead, TableLookup
from ecolang.josh.program.types import Kind, Shape
from ecolang.josh.program.walk import bindings, operands_of

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_ELEMENTWISE = (ir.Unary, ir.Binary, ir.Call, ir.Convert, ir.Limit, ir.Map, TableLookup)
_MEANINGFUL_FIELDS = ("operator", "function", "family", "time", "trait", "whom", "when", "curve")


class Fingerprint:
    def __init__(
        self, checked: Checked, handler: HandlerDecl, stand_ins: Mapping[Hashable, Hashable]
    ) -> None:
        """`stand_ins` has what takes the place of each attribute, and of each state's name."""
        self.draws: list[ir.Expr] = []
        """The places that may draw, whether or not the text says so."""
        self._checked = checked
        self._text = handler.placed.text
        self._stand_ins = stand_ins
        self._statements = checked.records[handler].statements
        self._constants: dict[int, float] = {}
        self._places = Counter[str]()
        self.value = _rounded(self._of_statements(self._statements))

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
                return number
            case ir.Local() if node.slot in self._constants:
                return self._constants[node.slot]
            case ir.Block():
                return self._of_statements(node.statements)
            case ir.Convert():
                given = self._of(node.value)
                return evaluate(node.formula, given) or _made_up(ir.Convert, [given])
        operands = operands_of(node)
        # A run works out how many to draw before what they are drawn from.
        order = reversed(operands) if isinstance(node, ir.Sample | ir.Realize) else operands
        values = list(map(self._of, order))
        place = self._place(node, operands)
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

    def _place(self, node: ir.Expr, operands: list[ir.Expr]) -> int:
        """Counts the node as the engine does. Returns its number, or 0 if that has no effect."""
        collections = [each for each in operands if each.type.shape is Shape.MANY]
        if len(collections) > 1 and _is_elementwise(node):
            # Collections of different sizes are resampled.
            is_drawn = len(set(map(self._members, collections))) > 1
        elif isinstance(node, ir.Sample | ir.Realize) or self._gathers(node, Shape.VIRTUAL):
            is_drawn = True
        elif isinstance(node, ir.Create | ir.Distribution):
            kind = "birth" if isinstance(node, ir.Create) else "draw"
            self._places[kind] += 1
            return self._places[kind]
        else:
            return 0
        self._places["draw"] += 1
        self.draws += [node] * is_drawn
        return self._places["draw"] * is_drawn

    def _members(self, node: ir.Expr) -> Hashable:
        """The same for two collections that are sure to have a value for the same members."""
        while True:
            collections = [each for each in operands_of(node) if each.type.shape is Shape.MANY]
            is_gathered = isinstance(node, ir.Read | ir.Builtin) and not self._gathers(node)
            if isinstance(node, ir.Local):
                node = bindings(self._statements)[node.slot]
            elif collections and (
                is_gathered or _is_elementwise(node) or isinstance(node, ir.Realize)
            ):
                node = collections[0]
            elif isinstance(node, ir.Read):
                return node.attribute, node.time, self._members(node.of)
            elif isinstance(node, ir.Entities):
                return node.whom, node.type.species
            else:
                return self._text[node.start : node.end]

    def _gathers(self, node: ir.Expr, shape: Shape = Shape.MANY) -> bool:
        """Whether the node reads an attribute of this shape from each of several entities."""
        if not isinstance(node, ir.Read) or node.of.type.shape is not Shape.MANY:
            return False
        types = (self._checked.types[attribute].ty for attribute in self._read_by(node))
        return any((Shape.MANY if ty.kind is Kind.ENTITY else ty.shape) is shape for ty in types)

    def _read_by(self, node: ir.Read) -> list[AttributeDecl]:
        entities = self._checked.model.entities
        owners = (entities[key].attributes for key in node.of.type.species if key in entities)
        return [owner[node.attribute] for owner in owners if node.attribute in owner]


def _is_elementwise(node: ir.Expr) -> bool:
    if isinstance(node, ir.Choose):
        return any(each.type.shape is Shape.MANY for each in node.conditions)
    return isinstance(node, _ELEMENTWISE)


def _made_up(kind: object, operands: list[float]) -> float:
    """A number between 1 and 2 that is the same whenever the arguments are."""
    return 1 + hash((kind, *map(_rounded, operands))) % 2**52 / 2**52


def _rounded(value: float) -> str:
    """Regrouping a sum changes its last digits, which the language's comparisons overlook too."""
    return f"{value:.12g}"
