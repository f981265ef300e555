"""What the rest of the product needs of settings."""

from ecolang.core.facts import Symbol, SymbolKind
from ecolang.josh.settings.jshc import parse_jshc
from ecolang.josh.settings.json_config import parse_json
from ecolang.josh.settings.quantity import Quantity, read_quantity
from ecolang.josh.settings.record import Setting, SettingsFile
from ecolang.josh.syntax.scanner import scan

__all__ = [
    "Setting",
    "SettingsFile",
    "parse_jshc",
    "parse_json",
    "parse_quantity",
    "setting_symbol",
]


def parse_quantity(text: str) -> tuple[float, str] | None:
    """The value and unit of a text such as `2 m`."""
    lexemes, comments, _ = scan(text)
    found = read_quantity(lexemes, quoted=True) if lexemes and not comments else None
    return found if isinstance(found, Quantity) else None


def setting_symbol(path: str, setting: Setting) -> Symbol:
    detail = f"{setting.value:.15g}{'' if setting.unit in ('', '%') else ' '}{setting.unit}"
    return Symbol(f"setting:{path}:{setting.key}", setting.key, SymbolKind.SETTING, detail)
