"""What the three commands share: options, signals and exit codes."""

import os
import shlex
import signal
import sys
from collections.abc import Callable, Sequence
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import Any, NoReturn, TypeAlias

import click

from common import __version__
from common.arithmetic import BACKEND
from common.engine import Engine, Settings
from common.errors import Error, ResourceError
from common.report import Report, say
from common.units import parse_digits

DEFAULT_FOLDER = Path("arccot-files")
INTERRUPTED = 130
PATH = click.Path(path_type=Path, readable=False)

Body: TypeAlias = Callable[..., Any]

digits = click.argument("digits", callback=lambda _context, _name, text: parse_digits(text))
quiet = click.option("--quiet", "-q", is_flag=True, help="No progress, notes or summary.")
_cluster = click.option("--cluster", metavar="ADDRESS", help="Run on this Dask scheduler.")
_jobs = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(1),
    metavar="N",
    help="Steps at once; one a core by default.",
)
_folder = click.option(
    "--dir",
    "folder",
    type=PATH,
    default=DEFAULT_FOLDER,
    envvar="ARCCOT_DIR",
    metavar="DIR",
    help="The work folder; by default $ARCCOT_DIR or ./arccot-files.",
)
_engines: list[Engine] = []  # this command's, to say how to continue if it stops


def choice(flag: str, name: str, default: StrEnum, description: str) -> Callable[[Body], Body]:
    kind = type(default)
    return click.option(
        flag,
        name,
        type=click.Choice([member.value for member in kind], case_sensitive=False),
        default=default.value,
        callback=lambda _context, _name, text: kind(text),
        show_default=True,
        help=description,
    )


def with_engine(body: Body, *, clusters: bool = True) -> Body:
    """Give a command --dir, --jobs, --cluster and --quiet, and pass it their `engine`."""

    @wraps(body)
    def wrapper(
        folder: Path, jobs: int | None, quiet: bool, cluster: str | None = None, **rest: object
    ) -> object:
        _engines.append(Engine(Settings(folder, jobs, cluster), Report(quiet=quiet)))
        return body(engine=_engines[-1], **rest)

    return _folder(_jobs(_cluster(quiet(wrapper)) if clusters else quiet(wrapper)))


def quoted(words: Sequence[object], folder: Path) -> str:
    """A command to paste into a shell, naming the work folder unless that goes without saying."""
    usual = Path(os.environ.get("ARCCOT_DIR") or DEFAULT_FOLDER)
    return shlex.join(map(str, [*words, *(() if folder == usual else ("--dir", folder))]))


def _how_to_continue() -> str:
    if _engines and (record := _engines[-1].record) and record.exists():
        resume = quoted(["resume"], _engines[-1].folder.path)
        return f"Finished steps are saved. To continue: {resume}"
    return ""


def complain(program: str, error: object) -> None:
    say(f"{program}: {error}\n{_how_to_continue()}".rstrip())


def _interrupt(*_: object) -> NoReturn:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)  # an impatient second one must not spoil the exit
    raise KeyboardInterrupt


def run(program: str, main: Body, *subcommands: Body) -> int:
    """Run `main`, or the subcommand that the first argument names. Returns the exit code."""
    arguments, name = sys.argv[1:], program
    by_name = {body.__name__.rstrip("_"): body for body in subcommands}
    if arguments and arguments[0] in by_name:
        main, name = by_name[arguments[0]], f"{program} {arguments.pop(0)}"
    command = click.command(context_settings={"help_option_names": ["-h", "--help"]})(main)
    click.version_option(__version__, message=f"{program} %(version)s, arithmetic by {BACKEND}")(
        command
    )
    try:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, _interrupt)
        with command.make_context(name, arguments) as context:
            return int(command.invoke(context) or 0)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as misuse:
        misuse.show()
        return misuse.exit_code
    except BrokenPipeError:  # the reader has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        return 0
    except KeyboardInterrupt:
        say(f"{program}: interrupted. {_how_to_continue() or 'To continue, repeat the command.'}")
        return INTERRUPTED
    except Error as error:
        complain(program, error)
        return error.exit_code
    except (MemoryError, OSError) as error:
        complain(program, str(error) or "out of memory")
        return ResourceError.exit_code
