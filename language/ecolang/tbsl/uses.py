"""Finds objects, lists and values that are used as what they are not, and attributes never set."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ecolang.braces.findings import Findings, listed
from ecolang.braces.steps import Arm, Conditional, Loop, Step, all_steps
from ecolang.braces.trees import children
from ecolang.core.conditions import COMPARISONS
from ecolang.core.diagnostics import Code, Fix, Label, Safety
from ecolang.tbsl import program
from ecolang.tbsl.points_to import PointsTo, in_order
from ecolang.tbsl.program import Function, Kind, Origin, Read, Use, Variable

_ONLY_TEXT = frozenset((Kind.TEXT,))
_WORDS = {Kind.NUMBER: "a number", Kind.TEXT: "text"}


def certain_steps(body: Iterable[Step]) -> Iterator[Step]:
    """What runs whenever the body does."""
    pending = list(body)
    while pending:
        step = pending.pop()
        yield step
        if isinstance(step, Conditional):
            pending.append(step.arms[0].condition)
        elif isinstance(step, Loop):
            pending.append(step.condition)
        elif isinstance(step, program.Logic):
            pending.append(step.operands[0])
        elif not isinstance(step, program.Relation):
            pending.extend(children(step, Step))


class Uses:
    def __init__(
        self,
        findings: Findings,
        points_to: PointsTo,
        steps: Sequence[Step],
        functions: Iterable[Function],
        lost: Iterable[Use],
    ) -> None:
        """`lost` holds what was handed to faulty calls, which might have set more on it."""
        self.findings = findings
        self.points_to = points_to
        self.steps = steps
        self.lost = {origin for use in lost for origin in points_to.origins(use.variable)}
        self.lost.update([member for origin in self.lost for member in points_to.members(origin)])
        self.certain = {step for it in functions for step in certain_steps(it.body)}
        self.given: dict[Variable, list[Use]] = defaultdict(list)
        """What each parameter, or each name in a relation, is bound to."""
        self.in_relations: set[Variable] = set()
        self.shrinking: set[Origin] = set()
        self.creations: dict[Origin, program.Create] = {}
        self.set_names = {step.name for step in steps if isinstance(step, program.Write)}
        for step in steps:
            self._survey(step)

    def _survey(self, step: Step) -> None:
        if isinstance(step, program.Invoke):
            for parameter, argument in zip(step.function.parameters, step.arguments, strict=True):
                self.given[parameter].append(argument)
        elif isinstance(step, program.Relation):
            self.certain.update(certain_steps(step.body))
            self.in_relations.update(step.members)
            for member, subject in zip(step.members, step.subjects, strict=True):
                self.given[member].append(subject)
        elif isinstance(step, program.ChangeList) and step.method == "Remove":
            self.shrinking.update(self.points_to.origins(step.list.variable))
        elif isinstance(step, program.Create):
            self.creations[step.variable] = step

    def check(self) -> None:
        for step in self.steps:
            match step:
                case program.Access():
                    sound = self._is(step.owner, False, f"so it has no attribute `{step.name}`")
                    if sound and isinstance(step, Read):
                        self._is_set(step)
                case program.ChangeList():
                    if self._is(step.list, True, f"so it has no `{step.method}`"):
                        self._is(step.member, False, "and a list can hold only objects")
                case program.Fold():
                    self._fold(step)
                case program.Negate():
                    self._is_number(step.operand, "a minus sign")
                case program.Logic():
                    for operand in step.operands:
                        self._is_number(operand, f"`{step.operator}`")
                case Arm() | Loop():
                    self._is_number(step.condition, "a condition")
                case program.Advance():
                    self._count(step.count)

    def _is(self, use: Use, is_list: bool, consequence: str) -> bool:
        """Whether a variable can be a list, or can be an object."""

        def misfits(variable: Variable) -> bool:
            origins = self.points_to.origins(variable)
            return bool(origins) and all(origin.is_list != is_list for origin in origins)

        variable, what = use.variable, "an object" if is_list else "a list"
        in_relation = variable in self.in_relations
        calls = [
            it for it in self.given.get(variable, ()) if not in_relation and misfits(it.variable)
        ]
        if not misfits(variable) and not (calls and use in self.certain):
            return True
        advice = "" if is_list else "a `Relation` that names a list works on each of its members"
        if in_relation:
            advice = "inside a relation, the name of a list stands for one member at a time"
        label = Label(calls[0].span, f"{what} is passed here") if calls else None
        self.findings.error(
            Code.TYPE_MISMATCH,
            use.span,
            f"`{variable.name}` is {what}, {consequence}",
            related=(label or Label(variable.span, f"this makes it {what}"),),
            help=advice,
        )
        return False

    def _has(self, origin: Origin, name: str) -> bool:
        return name in self.points_to.writes[origin] or (
            origin in self.lost and name in self.set_names
        )

    def _is_set(self, read: Read) -> None:
        findings, name, owner = self.findings, read.name, read.owner.variable
        objects = self.points_to.objects(owner)
        lacking = [origin for origin in objects if not self._has(origin, name)]
        if findings.is_doubtful(name):
            return
        if objects and lacking == objects:
            known = dict.fromkeys(other for it in objects for other in self.points_to.writes[it])
            message = f"nothing sets an attribute called `{name}` on `{owner.name}`"
            advice = f"it has {listed(known)}" if known else "it has no attributes"
            fixes = self._new_attribute(objects[0], name) if len(objects) == 1 else []
            findings.unknown(read.name_span, name, message, known, advice, fixes)
        elif not objects and name not in self.set_names:
            message = f"nothing in this program sets an attribute called `{name}`"
            findings.warning(Code.UNSET_READ, read.name_span, message)
        elif lacking and read in self.certain:
            self._may_be_unset(read, set(lacking))
        elif objects and not self.points_to.kinds(read):
            self._has_first_value(read, objects)

    def _may_be_unset(self, read: Read, lacking: set[Origin]) -> None:
        owner = read.owner.variable
        for use in self.given.get(owner, ()):
            origins = self.points_to.origins(use.variable)
            lists = (origin for origin in origins - self.shrinking if origin.is_list)
            held = {member for origin in lists for member in self.points_to.members(origin)}
            if unset_on := in_order(lacking & (origins if origins <= lacking else held)):
                first = unset_on[0]
                self.findings.warning(
                    Code.UNSET_READ,
                    read.name_span,
                    f"`{owner.name}` can be `{first.name}`, on which nothing sets `{read.name}`",
                    related=(Label(use.span, "it comes from here"),),
                    fixes=tuple(self._new_attribute(first, read.name)),
                )
                return

    def _has_first_value(self, read: Read, objects: Sequence[Origin]) -> None:
        """Finds an attribute that is only ever worked out from itself."""
        writes = [
            it for origin in objects for it in self.points_to.writes[origin].get(read.name, ())
        ]
        if not self.lost.isdisjoint(objects) or not all(map(_reads_itself, writes)):
            return
        if read in all_steps(writes):
            self.findings.warning(
                Code.UNSET_READ,
                read.name_span,
                f"`{read.name}` is only ever worked out from itself, so it has no first value",
                help=f'give it one in the `Init`, as in `("{read.name}", 0)`',
                fixes=tuple(self._new_attribute(objects[0], read.name)),
            )

    def _new_attribute(self, origin: Origin, name: str) -> list[Fix]:
        pairs = self.creations[origin].attributes
        title = f'Add `("{name}", 0)` to `{origin.name}`'
        text = f', ("{name}", 0)'
        return [
            self.findings.insertion(it.span.end, text, title, Safety.MANUAL) for it in pairs[-1:]
        ]

    def _kinds(self, value: Step) -> frozenset[Kind]:
        """Text alone, if one call makes it so: whatever needs a number fails in that call."""
        return _ONLY_TEXT if self._passing_text(value) else self.points_to.kinds(value)

    def _passing_text(self, value: Step) -> Use | None:
        """An argument whose attribute is always text, where a function is sure to read it."""
        if not isinstance(value, Read) or value not in self.certain:
            return None
        owner, points_to = value.owner.variable, self.points_to
        for use in () if owner in self.in_relations else self.given.get(owner, ()):
            objects = points_to.objects(use.variable)
            kinds = {points_to.kinds((origin, value.name)) for origin in objects}
            if kinds == {_ONLY_TEXT} and self.lost.isdisjoint(objects):
                return use
        return None

    def _is_number(self, value: Step, user: str) -> bool:
        if self._kinds(value) != _ONLY_TEXT:
            return True
        message = f"{user} needs a number, but `{self.findings.excerpt(value.span)}` is text"
        self.findings.error(Code.TYPE_MISMATCH, value.span, message, related=self._source(value))
        return False

    def _source(self, value: Step) -> tuple[Label, ...]:
        """Where an attribute gets its kind of value."""
        if not isinstance(value, Read):
            return ()
        passed = self._passing_text(value)
        for origin in self.points_to.objects((passed or value.owner).variable):
            for write in self.points_to.writes[origin].get(value.name, ()):
                if len(kinds := self.points_to.kinds(write.value)) == 1:
                    return (
                        Label(write.span, f"`{value.name}` is set to {_WORDS[min(kinds)]} here"),
                    )
        return ()

    def _fold(self, fold: program.Fold) -> None:
        left, kinds = fold.first, self._kinds(fold.first)
        for step in fold.operations:
            operator, right = step.operator, self._kinds(step.operand)
            if operator in "-*/":
                if kinds == _ONLY_TEXT and not self._is_number(left, f"`{operator}`"):
                    return
                if not self._is_number(step.operand, f"`{operator}`"):
                    return
                right = frozenset((Kind.NUMBER,))
            if kinds and right and kinds.isdisjoint(right):
                one, other = _WORDS[min(kinds)], _WORDS[min(right)]
                verb = (
                    f"add {other} to {one}" if operator in "+-" else f"compare {one} with {other}"
                )
                self.findings.error(
                    Code.TYPE_MISMATCH,
                    fold.span._replace(end=step.span.end),
                    f"cannot {verb}",
                    related=(*self._source(left), *self._source(step.operand)),
                    help="TBSL never turns a number into text, nor text into a number",
                )
                return
            compares = operator in COMPARISONS
            left = step.operand if len(right) == 1 and len(kinds) != 1 else left
            kinds = frozenset((Kind.NUMBER,)) if compares else kinds & right

    def _count(self, count: Step) -> None:
        number = count.operand if isinstance(count, program.Negate) else count
        if not self._is_number(count, "`Turns`") or not isinstance(number, program.Constant):
            return
        value = number.value
        if isinstance(value, float) and (value % 1 or (value and number is not count)):
            message = "the number of turns must be a whole number, 0 or more"
            self.findings.error(Code.TYPE_MISMATCH, count.span, message)


def _reads_itself(write: program.Write) -> bool:
    reads = (step for step in certain_steps([write.value]) if isinstance(step, Read))
    return any((it.owner.variable, it.name) == (write.owner.variable, write.name) for it in reads)
