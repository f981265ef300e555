"""Checks the keys of `--set`. A misspelt one would otherwise change nothing, and say nothing."""

from collections.abc import Iterator

from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.source import Span
from ecolang.core.suggest import is_slip, nearest
from ecolang.josh.checked import Checked
from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.model.overrides import is_parameter
from ecolang.josh.program.model import SETUP
from ecolang.josh.settings.file import parse_value


def check(checked: Checked) -> Iterator[Diagnostic]:
    given, start = checked.options.settings, Span(checked.root, 0, 0)
    if not given:
        return
    attributes = {each.title: each for each in checked.model.attributes()}
    known = checked.queries.settings_sought | {
        title for title, each in attributes.items() if is_parameter(each)
    }
    severity = checked.inputs.severity
    for key, value in given.items():
        if parse_value(value) is None:
            message = f"`{key}` is given as `{value}`, which is not a number with a unit"
            yield Diagnostic(Severity.ERROR, Code.SYNTAX, start, message)
        elif key in known or checked.model.incomplete:
            continue
        elif key in attributes:
            yield _has_events(attributes[key], severity)
        # A check may cover many models, and the key may be meant for another.
        elif checked.options.running or any(is_slip(key, each) for each in known):
            message = f"`--set {key}` names no setting that the model reads"
            help = "it takes `FILE.KEY`, or an attribute that has no event, as in `Tree.maxHeight`"
            if near := nearest(key, known):
                help = f"did you mean `{near}`?"
            yield Diagnostic(severity, Code.UNKNOWN_SETTING, start, message, help=help)


def _has_events(attribute: AttributeDecl, severity: Severity) -> Diagnostic:
    handler = next(each for each in attribute.handlers if each.event != SETUP or each.state)
    return Diagnostic(
        severity,
        Code.UNKNOWN_SETTING,
        handler.head,
        f"`--set {attribute.title}` cannot be applied, since this handler sets `{attribute.name}`",
        help="only an attribute that has no event can be given a value: "
        "move the number into one, and read that here",
    )
