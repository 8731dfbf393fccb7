"""`comppi verify`."""

import json
from typing import Annotated

import typer

from arccot_common.engine.runner import Engine
from arccot_common.errors import CheckError, InputError, excerpt
from arccot_common.terminal import command, options, stdout
from arccot_common.units import parse_digits
from comppi._commands.shared import Json


@options.with_engine
def verify(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", show_default=False)],
    engine: Engine,
    start: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="N", help="The first digit's place, if a file does not say."
        ),
    ] = None,
    base: Annotated[
        str | None,
        typer.Option("--base", metavar="10|16|2", help="The base, if a file does not show it."),
    ] = None,
    as_json: Json = False,
) -> int:
    """Check someone's digits of pi: how many are right, and which is the first wrong one.

    A FILE may be plain, a table with labels, a web page, JSON, y-cruncher's .ycd, compressed, - for
    stdin, or the digits themselves. Place 1 is the first after the point.

    \b
    Examples:
      comppi verify pi.txt 3.14159
      comppi verify pi.txt.gz table.html 'Pi - Hex - 0.ycd'
      echo 999999837 | comppi verify - --from 762 --json
    """
    from comppi._verify.api import source_of, verdicts
    from comppi._verify.verdict import DigitsVerdict, listed

    if base not in (None, "10", "16", "2"):
        raise InputError(f"--base must be 10, 16 or 2, not {excerpt(str(base))}")
    first = None if start is None else parse_digits(start, "--from")

    def show(verdict: DigitsVerdict) -> int:
        if as_json:
            stdout.lines([json.dumps(vars(verdict))])
        elif verdict.holds is None:
            command.complain("comppi", verdict.message)
        else:
            stdout.lines([verdict.message])
            if verdict.text_lines:
                lines = listed("line", verdict.text_lines)
                engine.listener.note(f"{verdict.name}: passed over the text in {lines}")
        return {True: 0, False: CheckError.exit_code, None: InputError.exit_code}[verdict.holds]

    code = 0
    for file in files:
        try:
            for verdict in verdicts(engine, source_of(file), first, int(base) if base else None):
                code = max(code, show(verdict))
        except InputError as error:
            code = max(code, show(DigitsVerdict(file, None, str(error))))
    return code
