"""How each kind of symbol appears in the protocol's three lists of kinds."""

from typing import NamedTuple

from lsprotocol.types import CompletionItemKind as Item
from lsprotocol.types import SymbolKind as Outline

from ecolang.core.facts import SymbolKind


class Look(NamedTuple):
    outline: Outline
    item: Item
    token: str


LOOKS = {
    SymbolKind.SIMULATION: Look(Outline.Module, Item.Module, "namespace"),
    SymbolKind.ENTITY: Look(Outline.Class, Item.Class, "class"),
    SymbolKind.ATTRIBUTE: Look(Outline.Property, Item.Property, "property"),
    SymbolKind.MACHINE: Look(Outline.Enum, Item.Enum, "enum"),
    SymbolKind.STATE: Look(Outline.EnumMember, Item.EnumMember, "enumMember"),
    SymbolKind.EVENT: Look(Outline.Event, Item.Event, "event"),
    SymbolKind.UNIT: Look(Outline.TypeParameter, Item.Unit, "type"),
    SymbolKind.CONSTANT: Look(Outline.Constant, Item.Constant, "variable"),
    SymbolKind.VARIABLE: Look(Outline.Variable, Item.Variable, "variable"),
    SymbolKind.PARAMETER: Look(Outline.Variable, Item.Variable, "parameter"),
    SymbolKind.FUNCTION: Look(Outline.Function, Item.Function, "function"),
    SymbolKind.SETTING: Look(Outline.Key, Item.Value, "variable"),
    SymbolKind.LAYER: Look(Outline.Struct, Item.Struct, "struct"),
    SymbolKind.KEYWORD: Look(Outline.Operator, Item.Keyword, "keyword"),
    SymbolKind.FILE: Look(Outline.File, Item.File, "string"),
}
