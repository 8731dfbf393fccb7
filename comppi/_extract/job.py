"""An extraction: both formulae as steps, and the places that they make certain."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from arccot_common.arithmetic.fractions import DIGIT_BITS
from arccot_common.arithmetic.radix import Radix
from arccot_common.engine.resumable import Resumable
from arccot_common.engine.runner import Engine
from arccot_common.engine.steps import Step, StepFactory
from arccot_common.errors import CheckError, InputError
from arccot_common.files.folder import Folder
from arccot_common.files.output import Output
from arccot_common.files.records import Record
from arccot_common.terminal import stdout
from arccot_common.units import parse_count, plural
from comppi._extract import sums
from comppi._extract.formulae import BBP, BELLARD, Formula

FORMULAE = (BBP, BELLARD)
MOST_PLACES = 1000
# No modulus passes twice the last bit by much, so they stay below the kernel's proven 2^45.
FARTHEST_BIT = 16 * 10**12
GUARD_BITS = 16  # beyond the error's own; about 1 extraction in 2^15 at most must then be widened


@dataclass(frozen=True)
class Extraction(Resumable):
    """`count` places from `place` on."""

    place: int
    count: int
    base: int

    @classmethod
    def asked(cls, place: str, count: str, base: int) -> "Extraction":
        """From a user's arguments."""
        if base not in (16, 2):
            advice = "; decimals need all the earlier ones: use `comppi DIGITS --from N`"
            raise InputError(
                f"the base must be 16 or 2, not {base!r}{advice if base == 10 else ''}"
            )
        job = cls(parse_count(place, "the place"), parse_count(count, "the count"), base)
        if job.count > MOST_PLACES:
            raise InputError(f"the count must be from 1 to {MOST_PLACES:,}, not {job.count:,}")
        if job.place > (farthest := FARTHEST_BIT // job.radix.twos):
            raise InputError(
                f"the arithmetic is proven as far as {job.radix.noun} {farthest:,},"
                f" not {job.place:,}"
            )
        return job

    @property
    def radix(self) -> Radix:
        return Radix.of(self.base)

    @property
    def skipped(self) -> int:
        return self.radix.bits_for(self.place - 1)

    @property
    def record(self) -> Record:
        return Record("extract", self.place, {"count": self.count, "base": self.base}, {})

    @classmethod
    def from_record(cls, record: Record, folder: Path) -> "Extraction":
        return cls.asked(str(record.digits), str(record.key["count"]), record.key["base"])

    @property
    def directories(self) -> list[str]:
        return [self.record.directory]

    def describe(self) -> str:
        return f"comppi extract {self.place} --count {self.count} --base {self.base}"

    def _precision(self, guard: int) -> int:
        return sums.precision(BBP, self.skipped, self.radix.bits_for(self.count), guard)

    def _sum(self, formula: Formula, bits: int) -> Step:
        make = StepFactory(formula.name, self.record.directory, f"{bits}-{formula.name.lower()}-")
        return sums.step(make, "sum", formula, self.skipped, bits)

    def _sums(self, bits: int) -> list[Step]:
        return [self._sum(formula, bits) for formula in FORMULAE]

    def targets(self, folder: Folder) -> list[Step]:
        return self._sums(self._precision(GUARD_BITS))

    def _certain(self, values: list[int], bits: int) -> str | None:
        """The places, if both ends of both formulae's intervals have the same ones."""
        errors = [formula.error(self.skipped, bits) for formula in FORMULAE]
        gap, one = abs(values[0] - values[1]), 1 << bits
        if min(gap, one - gap) > sum(errors):
            raise CheckError("the two formulae disagree; suspect the hardware, and try again")
        wanted = self.radix.bits_for(self.count)
        ends = [v + side * e for v, e in zip(values, errors, strict=True) for side in (-1, 1)]
        spelling = f"0{self.count}{'x' if self.base == 16 else 'b'}"
        first, *others = {format(end % one >> bits - wanted, spelling) for end in ends}
        return None if others else first

    def _compute(self, engine: Engine, record: Record | None) -> str:
        """Widens the precision until the places are certain, which ends as pi is irrational."""
        bits = self._precision(GUARD_BITS)
        while True:
            steps = engine.run(partial(self._sums, bits), record)
            try:
                places = self._certain([engine.integers(step)[0] for step in steps], bits)
            except CheckError:
                engine.folder.clear(self.directories, keep_record=True)
                raise
            if places:
                return places
            engine.listener.note("A run of equal digits follows, so the precision is widened")
            bits += DIGIT_BITS

    def places(self, engine: Engine) -> str:
        """With no record for `resume` to find."""
        with engine.claim(self.directories):
            return self._compute(engine, None)

    def deliver(self, engine: Engine) -> None:
        engine.unattended = not Output(None).is_terminal
        with engine.claim(self.directories):
            stdout.lines([self._compute(engine, self.record)])
        names = " and ".join(formula.name for formula in FORMULAE)
        headline = f"{plural(self.count, self.radix.noun)} from {self.place:,} on agreed"
        engine.listener.summary(headline, {"formulae": names})
