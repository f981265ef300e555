"""Where each part of a program lies, by either parser: sorted (start, end, kind) in code points."""

from ecolang.braces.nodes import Node
from ecolang.braces.parser import parse as parse_braces
from ecolang.braces.trees import walk as walk_braces
from ecolang.core.diagnostics import Severity
from ecolang.core.memo import Memo
from ecolang.core.source import Source
from ecolang.ecomod.syntax import DIALECT as ECOMOD
from ecolang.josh.syntax.parser import parse as parse_josh
from ecolang.josh.syntax.tree import Stanza
from ecolang.josh.syntax.walk import walk as walk_handler
from ecolang.tbsl.syntax import DIALECT as TBSL
from tests.tree_sitter.grammars import walk

_BRACED = {"function": "Function", "if_statement": "If", "while_statement": "While"}

# For each tree-sitter node that is compared, the class of its twin in the checker's tree.
TWINS = {
    "josh": {
        "import": "Import",
        "config_import": "ConfigImport",
        "stanza": "Stanza",
        "state_section": "Section",
        "origin_section": "Section",
        "spin_section": "Section",
        "phases_section": "Section",
        "handler": "Handler",
        "body": "Body",
        "const_statement": "Const",
        "return_statement": "Return",
        "assignment": "Assign",
        "if_statement": "If",
    },
    "ecomod": {
        **_BRACED,
        "system": "System",
        "object": "Object",
        "declaration": "Declaration",
        "machine": "States",
        "machine_rules": "Transitions",
        "transition": "Goto",
        "hook": "Hook",
        "action": "Function",
        "for_statement": "For",
        "return_statement": "Return",
        "expression_statement": "Evaluate",
    },
    "tbsl": {
        **_BRACED,
        "relation": "Relation",
        "init_statement": "Init",
        "list_statement": "ListDeclaration",
        "turns_statement": "Turns",
        "attribute_statement": "Evaluate",
        "print_statement": "Evaluate",
        "method_statement": "Evaluate",
        "call_statement": "Evaluate",
    },
}

DIALECTS = {"ecomod": ECOMOD, "tbsl": TBSL}


def tree_sitter_outline(name, text, root):
    data = text.encode()

    def offset(byte):
        return byte if len(data) == len(text) else len(data[:byte].decode())

    return sorted(
        (offset(node.start_byte), offset(node.end_byte), TWINS[name][node.type])
        for node in walk(root)
        if node.is_named and node.type in TWINS[name] and not _is_else_if(node)
    )


def _is_else_if(node):
    """The checker holds a chain of these flat, as one statement."""
    return node.type == "if_statement" and node == node.parent.child_by_field_name("alternative")


def lark_outline(name, text):
    """None if there is a syntax error."""
    source = Source(f"model.{name}", text)
    if name == "josh":
        file = parse_josh(source, Memo())
        nodes = _josh_nodes(file)
    else:
        file = parse_braces(source, DIALECTS[name], Memo())
        nodes = ((0, node) for node in walk_braces(file.tree, Node))
    if any(found.severity is Severity.ERROR for found in file.diagnostics):
        return None
    return sorted(
        (offset + node.start, offset + node.end, type(node).__name__)
        for offset, node in nodes
        if type(node).__name__ in TWINS[name].values()
    )


def _josh_nodes(file):
    """Each node, with the offset that its own offsets count from."""
    for item in file.items:
        yield 0, item
        if isinstance(item, Stanza):
            yield from ((0, section) for section in item.sections)
            for owner in (item, *item.sections):
                for placed in owner.handlers:
                    yield from ((placed.offset, node) for node in walk_handler(placed.handler))
