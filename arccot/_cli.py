"""The `arccot` command."""

from pathlib import Path
from typing import Annotated

import typer

from arccot import _cotangent, _quotient, _verify
from arccot._job import Job
from arccot._methods.series import Series, SeriesName
from arccot._methods.strategy import Method, Strategy
from arccot_common.engine.runner import Engine
from arccot_common.errors import CheckError, DamageError
from arccot_common.files import numberfile
from arccot_common.terminal import command, options, results, stdout
from arccot_common.terminal.hints import DEFAULT_FOLDER
from arccot_common.terminal.messages import say
from arccot_common.units import plural


@options.with_engine
def compute(
    digits: options.Digits,
    cotangents: Annotated[
        list[str],
        typer.Argument(
            metavar="COT...",
            help="Rationals of at least 1: 239, 2513489/2, 5.5. Or a series for pi/4:"
            " chudnovsky, ramanujan.",
        ),
    ],
    engine: Engine,
    series: Annotated[SeriesName, options.SERIES] = SeriesName.AUTO,
    method: Annotated[Method, options.METHOD] = Method.SPLIT,
    keep: Annotated[
        bool, typer.Option("--keep", help="Keep each arccot's stripped numerator and denominator.")
    ] = False,
) -> None:
    """Compute arccot(COT) to DIGITS decimals as quotient files, and print their paths.

    \b
    Examples:
      arccot 1M 239
      arccot 10M 107 1710 2513489/2 --dir quotients
      arccot 100M chudnovsky
      arccot 1000 5 --method classic --keep

    \b
    Other commands, each with its own --help:
      arccot list                  list the quotients in the work folder
      arccot show FILE             print a quotient in decimal
      arccot verify FILE...        recompute quotients and compare
      arccot stats COT --terms T   show the common primes of a sum
    """
    parsed = tuple(map(_cotangent.parse_any, cotangents))
    Job(digits, parsed, Strategy(series, method), keep).deliver(engine)


def list_(folder: options.WorkFolder = DEFAULT_FOLDER) -> None:
    """List the quotients in the work folder, and its disk use. No checksum is read."""
    from arccot import _listing

    stdout.lines(_listing.lines(folder))


def show(
    file: Annotated[Path, typer.Argument(metavar="FILE", readable=False)],
    quiet: options.Quiet = False,
) -> None:
    """Print a quotient's value on stdout and its header on stderr.

    \b
    Example:
      arccot show arccot-files/239-1000.quotient
    """

    def contents() -> list[bytes]:
        with _quotient.opened(file) as (spec, reader):
            (value,) = reader.checked()
        return [*_quotient.decimals(spec, value), b"\n"]

    with _quotient.opened(file) as (spec, reader):
        if not quiet:
            fields = {**spec.header(), "bytes": spec.length, "sha256": reader.header["sha256"]}
            say("\n".join(f"{name:<10} {value}" for name, value in fields.items()))
    results.printed(lambda: numberfile.twice_if_damaged(contents))


@options.with_engine
def verify(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False)], engine: Engine
) -> None:
    """Recompute quotients by the other series and compare. The files are left as they are.

    \b
    Example:
      arccot verify arccot-files/*.quotient
    """
    sound = {}
    for file in files:
        try:
            sound[file] = _quotient.examine(file)
        except DamageError as damage:
            stdout.lines([str(damage)])
    bad = len(set(files)) - len(sound)
    for file, spec in sound.items():
        fault = _verify.verdict(engine, file, spec)
        how = f"{_verify.other_series(spec.cotangent).title()}'s series"
        right = f"{file}: ok, {_cotangent.label(spec.cotangent)} to {spec.digits:,} digits by {how}"
        stdout.lines([fault or right])
        bad += fault is not None
    if bad:
        raise CheckError(f"{plural(bad, 'file')} failed; move or delete what failed, and recompute")


def stats(
    cotangent: Annotated[str, typer.Argument(metavar="COT")],
    terms: Annotated[int, typer.Option(min=1, metavar="T", help="Terms to sum.")],
    series: Annotated[
        SeriesName,
        typer.Option(case_sensitive=False, help="auto is Euler's, where the rule was found."),
    ] = SeriesName.AUTO,
) -> None:
    """Show the primes common to the numerator and denominator of the first T terms.

    \b
    Example:
      arccot stats 239 --terms 6545
    """
    from arccot import _stats

    name = SeriesName.EULER if series is SeriesName.AUTO else series
    stdout.lines(_stats.report(Series.choose(_cotangent.parse(cotangent), name), terms))


def main() -> None:
    command.run("arccot", compute, list_, show, verify, stats)
