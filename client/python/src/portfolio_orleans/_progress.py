"""Shows a running study in a notebook, on a terminal or in a log."""

import datetime
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ._command import Event

SECONDS_BETWEEN_LOG_LINES = 5
BAR_WIDTH = 24


@dataclass(frozen=True)
class Progress:
    """How far a study has come. `share` counts the periods of scenarios that are still running."""

    scenarios: int
    ended: int
    failed: int
    share: float
    seconds_left: float | None
    #: In a search, the study is one of several.
    batch: int = 1
    batches: int = 1

    def __str__(self) -> str:
        failed = f", {self.failed:,} failed" if self.failed else ""
        left = f", about {datetime.timedelta(seconds=round(self.seconds_left))} left" if self.seconds_left else ""
        batch = f"Batch {self.batch} of {self.batches}: " if self.batches > 1 else ""
        return f"{batch}{self.ended:,} of {self.scenarios:,} scenarios ({int(100 * self.share)}%){failed}{left}"


Shown = bool | Callable[[Progress], object]


class Display:
    """One bar that is redrawn, or else the caller's own function."""

    def __init__(self, shown: Shown) -> None:
        self.batch = (1, 1)
        self._shown = shown
        self._notebook_bar: Any = None
        self._last_line = -float("inf")
        self._is_mid_line = False

    def __enter__(self) -> "Display":
        return self

    def __exit__(self, *_: object) -> None:
        self._end_line()

    def take(self, event: Event) -> None:
        progress = Progress(
            event["scenarios"], event["ended"], event["failed"], event["share"], event["seconds_left"], *self.batch
        )
        is_done = progress.ended == progress.scenarios and progress.batch == progress.batches
        if callable(self._shown):
            self._shown(progress)
        elif not self._shown:
            return
        elif _is_notebook():
            self._draw_in_notebook(progress)
        elif sys.stderr.isatty():
            bar = ("#" * int(BAR_WIDTH * progress.share)).ljust(BAR_WIDTH, "-")
            print(f"\r[{bar}] {progress}\x1b[K", end="", file=sys.stderr, flush=True)
            self._is_mid_line = True
            if is_done:
                self._end_line()
        elif is_done or time.monotonic() - self._last_line >= SECONDS_BETWEEN_LOG_LINES:
            print(progress, file=sys.stderr, flush=True)
            self._last_line = time.monotonic()

    def _end_line(self) -> None:
        if self._is_mid_line:
            print(file=sys.stderr)
            self._is_mid_line = False

    def _draw_in_notebook(self, progress: Progress) -> None:
        forms = {"text/plain": str(progress), "text/html": f'<progress value="{progress.share:.3f}"></progress> {progress}'}
        if self._notebook_bar is None:
            self._notebook_bar = sys.modules["IPython.display"].display(forms, raw=True, display_id=True)
        else:
            self._notebook_bar.update(forms, raw=True)


def _is_notebook() -> bool:
    return "IPython.display" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")
