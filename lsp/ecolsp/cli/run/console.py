"""A run as the terminal sees it. What the program prints goes to stdout, and all else to stderr."""

import sys
import time
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Self

from ecolang.core.diagnostics import Diagnostic, Severity
from ecolang.core.source import Source
from ecolang.silence import without_silenced
from ecolsp.cli.report import write_report
from ecolsp.cli.terminal import Terminal
from ecolsp.config import Config
from ecolsp.shared.text import printable
from ecorun.job import Observer, RunResult

if TYPE_CHECKING:
    from rich.progress import Progress

_BAR_DELAY = 0.4
"""A run that is over sooner shows no bar, and does not pay to import one."""
_LINE_INTERVAL = 30.0
"""In a log, progress is a line now and then."""


class Console(Observer):
    def __init__(self, config: Config, format: str, *, quiet: bool, seed: int | None) -> None:
        self._config = config
        self._format = format
        self._quiet = quiet
        self._given_seed = seed
        self._reported = 0
        self._sources: Mapping[str, Source] = {}
        self._interactive = sys.stderr.isatty()
        self._prints_to_terminal = sys.stdout.isatty()
        self._bar: Progress | None = None
        self._started = time.monotonic()
        self._next_showing = self._started + (_BAR_DELAY if self._interactive else _LINE_INTERVAL)
        self.began = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._hide_bar()

    def checked(self, diagnostics: Sequence[Diagnostic], sources: Mapping[str, Source]) -> None:
        self._sources = sources
        self._report(diagnostics)
        self.began = not any(found.severity is Severity.ERROR for found in diagnostics)

    def warned(self, diagnostics: Sequence[Diagnostic]) -> None:
        self._report(diagnostics)

    def report_rest(self, result: RunResult) -> None:
        self._report(result.diagnostics[self._reported :])

    def seeded(self, seed: int) -> None:
        if seed != self._given_seed:
            print(f"Using seed {seed}; `--seed {seed}` repeats this run.", file=sys.stderr)

    def progress(self, done: int, total: int) -> None:
        now = time.monotonic()
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=done)
        elif self._quiet or now < self._next_showing or done >= total:
            return
        elif self._interactive:
            self._show_bar(done, total)
        else:
            self._next_showing = now + _LINE_INTERVAL
            left = (
                f", about {(now - self._started) * (total / done - 1):.0f} s left" if done else ""
            )
            print(f"{done:,} of {total:,} steps{left}", file=sys.stderr)

    def output(self, text: str) -> None:
        if self._prints_to_terminal:
            self._hide_bar()
            self._next_showing = time.monotonic() + _BAR_DELAY
            text = printable(text, keep="\n\t")
        sys.stdout.write(text)
        sys.stdout.flush()

    def _report(self, diagnostics: Sequence[Diagnostic]) -> None:
        """An error stops the run even if it is silenced, so it is always shown."""
        self._reported += len(diagnostics)
        warnings = (found for found in diagnostics if found.severity is Severity.WARNING)
        wanted = set(without_silenced(filter(self._config.shows, warnings), self._sources))
        shown = [each for each in diagnostics if each.severity is Severity.ERROR or each in wanted]
        if shown:
            write_report(shown, self._sources, self._format, sys.stderr)

    def _show_bar(self, done: int, total: int) -> None:
        from rich.console import Console as RichConsole
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

        self._bar = Progress(
            BarColumn(),
            MofNCompleteColumn(),
            "steps,",
            TimeRemainingColumn(compact=True),
            "left",
            console=RichConsole(stderr=True, no_color=not Terminal(sys.stderr).coloured),
            transient=True,
            redirect_stdout=False,
            refresh_per_second=5,
        )
        self._bar.add_task("", total=total, completed=done)
        self._bar.start()

    def _hide_bar(self) -> None:
        bar, self._bar = self._bar, None
        if bar:
            bar.stop()
