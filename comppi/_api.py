"""The Python way to ask for digits of pi."""

import os
from itertools import chain

from arccot.internal import Strategy
from arccot_common.files.output import Output, measure
from arccot_common.terminal import results
from arccot_common.terminal.quiet import quiet_engine
from arccot_common.units import parse_digits
from comppi import _report
from comppi._digits.layout import Format
from comppi._identities import arguments
from comppi._identities.identity import Theorem
from comppi._job import Job
from comppi._run import input_files


def pi_digits(
    digits: int,
    *identities: arguments.Source,
    series: str = "auto",
    method: str = "split",
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    start: int | None = None,
    base: int = 10,
    report: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> str:
    """Return "3." and exactly `digits` places, truncated; or with `start`, only those from there.

    Identities are files, catalogue names or equations, or what `pair` returns. Quotients are reused
    and left in `folder`, if given. `memory` is a budget, in bytes or as "300M". `report` names a
    file for a JSON record of the run. `progress` shows bars, in a terminal or a notebook.
    """
    job = Job(
        parse_digits(str(digits)),
        arguments.for_run(identities),
        Strategy.named(series, method),
        exact=True,
        base=base,
        start=1 if start is None else parse_digits(str(start), "start"),
    )
    whole = job.integer_part if start is None else b""

    def make() -> tuple[str, str]:
        with quiet_engine(folder, jobs, memory, progress=progress) as engine:
            if output := report is not None and Output.named(report):
                output.check(engine.folder.path, input_files(identities))
                output.accept_present()
            with job.computed(engine) as result:
                if output:
                    written = measure(chain([whole], result.pieces()))
                    encoded = _report.encode(job, result, None, Format.PLAIN, written)
                    output.write(lambda: [encoded], f"report-{os.urandom(6).hex()}", lambda: None)
                return results.text_of(lambda: chain([whole], result.pieces()))

    return results.returned(make)


def pair(identity: arguments.Source) -> tuple[str, str]:
    """The identity and its cheapest companion, both proved, as equations for `pi_digits`."""
    from comppi._identities.companions.pairing import pair_for

    first = arguments.for_pairing(identity)
    if isinstance(first, Theorem):
        return first.name, first.series.other.value
    return first.equation(), pair_for(first).companion.equation()
