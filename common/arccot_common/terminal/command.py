"""Runs a program: finds its subcommand, and turns signals and errors into exit codes."""

import os
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperCommand

from arccot_common import __version__
from arccot_common.arithmetic.backend import BACKEND
from arccot_common.errors import Error, InputError, ResourceError, excerpt
from arccot_common.system.here import system
from arccot_common.terminal import options, plain_values, stdout
from arccot_common.terminal.messages import say
from arccot_common.terminal.options import Body

INTERRUPTED = 130


def complain(program: str, error: object) -> None:
    say(f"{program}: {error}\n{options.how_to_continue()}".rstrip())


def _interrupt(*_: object) -> NoReturn:
    for number in system.stop_signals:
        signal.signal(number, signal.SIG_IGN)  # an impatient second one must not spoil the exit
    raise KeyboardInterrupt


def _hang_up(*_: object) -> None:
    """A job whose results do not go to the terminal outlives it."""
    if not (options.engines and options.engines[-1].unattended):
        _interrupt()


@contextmanager
def _exit_codes(program: str) -> Iterator[None]:
    """These come before typer's own handling, which has other codes and no messages."""
    try:
        yield
    except BrokenPipeError:  # the reader has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        raise SystemExit(0) from None
    except KeyboardInterrupt:
        advice = options.how_to_continue() or "To continue, repeat the command."
        say(f"{program}: interrupted. {advice}")
        raise SystemExit(INTERRUPTED) from None
    except Error as error:
        complain(program, error)
        raise SystemExit(error.exit_code) from None
    except (MemoryError, OSError) as error:
        complain(program, str(error) or "out of memory")
        raise SystemExit(ResourceError.exit_code) from None


def _show_version(context: typer.Context, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:
        program = str(context.info_name).split()[0]
        stdout.lines([f"{program} {__version__}, arithmetic by {BACKEND}"])
        raise typer.Exit


def _everywhere(
    version: Annotated[
        bool,
        typer.Option(
            "--version", is_eager=True, callback=_show_version, help="Show the version and exit."
        ),
    ] = False,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", hidden=True)] = False,
    folder: Annotated[str, typer.Option("--dir", hidden=True)] = "",
) -> None:
    """Options that every command accepts, whether or not it has a use for them."""


def _command(body: Body, program: type[TyperCommand] | None = None) -> Any:
    app = typer.Typer(add_completion=program is not None, rich_markup_mode=None)
    body = options.with_options(body, "", _everywhere)
    app.command(cls=program, context_settings={"help_option_names": ["-h", "--help"]})(body)
    command = typer.main.get_command(app)
    plain_values.attend_to(command, body.__annotations__)
    return command


def _first_argument(words: Sequence[str], commands: Iterator[Any]) -> int | None:
    """The index of the first word that is neither an option nor an option's value."""
    valued: set[str] = set()
    index = 0
    while index < len(words) and (word := words[index]) != "--":
        if word == "-" or not word.startswith("-"):
            return index
        valued.update(
            flag
            for command in commands
            for option in command.params
            if not getattr(option, "is_flag", True)
            for flag in option.opts
        )
        if not word.startswith("--"):  # in -qj2, the value follows the first letter that takes one
            word = "-" + word[next((i for i, c in enumerate(word) if f"-{c}" in valued), 0) :]
        index += 2 if word in valued else 1
    return None


def _refuse_word(program: str, word: str, names: Sequence[str]) -> None:
    from difflib import get_close_matches

    if word == "resume" != program:
        raise InputError("`resume` is a program of its own; run just `resume`")
    if near := get_close_matches(word.lower(), names, 1):
        raise InputError(f"no command {excerpt(word)}; did you mean `{program} {near[0]}`?")


def run(program: str, main: Body, *subcommands: Body) -> NoReturn:
    """Run `main`, or the subcommand that the first argument names, and exit.

    A typer group has no default command and takes no subcommand's options before its name, so the
    main command itself hands the words over. Parsing and shell completion both pass that way.
    """
    bodies = {body.__name__.rstrip("_"): body for body in subcommands}

    class Program(TyperCommand):
        def make_context(
            self, info_name: Any, args: list[str], parent: Any = None, **extra: Any
        ) -> Any:
            index = _first_argument(args, map(_command, [main, *subcommands]))
            word, rest = (
                ("", args) if index is None else (args[index], args[:index] + args[index + 1 :])
            )
            with _exit_codes(program):
                if word == "help":
                    return self.make_context(info_name, [*rest, "--help"], **extra)
                if word in bodies:
                    return _command(bodies[word]).make_context(f"{program} {word}", rest, **extra)
                if word.isalpha() and not extra.get("resilient_parsing"):
                    _refuse_word(program, word, [*bodies, "help"])
                return super().make_context(info_name, args, parent, obj=[*bodies, "help"], **extra)

        def invoke(self, ctx: Any) -> NoReturn:
            with _exit_codes(program):
                raise SystemExit(TyperCommand.invoke(ctx.command, ctx) or 0)

    for number in system.stop_signals:
        signal.signal(number, _interrupt)
    for number in system.hang_up_signals:
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _hang_up)
    system.prepare_streams()
    _command(main, Program).main(system.arguments(), prog_name=program)
    raise SystemExit(0)
