"""Finds the attribute that a `--set Tree.maxHeight=…` names."""

from ecolang.josh.model.declarations import AttributeDecl
from ecolang.josh.model.inputs import Inputs
from ecolang.josh.model.merging import Declarations
from ecolang.josh.program.model import SETUP
from ecolang.josh.syntax import nodes
from ecolang.josh.syntax.walk import walk


def is_parameter(attribute: AttributeDecl) -> bool:
    """Whether the attribute has no event, so that one value can stand for all its handlers."""
    return all(each.event == SETUP and each.state is None for each in attribute.handlers)


def override_of(attribute: AttributeDecl, model: Declarations, inputs: Inputs) -> str | None:
    """The value given for an attribute, such as `3 m`. A setting of the same name goes first."""
    given = inputs.options.settings.get(attribute.title)
    if given is None or not is_parameter(attribute):
        return None
    stanza = attribute.entity.name
    in_json = (file.settings for name, file in inputs.configs if file and name == stanza)
    is_setting = any(attribute.name in settings for settings in in_json) or any(
        isinstance(node, nodes.Setting) and f"{node.file.text}.{node.key.text}" == attribute.title
        for each in model.attributes()
        for handler in each.handlers
        if "config" in handler.placed.text
        for node in walk(handler.placed.handler)
    )
    return None if is_setting else given
