"""The `arccot` command."""

from pathlib import Path

import click

from arccot import _cotangent, _quotient, _verify
from arccot._job import Job
from arccot._methods import Method, Way
from arccot._series import Series, SeriesName
from common import command, decimals, numberfile, stdout
from common.engine import Engine
from common.errors import CheckError, DamageError
from common.report import say
from common.units import plural

series_option = command.choice(
    "--series", "series", SeriesName.AUTO, "auto takes the faster that converges."
)
method_option = command.choice(
    "--method", "method", Method.SPLIT, "classic and taylor are slow, independent witnesses."
)


@command.digits
@click.argument("cotangents", metavar="COT...", nargs=-1, required=True)
@series_option
@method_option
@click.option("--keep", is_flag=True, help="Keep the stripped numerator and denominator.")
@command.with_engine
def compute(
    digits: int,
    cotangents: tuple[str, ...],
    series: SeriesName,
    method: Method,
    keep: bool,
    engine: Engine,
) -> None:
    """Compute arccot(COT) to DIGITS decimals as quotient files, and print their paths.

    DIGITS is like 1000, 1e6 or 2.5M. COT is any rational of at least 1: 239, 2513489/2, 5.5.

    \b
    Examples:
      arccot 1M 239
      arccot 10M 107 1710 2513489/2 --dir quotients
      arccot 1000 5 --method classic --keep

    \b
    Other commands, each with its own --help:
      arccot show FILE             print a quotient in decimal
      arccot verify FILE...        recompute quotients and compare
      arccot stats COT --terms T   show the common primes of a sum
    """
    parsed = tuple(map(_cotangent.parse, cotangents))
    Job(digits, parsed, Way(series, method), keep).deliver(engine)


@click.argument("file", type=command.PATH)
@command.quiet
def show(file: Path, quiet: bool) -> None:
    """Print a quotient's value on stdout and its header on stderr.

    \b
    Example:
      arccot show arccot-files/239-1000.quotient
    """
    spec = _quotient.examine(file)
    with numberfile.opened(file) as reader:
        if not quiet:
            fields = {**spec.header(), "bytes": spec.length, "sha256": reader.header["sha256"]}
            say("\n".join(f"{name:<10} {value}" for name, value in fields.items()))
        (value,) = reader.numbers()
    text = decimals.convert(value, spec.bits, spec.digits)
    stdout.write([b"%d." % (value >> spec.bits), text, b"\n"])


@click.argument("files", metavar="FILE...", type=command.PATH, nargs=-1, required=True)
@command.with_engine
def verify(files: tuple[Path, ...], engine: Engine) -> None:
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


@click.argument("cotangent", metavar="COT")
@click.option("--terms", type=click.IntRange(1), required=True, metavar="T", help="Terms to sum.")
@command.choice("--series", "series", SeriesName.AUTO, "auto is Euler's, where the rule was found.")
def stats(cotangent: str, terms: int, series: SeriesName) -> None:
    """Show the primes common to the numerator and denominator of the first T terms.

    \b
    Example:
      arccot stats 239 --terms 6545
    """
    from arccot import _stats

    name = SeriesName.EULER if series is SeriesName.AUTO else series
    stdout.lines(_stats.report(Series.choose(_cotangent.parse(cotangent), name), terms))


def main() -> int:
    return command.run("arccot", compute, show, verify, stats)
