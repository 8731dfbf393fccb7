"""The Python way to ask for digits of pi."""

import os

from arccot._methods import Way
from common.engine import quiet_engine
from common.units import parse_digits
from comppi import _reading
from comppi._job import Job


def pi_digits(
    digits: int,
    *identities: str | os.PathLike[str],
    series: str = "auto",
    method: str = "split",
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
) -> str:
    """Return "3." and exactly `digits` decimals, truncated.

    Identities are files or catalogue names. Quotients are reused and left in `folder`, if given.
    """
    count = parse_digits(str(digits))
    job = Job(
        count, _reading.for_run(identities), Way.named(series, method), exact=True, recorded=False
    )
    with quiet_engine(folder, jobs) as engine, job.computed(engine) as result:
        return "3." + "".join(piece.decode() for piece in result.pieces())
