"""`comppi extract`."""

from typing import Annotated

import typer

from arccot_common.engine.runner import Engine
from arccot_common.files.output import Output
from arccot_common.terminal import options
from comppi._commands.shared import Json, OutputFile


@options.with_engine
def extract(
    engine: Engine,
    place: Annotated[
        str, typer.Argument(metavar="PLACE", help="Like 1000, 1e8 or 10^12; 1 follows the point.")
    ],
    count: Annotated[str, typer.Option(metavar="N", help="Places to print, up to 1,000.")] = "16",
    base: Annotated[int, typer.Option(metavar="16|2", help="PLACE and N count places in it.")] = 16,
    output: OutputFile = None,
    as_json: Json = False,
) -> None:
    """Print places of pi from PLACE on, without computing the earlier ones. Two formulae must agree
    on them.

    \b
    Examples:
      comppi extract 1M
      comppi extract 10^8 --count 14 -o places.txt
      comppi extract 1000 --count 64 --base 2
    """
    from comppi._extract.job import Extraction
    from comppi._extract.run import ExtractionRun

    job, outputs = Extraction.asked(place, count, base), {"output": Output.named(output)}
    ExtractionRun(job, as_json, outputs=outputs, named_now={"output"}).deliver(engine)
