"""Follows objects through calls, lists and relations, and values through attributes.

It takes no account of order, so each answer holds all that can happen in any run, and perhaps
more. A fault is therefore certain only when every possibility is wrong.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import Any

from ecolang.braces.steps import Step
from ecolang.core.conditions import COMPARISONS
from ecolang.tbsl import program
from ecolang.tbsl.program import Kind, Origin, Variable

Slot = tuple[Origin, str]
"""One attribute of the objects of one origin."""


class _Sets:
    """Sets that only grow, and tell their watchers of each new item."""

    def __init__(self) -> None:
        self._items: dict[Hashable, set[Any]] = defaultdict(set)
        self._watchers: dict[Hashable, list[Callable[[Any], None]]] = defaultdict(list)
        self._news: list[tuple[Callable[[Any], None], Any]] = []

    def __getitem__(self, key: Hashable) -> frozenset[Any]:
        return frozenset(self._items.get(key, ()))

    def add(self, key: Hashable, item: Any) -> None:
        if item not in self._items[key]:
            self._items[key].add(item)
            self._news.extend([(watcher, item) for watcher in self._watchers.get(key, ())])

    def watch(self, key: Hashable, watcher: Callable[[Any], None]) -> None:
        self._watchers[key].append(watcher)
        self._news.extend([(watcher, item) for item in self._items.get(key, ())])

    def pour(self, source: Hashable, target: Hashable) -> None:
        self.watch(source, partial(self.add, target))

    def meet(self, sources: Sequence[Hashable], watcher: Callable[[Any], None]) -> None:
        """Tells the watcher of each item once all the sources hold it."""
        counts: dict[Any, int] = defaultdict(int)

        def count(item: Any) -> None:
            counts[item] += 1
            if counts[item] == len(sources):
                watcher(item)

        for source in sources:
            self.watch(source, count)

    def propagate(self) -> None:
        while self._news:
            watcher, item = self._news.pop()
            watcher(item)


class PointsTo:
    def __init__(self, steps: Sequence[Step]) -> None:
        """`steps` holds every step of the program, nested ones too."""
        self._sets = _Sets()
        self._origins: dict[Variable, frozenset[Origin]] = {}
        self.writes: dict[Origin, dict[str, list[program.Write]]] = defaultdict(dict)
        """Every place that may set each attribute."""
        self._wired: set[Hashable] = set()
        for step in steps:
            self._follow_objects(step)
        self._sets.propagate()
        for step in steps:
            self._follow_values(step)
        self._sets.propagate()

    def origins(self, variable: Variable) -> frozenset[Origin]:
        if variable not in self._origins:
            self._origins[variable] = self._sets[variable]
        return self._origins[variable]

    def objects(self, variable: Variable) -> list[Origin]:
        """In the order of the text."""
        return in_order(origin for origin in self.origins(variable) if not origin.is_list)

    def members(self, origin: Origin) -> list[Origin]:
        return in_order(self._sets["members", origin])

    def kinds(self, value: Step | Slot) -> frozenset[Kind]:
        """Empty for a value that can never be worked out."""
        return self._sets[value]

    def _follow_objects(self, step: Step) -> None:
        sets = self._sets
        if isinstance(step, program.Create):
            sets.add(step.variable, step.variable)
        elif isinstance(step, program.Invoke):
            for argument, parameter in zip(step.arguments, step.function.parameters, strict=True):
                sets.pour(argument.variable, parameter)
        elif isinstance(step, program.ChangeList) and step.method != "Remove":
            sets.watch(step.list.variable, partial(self._fill, step.member.variable))
        elif isinstance(step, program.Relation):
            for subject, member in zip(step.subjects, step.members, strict=True):
                sets.watch(subject.variable, partial(self._take, member))

    def _fill(self, member: Variable, holder: Origin) -> None:
        def put(origin: Origin) -> None:
            if holder.is_list and not origin.is_list:
                self._sets.add(("members", holder), origin)

        self._sets.watch(member, put)

    def _take(self, member: Variable, subject: Origin) -> None:
        if subject.is_list:
            self._sets.pour(("members", subject), member)
        else:
            self._sets.add(member, subject)

    def _follow_values(self, step: Step) -> None:
        sets = self._sets
        match step:
            case program.Constant():
                sets.add(step, Kind.TEXT if isinstance(step.value, str) else Kind.NUMBER)
            case program.Access():
                self._follow_attribute(step)
            case program.Fold() if step.operations[0].operator not in COMPARISONS:
                joins = all(operation.operator == "+" for operation in step.operations)
                operands = [step.first, *(operation.operand for operation in step.operations)]
                sets.meet(operands, partial(self._gives, step, joins))
            case program.Negate():
                sets.watch(step.operand, partial(self._gives, step, False))
            case program.Fold() | program.Logic() | program.Turn():
                sets.add(step, Kind.NUMBER)
            case program.Unresolved():
                for kind in Kind:
                    sets.add(step, kind)

    def _gives(self, step: Step, takes_text: bool, kind: Kind) -> None:
        if takes_text or kind is Kind.NUMBER:
            self._sets.add(step, kind)

    def _follow_attribute(self, access: program.Access) -> None:
        """All reads of one name through one variable share a set, and so do all writes."""
        variable, writing = access.owner.variable, isinstance(access, program.Write)
        shared = (writing, variable, access.name)
        if isinstance(access, program.Write):
            self._sets.pour(access.value, shared)
            for origin in self.objects(variable):
                self.writes[origin].setdefault(access.name, []).append(access)
        else:
            self._sets.pour(shared, access)
        if shared not in self._wired:
            self._wired.add(shared)
            for slot in ((origin, access.name) for origin in self.objects(variable)):
                self._sets.pour(*((shared, slot) if writing else (slot, shared)))


def in_order(origins: Iterable[Origin]) -> list[Origin]:
    return sorted(origins, key=lambda origin: origin.span)
