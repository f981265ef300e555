"""Says where each setting that a model reads gets its value from."""

from typing import NamedTuple

from ecolang.josh.inference.record import Sought
from ecolang.josh.rules.terms import Term, Terms
from ecolang.josh.settings.file import Setting, setting_symbol
from ecolang.josh.syntax import nodes


class SettingRead(NamedTuple):
    term: Term
    key: str
    in_file: Setting | None
    override: str | None
    """The `FILE.KEY` of a `--set` that takes the place of the file's value."""

    @property
    def default(self) -> Term | None:
        node = self.term.node
        return (
            self.term.part(node.default)
            if isinstance(node, nodes.Setting) and node.default
            else None
        )


def setting_reads(terms: Terms) -> list[SettingRead]:
    inputs = terms.checked.inputs
    by_symbol = {
        setting_symbol(path, setting).id: setting
        for path, file in inputs.settings_files.items()
        for setting in file.settings.values()
    }
    candidates = [term for term, _ in terms.of_kind(nodes.Setting)]
    candidates += (term for term, _ in (terms.of_kind(nodes.Member) if inputs.configs else ()))
    found = []
    for term in candidates:
        node, record = term.node, term.record
        end = node.key.end if isinstance(node, nodes.Setting) else node.end
        for lookup in record.lookups:
            if lookup.sought is Sought.SETTING and lookup.end == end:
                key = "".join(term.handler.placed.text[lookup.start : end].split())
                symbols = (each.symbol for each in record.mentions if each.end == end)
                named = lookup.prefix or min(lookup.among)
                names = [named] if named else [name for name, _ in inputs.configs]
                keys = (f"{name}.{key}" for name in (*names, "config"))
                in_file = next(filter(None, map(by_symbol.get, symbols)), None)
                override = next((each for each in keys if each in inputs.options.settings), None)
                found.append(SettingRead(term, key, in_file, override))
                break
    return found
