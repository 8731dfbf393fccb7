"""`comppi DIGITS`."""

from typing import Annotated

import typer

from arccot.internal import Method, SeriesName, Strategy
from arccot_common.engine.runner import Engine
from arccot_common.files.output import Output
from arccot_common.terminal import options
from arccot_common.units import parse_digits
from comppi._commands.shared import Identities, OutputFile
from comppi._digits.layout import Format
from comppi._identities import arguments
from comppi._job import Job
from comppi._run import Run, input_files


@options.with_engine
def compute(
    engine: Engine,
    digits: options.Digits,
    identities: Identities = None,
    output: OutputFile = None,
    exact: Annotated[bool, typer.Option("--exact", help="Stop at DIGITS.")] = False,
    style: Annotated[
        Format,
        typer.Option(
            "--format",
            case_sensitive=False,
            help="groups: blocks of five digits. table: fifty digits a line.",
        ),
    ] = Format.PLAIN,
    start: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="N", help="Print only places N to DIGITS; 1 follows the point."
        ),
    ] = None,
    base: Annotated[
        int, typer.Option(metavar="10|16|2", help="DIGITS and N count places in it.")
    ] = 10,
    report: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write a JSON record of the run to FILE.")
    ] = None,
    series: Annotated[SeriesName, options.SERIES] = SeriesName.AUTO,
    method: Annotated[Method, options.METHOD] = Method.SPLIT,
) -> None:
    """Compute pi by two arctangent identities, and print the digits on which they agree:
    DIGITS and a few more.

    With no IDENTITY, it uses Wetherfield's pair. The series chudnovsky and ramanujan can stand for
    identities, and are quicker. With only one, the last bits are checked by an extraction.

    \b
    Examples:
      comppi 1000
      comppi 10M -o pi.txt
      comppi 10M chudnovsky --exact -o pi.txt
      comppi 1M machin hutton
      comppi 1000 --from 762 --base 16
      comppi 50 '[1] = 4[5] - [239]' hutton
      comppi 1G --memory 1G -o pi.txt --report pi.json
      comppi 500 my-identities.txt --format table

    \b
    Other commands, each with its own --help:
      comppi check IDENTITY...            prove or refute identities
      comppi extract PLACE                far hexadecimal places, without the earlier ones
      comppi list                         show the catalogue
      comppi pair IDENTITY                find an identity's checking companion
      comppi plan DIGITS --machines N     share the work among machines
      comppi search --primes 5,13,61      find the best identities over these primes
      comppi verify FILE...               check someone's digits of pi
    """
    ranged = start is not None
    job = Job(
        digits,
        arguments.for_run(identities or ()),
        Strategy(series, method),
        exact or ranged,
        base,
        1 if start is None else parse_digits(start, "--from"),
    )
    outputs = {"output": Output.named(output)}
    if report is not None:
        outputs["report"] = Output.named(report)
    inputs = input_files(identities or ())
    Run(job, style, ranged, outputs=outputs, inputs=inputs, named_now=set(outputs)).deliver(engine)
