"""Renames a symbol everywhere, or says why that would change the program."""

import os
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ecolang.core.diagnostics import Code, Edit
from ecolang.core.facts import Reference, Symbol, SymbolKind
from ecolang.core.language import Analysis, TokenKind
from ecolang.core.source import Span
from ecolang.ide.navigation import Usage, usages
from ecolang.ide.trial import Trial, errors
from ecolang.ide.view import View, view_of
from ecolang.ide.workspace import Workspace


class RenameError(Exception):
    """A refusal. Its message is a sentence for the user."""


class Renaming(NamedTuple):
    edits: list[Edit]
    caution: str = ""
    """What the user must be told before the edits are made, in sentences."""


def renamable(view: View, offset: int) -> Reference:
    """The name that a rename at the cursor would change."""
    reference = view.reference_at(offset)
    if reference is None:
        raise RenameError("There is no name here that can be renamed.")
    if not view.symbol_of(reference).renamable:
        name = view.text_of(reference.span)
        raise RenameError(f"`{name}` is not a name of this model's own, so it cannot be renamed.")
    return reference


def rename(view: View, offset: int, name: str) -> Renaming:
    reference = renamable(view, offset)
    symbol, old, name = view.symbol_of(reference), view.text_of(reference.span), name.strip()
    if name == old:
        return Renaming([])
    found_all = view.workspace.search_for_importers(view.path)
    found = usages(view.workspace, reference.span, symbol.kind)
    # An alias is another spelling of the same thing, and keeps it.
    places = {
        each.span
        for analysis, references in found
        for each in references
        if analysis.sources[each.span.path].text[each.span.start : each.span.end] == old
    }
    _check_spelling(view, symbol, name, quoted=_all_quoted(view.workspace, places))
    _check_role(view, symbol, name)
    edits = [Edit(place, name) for place in sorted(places)]
    changes: list[str] = []
    for usage in found:
        _check_clashes(usage, name)
        _check_unread(view.workspace, usage.analysis, old)
        if symbol.kind is SymbolKind.STATE:
            _check_copies(view.workspace, usage.analysis, {old, name})
        changes += _checked_changes(Trial(view.workspace, usage.analysis, edits), name)
    cautions = []
    if changes:
        cautions.append(f"The model would mean the same, but give other results: {changes[0]}.")
    if not found_all:
        cautions.append(
            f"The project has too many folders to search, so a model far from "
            f"{os.path.basename(view.path)} that imports it may still use `{old}`."
        )
    # A file that is known by several paths must be edited only once.
    preferred = view.workspace.preferred_path
    once = {Edit(place._replace(path=preferred(place.path)), name) for place in places}
    return Renaming(sorted(once), " ".join(cautions))


def _all_quoted(workspace: Workspace, places: Iterable[Span]) -> bool:
    tokens = (view_of(workspace, place.path).token_at(place.start) for place in places)
    return all(token and token.kind is TokenKind.STRING for token in tokens)


def _check_spelling(view: View, symbol: Symbol, name: str, *, quoted: bool) -> None:
    def is_one(kind: TokenKind, text: str) -> bool:
        return list(view.language.tokenize(text)) == [(kind, 0, len(text))]

    if not name:
        raise RenameError("A name cannot be empty.")
    if quoted:
        if not name.isprintable() or '"' in name or not is_one(TokenKind.STRING, f'"{name}"'):
            raise RenameError("A name cannot hold quotes or line breaks.")
        return
    words = name.split(".") if symbol.kind is SymbolKind.ATTRIBUTE else [name]
    if not all(is_one(TokenKind.WORD, word) for word in words):
        raise RenameError(
            f"`{name}` cannot be a name. Use letters, digits and _, and begin with a letter."
        )
    if name in view.language.vocabulary.reserved:
        raise RenameError(f"`{name}` is a reserved word, so it cannot be a name.")


def _check_role(view: View, symbol: Symbol, name: str) -> None:
    if symbol.kind is not SymbolKind.ATTRIBUTE:
        return
    old, new = (view.language.vocabulary.role_of(each) for each in (symbol.name, name))
    if old != new:
        plain = "an ordinary attribute"
        raise RenameError(
            f"`{symbol.name}` is {old or plain}, but `{name}` would be {new or plain}."
        )


def _check_copies(workspace: Workspace, analysis: Analysis, names: set[str]) -> None:
    """A state is a text, which can be copied, and compared where no reference leads."""
    understood = {found.span for found in analysis.facts.references}
    code = {span.path for span in understood if not span.path.endswith(".json")}
    for path in sorted(code):
        view = view_of(workspace, path)
        for token in view.tokens:
            place = view.source.span(token.start + 1, max(token.end - 1, token.start + 1))
            is_lookalike = token.kind is TokenKind.STRING and view.text_of(place) in names
            if is_lookalike and place not in understood:
                where = f"line {view.line_of(token.start) + 1} of {os.path.basename(path)}"
                raise RenameError(
                    f'The text "{view.text_of(place)}" on {where} may be meant as this state, '
                    "through a copy of it. Rename the state and that text by hand."
                )


def _check_clashes(usage: Usage, name: str) -> None:
    symbols = usage.analysis.facts.symbols
    for id in sorted({found.symbol for found in usage.references}):
        symbol = symbols[id]
        if not symbol.renamable:
            raise RenameError(f"`{symbol.name}` is also a name that cannot be changed.")
        for other in symbols.values():
            if other.name == name and other.parent == symbol.parent and other.id != id:
                owner = symbols.get(other.parent or "")
                where = f" of `{owner.name}`" if owner else ""
                raise RenameError(f"The name `{name}` is taken by the {other.kind}{where}.")
        if name in symbol.rivals:
            raise RenameError(f"The name `{name}` already means something else here.")


def _check_unread(workspace: Workspace, analysis: Analysis, old: str) -> None:
    """A use in text that did not parse would be left behind, and fail once that is mended."""
    understood = {found.span for found in analysis.facts.references}
    for slip in (found.span for found in errors(analysis) if found.code is Code.SYNTAX):
        view = view_of(workspace, slip.path)
        line = view.line_of(slip.start)
        start = view.source.line_starts[line]
        end = start + len(view.source.line(line))
        for token in view.tokens[view.tokens_before(start) : view.tokens_before(end)]:
            quote = token.kind is TokenKind.STRING
            place = view.source.span(token.start + quote, token.end - quote)
            if view.text_of(place) == old and place not in understood:
                where = f"line {line + 1} of {os.path.basename(slip.path)}"
                raise RenameError(f"Mend the mistake on {where} first: it may use `{old}`.")


def _checked_changes(trial: Trial, name: str) -> list[str]:
    """Refuses a new error or a new meaning, and returns the changes that leave the model right."""
    changes = list(trial.changes())
    for change in changes:
        if not change.keeps_meaning:
            raise RenameError(f"Renaming to `{name}` would change the model: {change.clause}.")
    if error := trial.new_error():
        raise RenameError(f"Renaming to `{name}` would cause an error: {error.message}.")
    was = [(trial.moved(found.span), found.symbol) for found in trial.before.facts.references]
    bound = {place for place, _ in was}
    now = [(each.span, each.symbol) for each in trial.after.facts.references if each.span in bound]
    if _groups(was) != _groups(now):
        raise RenameError(f"Renaming to `{name}` would change what some names refer to.")
    return [change.clause for change in changes]


def _groups(bindings: Iterable[tuple[Span, str]]) -> set[frozenset[Span]]:
    """Which places name the same thing, whatever it is called."""
    places = defaultdict(set)
    for place, symbol in bindings:
        places[symbol].add(place)
    return set(map(frozenset, places.values()))
