"""The Python way to ask for far places."""

import os
from dataclasses import dataclass

from arccot_common.terminal import results
from arccot_common.terminal.quiet import quiet_engine
from comppi._extract.job import Extraction


@dataclass(frozen=True)
class Places:
    """`digits` are those of pi from `place` on. They are what `str` gives too."""

    digits: str
    place: int
    base: int

    def __str__(self) -> str:
        return self.digits


def extract(
    place: int,
    *,
    count: int = 16,
    base: int = 16,
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> Places:
    """Places in base 16 or 2, without the earlier ones. Place 1 is the first after the point."""
    job = Extraction.asked(str(place), str(count), base)

    def make() -> tuple[Places, str]:
        with (
            quiet_engine(folder, jobs, progress=progress) as engine,
            job.computed(engine) as places,
        ):
            text, digest = results.text_of(places)
        return Places(text, job.place, base), digest

    return results.returned(make)
