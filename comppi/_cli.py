"""The `comppi` command."""

from typing import Annotated

import typer

from arccot._cli import MethodOption, SeriesOption
from arccot._methods import Method, Way
from arccot._quotient import Spec
from arccot._series import SeriesName
from common import command, stdout
from common.command import DEFAULT_FOLDER, ClusterAddress, Digits, Dir, Jobs, Quiet, Version
from common.errors import CheckError
from common.steps import ordered, seconds
from common.units import parse_digits
from comppi import _output, _proof, _reading, _text
from comppi._catalogue import CATALOGUE, DEFAULT
from comppi._identity import blind_spots, cotangents
from comppi._job import Job
from comppi._output import Format

Identities = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[IDENTITY...]", help="A file, a name from `comppi list`, or - for stdin."
    ),
]


def compute(
    digits: Digits,
    identities: Identities = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Appears only when complete."),
    ] = None,
    exact: Annotated[bool, typer.Option("--exact", help="Stop at DIGITS decimals.")] = False,
    style: Annotated[
        Format, typer.Option("--format", help="groups is fives; table is fifty a line.")
    ] = Format.PLAIN,
    series: SeriesOption = SeriesName.AUTO,
    method: MethodOption = Method.SPLIT,
    folder: Dir = DEFAULT_FOLDER,
    jobs: Jobs = None,
    cluster: ClusterAddress = None,
    quiet: Quiet = False,
    _version: Version = False,
) -> None:
    """Compute pi by two arctangent identities, and print the decimals on which they agree:
    DIGITS and a few more. The default is Wetherfield's pair.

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
    count, path = parse_digits(digits), _output.destination(output)
    job = Job(count, _reading.for_run(identities or ()), Way(series, method), exact, style, path)
    job.deliver(command.engine(folder, jobs, cluster, quiet))


def check(
    identities: Annotated[
        list[str], typer.Argument(metavar="IDENTITY...", help="Files, names, or - for stdin.")
    ],
) -> None:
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


def catalogue() -> None:
    """Show the named identities, with their credits and their time relative to the default pair."""

    def cost(name: str) -> float:
        specs = (Spec(x, 10**7) for x in cotangents(_reading.named(name)))
        return seconds(ordered(Way().steps(spec)[0] for spec in specs))

    for name, entry in CATALOGUE.items():
        stdout.lines([f"{name:<12} cost {cost(name) / cost(DEFAULT):.2f}  {entry.credit}"])
        stdout.lines(f"    {equation}" for equation in entry.equations)


def plan(
    digits: Digits,
    identities: Identities = None,
    machines: Annotated[int, typer.Option(min=1, metavar="N", help="How many share the work.")] = 1,
    series: SeriesOption = SeriesName.AUTO,
    method: MethodOption = Method.SPLIT,
    folder: Dir = DEFAULT_FOLDER,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Print an `arccot` command for each machine, and estimate time, memory and disk.

    \b
    Examples:
      comppi plan 1G
      comppi plan 100M kanada --machines 3
    """
    from comppi import _plan

    job = Job(parse_digits(digits), _reading.for_run(identities or ()), Way(series, method))
    engine = command.engine(folder, jobs, None, quiet)
    job.warn_of_gaps(engine.report)
    commands, remarks = _plan.plan(job, engine.folder, machines, engine.jobs)
    stdout.lines(commands)
    engine.report.note("\n".join(remarks))


def verify(
    file: Annotated[str, typer.Argument(metavar="FILE", help="Digits of pi, or - for stdin.")],
    folder: Dir = DEFAULT_FOLDER,
    jobs: Jobs = None,
    cluster: ClusterAddress = None,
    quiet: Quiet = False,
) -> None:
    """Check someone's digits of pi: how many are right, and which is the first wrong one.

    \b
    Example:
      comppi verify pi.txt
    """
    from comppi import _compare

    theirs = _compare.read(file)
    job = Job(max(1, len(theirs) - 1), _reading.for_run(()), Way(), recorded=False)
    with job.computed(command.engine(folder, jobs, cluster, quiet)) as ours:
        right, line = _compare.judge(theirs, ours.pieces())
    stdout.lines([f"{_text.name_of(file)}: {line}"])
    if not right:
        raise typer.Exit(CheckError.exit_code)


def main() -> None:
    subcommands = {"check": check, "list": catalogue, "plan": plan, "verify": verify}
    command.run("comppi", compute, subcommands)
