"""Checks calls: of functions, of `Attribute` and `Print`, and of what lists can do."""

from ecolang.braces.findings import counted, listed
from ecolang.braces.nodes import Call, Member, Name, Quoted, ungrouped
from ecolang.braces.steps import Gap, Step
from ecolang.core.diagnostics import Code, Label, Safety
from ecolang.core.facts import Candidate, Role, SymbolKind
from ecolang.core.language import Signature
from ecolang.tbsl import program, syntax
from ecolang.tbsl.names import Names
from ecolang.tbsl.program import Function
from ecolang.tbsl.vocabulary import FUNCTIONS, METHODS

_METHODS = [Candidate(it.name, SymbolKind.FUNCTION, it.label) for it in METHODS.values()]


class Calls:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.findings = names.findings
        self.lost: list[program.Use] = []
        """What was handed to a call that has an error, and might have been given anything."""

    def check(self, call: Call) -> Step:
        callee = call.callee
        if isinstance(callee, Member):
            return self._method(call, callee)
        assert isinstance(callee, Name)
        self.names.offer(callee, Function)
        if callee.text in FUNCTIONS:
            if not self._built_in(call, callee, FUNCTIONS[callee.text]):
                return self._failed(call)
            return self._print(call) if callee.text == "Print" else self._attribute(call)
        if function := self.names.function(callee.text):
            return self._invoke(call, callee, function)
        self._not_a_function(call, callee)
        return self._failed(call)

    def _failed(self, call: Call) -> Step:
        for argument in call.arguments:
            if type(argument) is Name and self.names.place.scope.find(argument.text):
                self.lost.extend(filter(None, [self.names.variable(argument)]))
            elif type(argument) is Name:  # A call that is being typed has too few arguments.
                self.names.offer(argument, program.Variable)
            elif isinstance(argument, syntax.Pair | Quoted):
                self.findings.doubt(getattr(argument, "name", argument))
        return Gap(self.findings.span(call))

    def _not_a_function(self, call: Call, name: Name) -> None:
        findings, span, scope = self.findings, self.findings.span(name), self.names.place.scope
        if other := scope.find(name.text):
            findings.refer(span, other.symbol)
            message = f"`{name.text}` is not a function, so it cannot be called"
            advice = "" if isinstance(other, program.Variable) else "a relation runs at `Turns;`"
            findings.error(Code.TYPE_MISMATCH, span, message, help=advice)
            return
        known = [it.name for it in scope.visible() if isinstance(it, Function)]
        words = (
            it.text if type(it) is Name else f"thing{n}" for n, it in enumerate(call.arguments, 1)
        )
        head = f"Func {name.text} ({', '.join(dict.fromkeys(words))})"
        end = len(findings.source.text)
        fix = findings.insertion(end, f"\n{head} {{\n}}\n", f"Create `{head}`", Safety.MANUAL)
        advice = f"define it with `{head} {{ … }}`"
        if name.text in METHODS:
            advice = f"it belongs to a list: write `items.{name.text}(a);`"
        makes = bool(call.arguments) and isinstance(call.arguments[0], syntax.Pair)
        if makes:
            advice = f"to make an object, write `Init {name.text} (…);`"
            fix = findings.insertion(name.start, "Init ", "Add `Init`", Safety.UNSAFE)
        message = f"there is no function called `{name.text}`"
        findings.unknown(span, name.text, message, [*known, *FUNCTIONS], advice, [fix])
        if makes:
            findings.doubt(name)

    def _built_in(self, call: Call, name: Name, signature: Signature) -> bool:
        """Whether it is given the right number of arguments."""
        symbol = self.findings.symbol(
            f"built-in {name.text}",
            name.text,
            SymbolKind.FUNCTION,
            signature.label,
            notes=(signature.summary,),
            parameters=signature.parameters,
            renamable=False,
        )
        self.findings.refer(self.findings.span(name), symbol, Role.CALL)
        return self._counts(call, name, len(signature.parameters), signature.label)

    def _counts(self, call: Call, name: Name, wanted: int, form: str, *related: Label) -> bool:
        if len(call.arguments) != wanted:
            given = len(call.arguments) or "none"
            message = f"`{name.text}` takes {counted(wanted, 'argument')}, but is given {given}"
            span, advice = self.findings.span(call), f"its form is `{form}`"
            self.findings.error(Code.WRONG_ARGUMENTS, span, message, related=related, help=advice)
        return len(call.arguments) == wanted

    def _invoke(self, call: Call, name: Name, function: Function) -> Step:
        findings = self.findings
        findings.refer(findings.span(name), function.symbol, Role.CALL)
        if findings.parsed.is_damaged(function.span.start):
            return self._failed(call)
        form = findings.facts.symbols[function.symbol].detail
        label = Label(function.span, "it is defined here")
        if not self._counts(call, name, len(function.parameters), form, label):
            return self._failed(call)
        need = f"`{name.text}` takes objects and lists"
        arguments = [self.names.reference(argument, need) for argument in call.arguments]
        sound = tuple(argument for argument in arguments if argument)
        if len(sound) < len(arguments):
            self.lost.extend(sound)
            return Gap(findings.span(call))
        return program.Invoke(findings.span(call), function, sound)

    def _print(self, call: Call) -> Step:
        span, argument = self.findings.span(call), ungrouped(call.arguments[0])
        if type(argument) is not Name or argument.text == "Turns":
            return program.Print(span, self.names.value(argument))
        return program.Print(span, self.names.variable(argument) or program.Unresolved(span))

    def _attribute(self, call: Call) -> Step:
        findings, span, (first, pair) = self.findings, self.findings.span(call), call.arguments
        owner = self.names.reference(first, "`Attribute` needs an object first", Role.WRITE)
        if isinstance(pair, syntax.Pair):
            name, value = self.names.attribute_name(pair.name), self.names.value(pair.value)
        else:
            message = 'the second argument of `Attribute` is a pair, such as `("cost", 5)`'
            findings.error(Code.WRONG_ARGUMENTS, findings.span(pair), message)
            word = ungrouped(pair)
            name, value = word if isinstance(word, Quoted) else None, program.Unresolved(span)
        if owner and name:
            return program.Write(span, owner, name.text, findings.name_span(name), value)
        if name:
            findings.doubt(name)
        return Gap(span)

    def _method(self, call: Call, callee: Member) -> Step:
        findings, name = self.findings, callee.name
        owner = self.names.reference(callee.owner, "only a list has this", Role.WRITE)
        findings.choose(findings.span(name), lambda: _METHODS)
        if name.text not in METHODS:
            message = f"a list has no function called `{name.text}`"
            findings.unknown(
                findings.span(name), name.text, message, METHODS, f"it has {listed(METHODS)}"
            )
        if name.text not in METHODS or not self._built_in(call, name, METHODS[name.text]):
            return self._failed(call)
        member = self.names.reference(call.arguments[0], "a list holds objects")
        if owner and member:
            return program.ChangeList(findings.span(call), name.text, owner, member)
        self.lost.extend(filter(None, [member]))
        return Gap(findings.span(call))
