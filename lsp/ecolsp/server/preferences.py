"""What the user or the editor's plugin has asked of the server."""

from collections.abc import Mapping
from typing import NamedTuple

from ecolang.core.facts import HintKind

_HINT_SETTINGS = {"units": HintKind.TYPE, "conversions": HintKind.CONVERSION}


class Preferences(NamedTuple):
    hidden_hints: frozenset[HintKind] = frozenset()
    rule_link: str | None = None
    """Where the editor shows a rule's page, with `{code}` for its code."""
    file_picker: bool = False
    """Whether the editor has the command `ecolsp.chooseData`."""
    debugger: bool = False
    """Whether the editor has the command `ecolsp.debugModel`."""

    def updated(self, options: object) -> "Preferences":
        """With the options that are given. One that has the wrong type is passed over."""
        hints = _table(_table(options).get("inlayHints"))
        shown = {kind for name, kind in _HINT_SETTINGS.items() if hints.get(name) is True}
        hidden = {kind for name, kind in _HINT_SETTINGS.items() if hints.get(name) is False}
        link, picker = _table(options).get("ruleLink"), _table(options).get("filePicker")
        return Preferences(
            (self.hidden_hints - shown) | hidden,
            link if isinstance(link, str) else self.rule_link,
            picker if isinstance(picker, bool) else self.file_picker,
            self.debugger or _table(options).get("debugger") is True,
        )

    def with_settings(self, settings: object) -> "Preferences":
        """With our section of the editor's settings."""
        return self.updated(_table(settings).get("ecolsp"))


def _table(value: object) -> Mapping[str, object]:
    return value if isinstance(value, dict) else {}
