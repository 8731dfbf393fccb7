"""The `comppi` command."""

from functools import partial

import click

from arccot._cli import method_option, series_option
from arccot._methods import Method, Way
from arccot._quotient import Spec
from arccot._series import SeriesName
from common import command, stdout
from common.engine import Engine
from common.errors import CheckError
from common.steps import ordered, seconds
from comppi import _output, _proof, _reading, _text
from comppi._catalogue import CATALOGUE, DEFAULT
from comppi._identity import blind_spots, cotangents
from comppi._job import Job
from comppi._output import Format

identities_argument = click.argument("identities", metavar="[IDENTITY]...", nargs=-1)


@command.digits
@identities_argument
@click.option(
    "--output", "-o", metavar="FILE", help="Write to FILE, which appears only when complete."
)
@click.option("--exact", is_flag=True, help="Stop at DIGITS decimals.")
@command.choice("--format", "style", Format.PLAIN, "groups is fives; table is fifty a line.")
@series_option
@method_option
@command.with_engine
def compute(
    digits: int,
    identities: tuple[str, ...],
    output: str | None,
    exact: bool,
    style: Format,
    series: SeriesName,
    method: Method,
    engine: Engine,
) -> None:
    """Compute pi by two arctangent identities, and print the decimals on which they agree:
    DIGITS and a few more.

    DIGITS is like 1000, 1e6 or 2.5M. IDENTITY is a file, a name from `comppi list`, or - for
    stdin; the default is Wetherfield's pair.

    \b
    Examples:
      comppi 1000
      comppi 10M -o pi.txt
      comppi 1M machin hutton --exact
      comppi 500 my-identities.txt --format table

    \b
    Other commands, each with its own --help:
      comppi check IDENTITY...            prove or refute identities
      comppi list                         show the catalogue
      comppi plan DIGITS --machines N     share the work among machines
      comppi verify FILE                  check someone's digits of pi
    """
    path = _output.destination(output)
    Job(digits, _reading.for_run(identities), Way(series, method), exact, style, path).deliver(
        engine
    )


@click.argument("identities", metavar="IDENTITY...", nargs=-1, required=True)
def check(identities: tuple[str, ...]) -> None:
    """Prove or refute each identity. For a pair, also name the cotangents it leaves unchecked.

    \b
    Examples:
      comppi check examples/forms.txt
      comppi check takano gauss
      echo 'pi/4 = 4 atan(1/5) - atan(1/239)' | comppi check -
    """
    found, wrong = list(_reading.read(identities)), 0
    for identity in found:
        true = _proof.is_true(identity)
        line = f"{identity.name}  {str(true).lower():<5}  Lehmer {identity.lehmer():.4f}"
        stdout.lines([line if true else f"{line}  {_proof.how_far_off(identity)}"])
        wrong += not true
    if len(found) == 2:
        stdout.lines(blind_spots(*found))
    if wrong:
        raise CheckError(f"{wrong:,} of {len(found):,} did not hold")


def list_() -> None:
    """Show the named identities, with their credits and their time relative to the default pair."""

    def cost(name: str) -> float:
        specs = (Spec(x, 10**7) for x in cotangents(_reading.named(name)))
        return seconds(ordered(Way().steps(spec)[0] for spec in specs))

    costs = {name: cost(name) for name in CATALOGUE}
    for name, entry in CATALOGUE.items():
        stdout.lines([f"{name:<12} cost {costs[name] / costs[DEFAULT]:.2f}  {entry.credit}"])
        stdout.lines(f"    {equation}" for equation in entry.equations)


@command.digits
@identities_argument
@click.option(
    "--machines", type=click.IntRange(1), default=1, metavar="N", help="1 by default: a dry run."
)
@series_option
@method_option
@partial(command.with_engine, clusters=False)
def plan(
    digits: int,
    identities: tuple[str, ...],
    machines: int,
    series: SeriesName,
    method: Method,
    engine: Engine,
) -> None:
    """Print an `arccot` command for each machine, and estimate time, memory and disk.

    \b
    Examples:
      comppi plan 1G
      comppi plan 100M kanada --machines 3
    """
    from comppi import _plan

    job = Job(digits, _reading.for_run(identities), Way(series, method))
    job.warn_of_gaps(engine.report)
    commands, remarks = _plan.plan(job, engine.folder, machines, engine.jobs)
    stdout.lines(commands)
    engine.report.note("\n".join(remarks))


@click.argument("file")
@command.with_engine
def verify(file: str, engine: Engine) -> int:
    """Check someone's digits of pi: how many are right, and which is the first wrong one.

    \b
    Example:
      comppi verify pi.txt
    """
    from comppi import _compare

    theirs = _compare.read(file)
    job = Job(max(1, len(theirs) - 1), _reading.for_run(()), Way(), recorded=False)
    with job.computed(engine) as ours:
        right, line = _compare.judge(theirs, ours.pieces())
    stdout.lines([f"{_text.name_of(file)}: {line}"])
    return 0 if right else CheckError.exit_code


def main() -> int:
    return command.run("comppi", compute, check, list_, plan, verify)
