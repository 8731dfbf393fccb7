"""Where progress is shown: on a terminal, in a notebook, or as lines of a log."""

import time
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module
from typing import IO, Any, NamedTuple

from rich.console import Console
from rich.control import Control
from rich.progress_bar import ProgressBar
from rich.segment import ControlType, Segments
from rich.table import Table
from rich.text import Text

from arccot_common.system.here import system

_LOG_SECONDS = 5  # between lines, at least
_BLANK = {"text/plain": ""}  # as a notebook's output


class Row(NamedTuple):
    name: str
    done: float  # from 0 to 1
    state: str


class Screen:
    def show(self, rows: Sequence[Row]) -> None:
        """In place of the rows before. The last is for the whole job."""
        raise NotImplementedError

    def make_way(self) -> None:
        """Something else is about to be printed."""

    def close(self) -> None:
        """The job has ended."""


def _table(rows: Sequence[Row]) -> Table:
    table = Table.grid(padding=(0, 1))
    for name, done, state in rows:
        share = Text(f"{done:4.0%}", "progress.percentage", no_wrap=True)
        bar = ProgressBar(total=1, completed=done, width=30)
        table.add_row(Text(name, no_wrap=True), bar, share, Text(state, no_wrap=True))
    return table


class Terminal(Screen):
    """The cursor stays visible, on a line of its own, so a stop or a kill leaves nothing to repair.
    After a stop the lines above it may be anyone's, so the bars begin again below them."""

    def __init__(self, console: Console) -> None:
        self._console, self._height, self._watching = console, 0, ExitStack()
        self._watching.enter_context(system.on_continue(self._forget))

    def _forget(self) -> None:
        self._height = 0

    def show(self, rows: Sequence[Row]) -> None:
        console = self._console
        if not system.is_foreground(console.file.fileno()):
            self._forget()
            return
        fitting = rows[-max(1, console.height - 1) :]  # what scrolls away could not be erased
        lines = console.render_lines(_table(fitting), pad=False, new_lines=True) if rows else []
        erase, up = (ControlType.ERASE_IN_LINE, 2), (ControlType.CURSOR_UP, 1)
        with console:  # in one write
            if self._height:
                console.control(
                    Control(ControlType.CARRIAGE_RETURN, erase, *[up, erase] * self._height)
                )
            console.print(Segments(segment for line in lines for segment in line), end="")
            self._height = len(lines)

    def make_way(self) -> None:
        self.show([])

    def close(self) -> None:
        with self._watching:
            self.show([])


class Notebook(Screen):
    """One output of the cell, which is updated. That needs no widgets."""

    def __init__(self) -> None:
        self._output: Any = import_module("IPython.display").display(
            _BLANK, raw=True, display_id=True
        )

    def show(self, rows: Sequence[Row]) -> None:
        self._output.update(_table(rows))

    def close(self) -> None:
        self._output.update(_BLANK, raw=True)


class Log(Screen):
    """A line at the start, and then now and again if the job has gained a per cent."""

    def __init__(self, file: IO[str]) -> None:
        self._file, self._due, self._share = file, 0.0, ""

    def show(self, rows: Sequence[Row]) -> None:
        if time.monotonic() >= self._due and (share := f"{rows[-1].done:.0%}") != self._share:
            self._file.write(f"{share} done, {rows[-1].state}\n")
            self._due, self._share = time.monotonic() + _LOG_SECONDS, share


def screen_for(file: IO[str], *, anywhere: bool) -> Screen | None:
    """Only a terminal will do, unless the user has asked for progress `anywhere`."""
    console = Console(file=file, legacy_windows=False)  # which would move stdout's cursor
    if console.is_jupyter:
        return Notebook()
    if file.isatty() and console.is_interactive and system.enable_escapes(file.fileno()):
        return Terminal(console)
    return Log(file) if anywhere else None
