"""What the rest of the product needs of settings."""

from ecolang.core.facts import Symbol, SymbolKind
from ecolang.josh.settings.jshc import parse_jshc
from ecolang.josh.settings.json_config import parse_json
from ecolang.josh.settings.quantity import Quantity
from ecolang.josh.settings.record import Setting, SettingsFile
from ecolang.josh.settings.values import Content, read_content, show_content
from ecolang.josh.syntax.problems import Problem
from ecolang.josh.syntax.scanner import scan

__all__ = [
    "Setting",
    "SettingsFile",
    "parse_jshc",
    "parse_json",
    "parse_quantity",
    "parse_value",
    "setting_symbol",
]


def parse_value(text: str) -> Content | None:
    """What a text such as `2 m` or `uniform from 1 m to 3 m` would hold as a setting."""
    lexemes, comments, _ = scan(text)
    found = read_content(lexemes, quoted=True) if lexemes and not comments else None
    return None if isinstance(found, Problem) else found


def parse_quantity(text: str) -> tuple[float, str] | None:
    """The value and unit of a text such as `2 m`."""
    found = parse_value(text)
    return found if isinstance(found, Quantity) else None


def setting_symbol(path: str, setting: Setting) -> Symbol:
    detail = show_content(setting.content)
    return Symbol(f"setting:{path}:{setting.key}", setting.key, SymbolKind.SETTING, detail)
