"""What the three commands share: options, standard output, signals and exit codes."""

import os
import shlex
import signal
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from common import __version__, stdout
from common.arithmetic import BACKEND
from common.engine import Engine, Settings
from common.errors import Error
from common.report import Report, say

DEFAULT_FOLDER = Path("arccot-files")
_engines: list[Engine] = []  # those of this command, to say how to continue if it is stopped


def _show_version(wanted: bool) -> None:
    if wanted:
        stdout.lines([f"comppi {__version__}, arithmetic by {BACKEND}"])
        raise typer.Exit


Digits = Annotated[
    str, typer.Argument(metavar="DIGITS", help="Decimals after the point: 1000, 1e6, 500k, 2.5M.")
]
Dir = Annotated[
    Path, typer.Option("--dir", envvar="ARCCOT_DIR", metavar="DIR", help="The work folder.")
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, metavar="N", help="Steps at once; one a core by default."),
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="No progress and no summary.")]
ClusterAddress = Annotated[
    str | None, typer.Option("--cluster", metavar="ADDRESS", help="Run on this Dask scheduler.")
]
Version = Annotated[
    bool,
    typer.Option(
        "--version", callback=_show_version, is_eager=True, help="Show version and arithmetic."
    ),
]


def engine(folder: Path, jobs: int | None, cluster: str | None, quiet: bool) -> Engine:
    _engines.append(Engine(Settings(folder, jobs, cluster), Report(quiet=quiet)))
    return _engines[-1]


def quoted(words: Sequence[object], folder: Path) -> str:
    """A command to paste into a shell, naming the work folder unless that goes without saying."""
    usual = Path(os.environ.get("ARCCOT_DIR") or DEFAULT_FOLDER)
    return shlex.join(map(str, [*words, *(() if folder == usual else ("--dir", folder))]))


def _interrupt(*_: object) -> NoReturn:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)  # an impatient second one must not spoil the exit
    raise _Stop


class _Stop(BaseException):
    """Ctrl-C or SIGTERM. Unlike KeyboardInterrupt, typer lets it through."""


def _how_to_continue() -> str:
    if _engines and _engines[-1].record and _engines[-1].record.exists():
        return (
            f"Finished steps are saved. To continue: {quoted(['resume'], _engines[-1].folder.path)}"
        )
    return ""


def complain(program: str, error: object) -> None:
    say(f"{program}: {error}\n{_how_to_continue()}".rstrip())


def run(
    program: str, main: Callable[..., None], subcommands: Mapping[str, Callable[..., None]]
) -> NoReturn:
    """Run `main`, or the subcommand that the first argument names, and exit."""
    arguments, name = sys.argv[1:], program
    if arguments and arguments[0] in subcommands:
        main, name = subcommands[arguments[0]], f"{program} {arguments.pop(0)}"
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command(context_settings={"help_option_names": ["-h", "--help"]})(main)
    try:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, _interrupt)
        app(arguments, prog_name=name)
    except _Stop:
        say(f"{program}: interrupted. {_how_to_continue() or 'To continue, repeat the command.'}")
        sys.exit(130)
    except Error as error:
        complain(program, error)
        sys.exit(error.exit_code)
    except MemoryError:
        complain(program, "out of memory")
        sys.exit(3)
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):  # typer's answer to a reader that left
            sys.exit(0)
        raise
    sys.exit(0)
