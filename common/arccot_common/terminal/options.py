"""Arguments and options that the commands share."""

import inspect
import re
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from arccot_common.engine.runner import Engine
from arccot_common.engine.settings import Settings
from arccot_common.files import records
from arccot_common.files.folder import expanded
from arccot_common.system.here import system
from arccot_common.terminal.hints import DEFAULT_FOLDER, quoted
from arccot_common.terminal.messages import Messages, say
from arccot_common.units import parse_digits, parse_size

Body: TypeAlias = Callable[..., Any]


def _digits(text: str) -> int:
    """An `InputError` is a `ValueError`, whose message typer would drop."""
    if re.fullmatch("10([3-9]|10)", text) and system.drops_carets():
        n = text[2:]
        say(f"warning: cmd drops ^, so DIGITS is {text}. If you meant 10^{n}, write 1e{n}")
    try:
        return parse_digits(text)
    except ValueError as error:
        raise typer.BadParameter(str(error).removeprefix("DIGITS ")) from None


def _subcommands(context: typer.Context, incomplete: str) -> list[str]:
    """A program's DIGITS stands where a subcommand may, so it completes their names."""
    return [name for name in context.obj or () if name.startswith(incomplete)]


_digits.__name__ = "count"  # the type's name in --help

Digits: TypeAlias = Annotated[
    int,
    typer.Argument(
        metavar="DIGITS",
        parser=_digits,
        autocompletion=_subcommands,
        show_default=False,
        help="Like 1000, 1e6 or 2.5M.",
    ),
]
Quiet: TypeAlias = Annotated[
    bool, typer.Option("--quiet", "-q", help="No progress, notes or summary.")
]
WorkFolder: TypeAlias = Annotated[
    Path,
    typer.Option(
        "--dir",
        envvar="ARCCOT_DIR",
        metavar="DIR",
        parser=lambda text: Path(expanded(text)),
        help="The work folder.",
    ),
]
_Jobs: TypeAlias = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, metavar="N", help="Cores to use; by default all."),
]
_Memory: TypeAlias = Annotated[
    str | None,
    typer.Option(
        "--memory",
        metavar="SIZE",
        help="The most for all processes together, such as 300M or 8G. The rest goes to disk.",
    ),
]
_Cluster: TypeAlias = Annotated[
    str | None,
    typer.Option(
        "--cluster", metavar="ADDRESS|FILE", help="Run on Dask: a scheduler's address or its file."
    ),
]

SERIES = typer.Option(case_sensitive=False, help="For arctangents; auto takes the faster one.")
METHOD = typer.Option(
    case_sensitive=False, help="For arctangents; classic and taylor are slow checks."
)

engines: list[Engine] = []  # this command's, to say how to continue if it stops


def how_to_continue() -> str:
    """Advice for a command that stops now, if it leaves a job for `resume` to find."""
    if engines and (record := engines[-1].record) and record.exists():
        try:
            flags = engines[-1].resume_flags()
        except OSError:  # as when the current folder has gone; `resume` will advise in its turn
            flags = []
        which = ["--job", records.short_id(record.parent.name)] if flags else []
        resume = quoted(["resume", *which, *flags], engines[-1].folder.path)
        return f"Finished steps are saved. To continue: {resume}"
    return ""


def _engine(
    folder: WorkFolder = DEFAULT_FOLDER,
    jobs: _Jobs = None,
    memory: _Memory = None,
    cluster: _Cluster = None,
    quiet: Quiet = False,
) -> Engine:
    size = None if memory is None else parse_size(memory)
    settings = Settings(folder, jobs, cluster, size, folder_is_default=folder == DEFAULT_FOLDER)
    engines.append(Engine(settings, Messages(quiet=quiet)))
    return engines[-1]


def with_options(body: Body, name: str, source: Body, without: str = "") -> Body:
    """Give a command the options of `source`, and pass what `source` returns as `name`."""
    own = dict(inspect.signature(body).parameters)
    wanted = own.pop(name, None) is not None
    added = {
        key: parameter
        for key, parameter in inspect.signature(source).parameters.items()
        if key not in own and key != without
    }

    @wraps(body)
    def wrapper(**values: object) -> object:
        made = source(**{key: values.pop(key) for key in added})
        return body(**values, **({name: made} if wanted else {}))

    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (own | added).values()]
    wrapper.__dict__["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapper


with_engine = partial(with_options, name="engine", source=_engine)
with_local_engine = partial(with_engine, without="cluster")
