"""Comparisons of shared members with each row's own value, which sort rather than list pairs."""

import numpy as np

from ecolang.josh.program import expressions as ir
from ecolang.josh.program.types import Kind, Shape
from ecorun.josh.engine.arrays.neighbours import Neighbourhood
from ecorun.josh.engine.arrays.ranks import Ranking, RankTest, shared_members
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import Many, Value
from ecorun.josh.engine.compiler.context import Compiler, Evaluate
from ecorun.josh.engine.compiler.elementwise import applying
from ecorun.josh.engine.events.call import HandlerCall
from ecorun.josh.engine.kernels import elementwise as kernels
from ecorun.josh.engine.kernels.elementwise import Ordering

_ORDERINGS = ("<", "<=", ">", ">=")


def by_rank(compiler: Compiler, node: ir.Binary) -> Evaluate | None:
    """Compiles a comparison such as `others.height > prior.height`. Returns None for any other."""
    is_ordering = node.operator in _ORDERINGS and node.left.type.kind is Kind.NUMBER
    if not is_ordering or not compiler.tuning.ranks or node in compiler.watched:
        return None
    members_first = node.left.type.shape is Shape.MANY
    members, own = (node.left, node.right) if members_first else (node.right, node.left)
    if (members.type.shape, own.type.shape) != (Shape.MANY, Shape.ONE):
        return None
    if not compiler.sharing.is_shared(members) or compiler.sharing.is_shared(own):
        return None
    left, right = compiler.compile(node.left), compiler.compile(node.right)
    kernel = kernels.BINARY[node.operator]
    apply, ordering = applying(compiler, node, kernel, (node.left, node.right)), kernel.compute
    assert isinstance(ordering, Ordering)
    passes = np.less_equal if "=" in node.operator else np.less
    # Negating both sides turns "members greater than the row's" into "members less than it".
    is_negated = (">" in node.operator) == members_first

    def evaluate(call: HandlerCall, selection: Selection) -> Value:
        first, second = left(call, selection), right(call, selection)
        many, one = (first, second) if members_first else (second, first)
        assert isinstance(many, Many)
        if isinstance(many, Neighbourhood) and selection.by_world(one):
            return apply(call, selection, (first, second))  # A stencil is faster still.
        many, bounds = shared_members(many, selection), selection.spread(one).data
        keys = many.data if members_first else ordering.bound(many.data)
        bounds = ordering.bound(bounds) if members_first else bounds
        if is_negated:
            keys, bounds = -keys, -bounds
        return RankTest(many, Ranking(many.groups, keys, passes, selection.entries(many), bounds))

    return evaluate


def conjunction(first: Value, second: Value, selection: Selection) -> RankTest | None:
    """Returns `first and second`, if one is such a comparison and the other tests its members."""
    for test, other in ((first, second), (second, first)):
        if isinstance(test, RankTest) and isinstance(other, Many):
            return test.also(other, selection)
    return None
