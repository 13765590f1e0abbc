"""Long work shows a bar on a terminal. Elsewhere, one note says how long it will take."""

import math
import sys
from contextlib import ExitStack

from zinsfuss.output import streams

_BAR_AFTER, _NOTE_AFTER, _WORTH_A_NOTE = 1, 2, 10  # These are seconds.


class ProgressReport:
    def __init__(self, is_quiet: bool) -> None:
        self._shows_bar, self._owes_note = sys.stderr.isatty(), not is_quiet
        self._open, self._has_bar = ExitStack(), False

    def advance(self, share: float, seconds: float) -> None:
        if self._shows_bar and seconds >= _BAR_AFTER:
            self._show(share)
        elif self._owes_note and not self._shows_bar and seconds >= _NOTE_AFTER:
            in_all = seconds / share if share > 0 else seconds
            if in_all >= _WORTH_A_NOTE:
                self._owes_note = False
                how_long = f", {_roughly(in_all)}" if share > 0 else ""
                streams.tell(f"Note: this is long work{how_long}")

    def make_way(self) -> None:
        """Results are about to stream to the screen, where a bar would garble them."""
        self.finish()
        self._shows_bar = self._owes_note = False

    def finish(self) -> None:
        self._open.close()
        self._has_bar = False

    def _show(self, share: float) -> None:
        if not self._has_bar:
            from rich.console import Console
            from rich.progress import Progress

            bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._bar, self._has_bar = self._open.enter_context(bar), True
            self._task = bar.add_task("Working", total=None if math.isnan(share) else 1)
        if not math.isnan(share):
            self._bar.update(self._task, completed=share)


def _roughly(seconds: float) -> str:
    if seconds < 100:
        return f"about {round(seconds, -1):.0f} seconds in all"
    return f"about {seconds / 60:,.0f} minutes in all"
