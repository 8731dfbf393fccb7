"""The Python way to check a file of digits, and where the reader gets ours."""

import io
import math
import os
import re
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import IO, Any

from arccot.internal import PiSeries, Strategy
from arccot_common.arithmetic.radix import Radix
from arccot_common.engine.runner import Engine
from arccot_common.engine.steps import ordered, seconds
from arccot_common.files.folder import Folder, expanded
from arccot_common.terminal.quiet import quiet_engine
from arccot_common.units import parse_digits
from comppi._extract.job import Extraction
from comppi._identities import arguments
from comppi._identities.identity import Theorem, Way
from comppi._job import Job, stored_digits
from comppi._textfile import Source
from comppi._verdicts import Verdicts
from comppi._verify.pi import Pi
from comppi._verify.spool import Spool
from comppi._verify.verdict import DigitsVerdict

_LONGEST_EXTRACTED = 100_000  # places; by far, it is then quicker to compute all the earlier ones
_SMALL, _SMALL_EXTRACTED = 2 * 10**6, 10**8  # places whose second or two needs no work folder
_DIGITS = re.compile(  # what is meant for digits, and not for a file's name as 1000.txt is
    r"""\.? [0-9][0-9a-f]* (?: [.,\ ] [0-9][0-9a-f]* )* \.* | [0-9a-f]{8,}   # 3.14159; ecb840e2
      | [^/\\]* [\s=] 3[.,][0-9] [^/\\.]* \.*                              # pi = 3.14159
      | (?s: .* \n .* )""",
    re.X | re.I,
)


def _job(folder: Folder, base: int, first: int, last: int) -> Job:
    """The quickest checked way: by stored files if they reach, and else by Chudnovsky's series."""
    jobs = [Job(last, ways, Strategy(), base=base, start=first) for ways in _ways()]
    return next((job for job in jobs if job.reusing(folder)), jobs[-1])


def _ways() -> list[tuple[Way, ...]]:
    """Two values come first: they need no extraction, and catch more in a stored file."""
    chudnovsky, ramanujan = map(Theorem, PiSeries)
    return [arguments.for_run(()), (chudnovsky, ramanujan), (ramanujan,), (chudnovsky,)]


def extracts(engine: Engine, base: int, first: int, last: int) -> bool:
    """Whether extracting these places is quicker than computing what the work folder lacks."""
    count = last - first + 1
    if base == 10 or count > min(_LONGEST_EXTRACTED, first):
        return False
    folder = replace(engine.folder, dry_run=True, headers_only=True)
    job = _job(folder, base, first, last)
    whole = job.graph(job.quotients(folder), "")
    return seconds(ordered(Extraction(first, count, base).graph(""))) < seconds(ordered(whole))


def places(engine: Engine, base: int, first: int, last: int) -> Iterator[bytes]:
    """Pi's places from `first` to `last`, and perhaps a few more, in pieces."""
    settings, is_extracted = engine.settings, extracts(engine, base, first, last)
    most = _SMALL_EXTRACTED if is_extracted else _SMALL
    is_small = settings.folder_is_default and stored(engine, base) < last <= most
    with quiet_engine(None, settings.jobs, settings.memory) if is_small else nullcontext() as own:
        engine = own or engine
        if is_extracted:
            with Extraction(first, last - first + 1, base).computed(engine) as extracted:
                yield from extracted()
        else:
            with _job(engine.folder, base, first, last).computed(engine) as ours:
                yield from ours.pieces()


def stored(engine: Engine, base: int) -> int:
    """The last place that the quotients in the work folder are sure to give."""
    return int(max(stored_digits(engine.folder, ways) for ways in _ways()) / math.log10(base))


def source_of(argument: str) -> Source:
    """A file that exists comes first."""
    is_text = not os.path.lexists(argument) and _DIGITS.fullmatch(argument)
    return io.StringIO(argument) if is_text else argument


def verdicts(
    engine: Engine, source: Source, start: int | None, base: int | None
) -> Iterator[DigitsVerdict]:
    from comppi._verify.reader import Reader

    ours = partial(places, engine), partial(stored, engine), engine.listener.warn
    pi = Pi(*ours, Spool(engine.folder.path), partial(extracts, engine), engine.faults.insist)
    return Reader(pi, start, base).verdicts(source)


def verify(
    file: str | os.PathLike[str] | IO[Any],
    *,
    start: int | None = None,
    base: int | None = None,
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    progress: bool = False,
) -> Verdicts[DigitsVerdict]:
    """Check a file of pi's digits, and return a verdict on each number in it.

    `file` is a path or an open file. A string that names no file may be the text itself.
    `start` is the place of the first digit, and `base` is 10, 16 or 2, for a file that does not
    say. The result is true only if every digit is right. The other keywords are `pi_digits`'s.
    """
    if base is not None:
        Radix.of(base)
    first = None if start is None else parse_digits(str(start), "start")
    source = source_of(expanded(file)) if isinstance(file, str) else file
    source = expanded(source) if isinstance(source, os.PathLike) else source
    with quiet_engine(folder, jobs, memory, progress=progress) as engine:
        return Verdicts(verdicts(engine, source, first, base))
