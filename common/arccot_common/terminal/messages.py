"""Everything said on stderr: notes, warnings, progress and the summary."""

import os
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, TextIO, cast

from arccot_common.arithmetic.backend import BACKEND
from arccot_common.engine.steps import Step, seconds
from arccot_common.units import show_seconds

if TYPE_CHECKING:
    from arccot_common.terminal.bars import Bars

_PHASES = ("sum", "strip", "divide", "combine", "emit", "check", "files")
_WORTH_BARS = 0.3  # seconds of work


def printable(text: str) -> str:
    """Text with its control characters spelled out, so that none can drive the terminal."""
    if text.isprintable():  # nearly always, and far quicker to ask of it whole
        return text
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


class _Forgiving:
    """A stream that never fails: a job must not die because nobody is listening."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except (OSError, ValueError):
            # Python would try the unwritten text again at exit, and change the exit code.
            with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
        return len(text)

    def flush(self) -> None:
        """Every write has been flushed."""


def say(text: str) -> None:
    if sys.stderr:
        _Forgiving(sys.stderr).write(printable(text) + "\n")


class Messages:
    """`progress` is shown even when all else is quiet, and even off a terminal."""

    def __init__(self, *, quiet: bool = False, progress: bool = False) -> None:
        self.quiet, self._progress = quiet, progress
        self._bars: Bars | None = None
        self.restart()

    def restart(self) -> None:
        self.timings: dict[str, float] = defaultdict(float)
        self.faults, self._start = 0, time.perf_counter()

    def _say(self, text: str) -> None:
        if self._bars:
            self._bars.screen.make_way()
        say(text)

    def note(self, text: str) -> None:
        if not self.quiet:
            self._say(text)

    def warn(self, text: str) -> None:
        self._say(f"warning: {text}")

    def fault(self, text: str) -> None:
        self.faults += 1
        self.warn(text)

    @contextmanager
    def progress(self, everything: Sequence[Step], pending: Sequence[Step]) -> Iterator[None]:
        is_watched = sys.stderr and (self._progress or (not self.quiet and sys.stderr.isatty()))
        if is_watched and seconds(pending) > _WORTH_BARS:
            from arccot_common.terminal.bars import Bars
            from arccot_common.terminal.screens import screen_for

            if screen := screen_for(cast(TextIO, _Forgiving(sys.stderr)), anywhere=self._progress):
                self._bars = Bars(everything, pending, screen)
        try:
            yield
        finally:
            if self._bars:
                self._bars.screen.close()
            self._bars = None

    def started(self, steps: Sequence[Step]) -> None:
        if self._bars:
            self._bars.started(steps)

    def finished(self, steps: Sequence[Step], timings: dict[str, float]) -> None:
        for phase, spent in timings.items():
            self.timings[phase] += spent
        if self._bars:
            self._bars.finished(steps, sum(timings.values()))

    def tick(self) -> None:
        if self._bars:
            self._bars.draw()

    def summary(self, headline: str, rows: dict[str, str]) -> None:
        """The closing lines. Phase times add up the work of all workers."""
        phases = [f"{p} {show_seconds(self.timings[p])}" for p in _PHASES if p in self.timings]
        rows = {**rows, "work": ", ".join(phases), "arithmetic": BACKEND}
        if self.faults:
            rows["faults"] = f"{self.faults:,} caught and made good; the hardware is unreliable"
        elapsed = show_seconds(time.perf_counter() - self._start)
        lines = [f"  {label:<11} {text}" for label, text in rows.items() if text]
        self.note("\n".join([f"{headline} in {elapsed}", *lines]))
