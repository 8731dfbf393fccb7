"""An extraction: both formulae as steps, and the places that they make certain."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from arccot_common.arithmetic.fractions import DIGIT_BITS
from arccot_common.arithmetic.radix import Radix
from arccot_common.engine.runner import Engine
from arccot_common.engine.steps import Step, StepFactory
from arccot_common.errors import FaultError, InputError
from arccot_common.files.output import Contents
from arccot_common.files.records import Record
from arccot_common.units import parse_count
from comppi._extract import sums
from comppi._extract.formulae import BBP, BELLARD

FORMULAE = (BBP, BELLARD)
MOST_PLACES = 1000
# No modulus passes twice the last bit by much, so they stay below the kernel's proven 2^45.
FARTHEST_BIT = 16 * 10**12
GUARD_BITS = 16  # beyond the error's own; about 1 extraction in 2^15 at most must then be widened


@dataclass(frozen=True)
class Extraction:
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
    def key(self) -> dict[str, int]:
        return {"count": self.count, "base": self.base}

    def _precision(self, guard: int) -> int:
        return sums.precision(BBP, self.skipped, self.radix.bits_for(self.count), guard)

    def graph(self, directory: str, wider: int = 0) -> list[Step]:
        """Each formula's sum, with so many more bits than usual."""
        bits = self._precision(GUARD_BITS) + wider
        makers = (StepFactory(f.name, directory, f"{bits}-{f.name.lower()}-") for f in FORMULAE)
        return [
            sums.step(make, "sum", formula, self.skipped, bits)
            for make, formula in zip(makers, FORMULAE, strict=True)
        ]

    def _certain(self, engine: Engine, steps: Sequence[Step], bits: int) -> str:
        """The places, if both ends of both formulae's intervals have the same ones; or none."""
        values = [engine.integers(step)[0] for step in steps]
        errors = [formula.error(self.skipped, bits) for formula in FORMULAE]
        gap, one = abs(values[0] - values[1]), 1 << bits
        if min(gap, one - gap) > sum(errors):
            raise FaultError("the two formulae disagree")
        wanted = self.radix.bits_for(self.count)
        ends = [v + side * e for v, e in zip(values, errors, strict=True) for side in (-1, 1)]
        spelling = f"0{self.count}{'x' if self.base == 16 else 'b'}"
        first, *others = {format(end % one >> bits - wanted, spelling) for end in ends}
        return "" if others else first

    def compute(self, engine: Engine, directory: str, record: Record | None) -> Callable[[], str]:
        """Returns what makes the places from the stored sums. The precision is widened until they
        are certain, which ends as pi is irrational."""

        def attempt(wider: int) -> Callable[[], str] | None:
            steps = engine.run(partial(self.graph, directory, wider), record)
            places = partial(self._certain, engine, steps, self._precision(GUARD_BITS) + wider)
            try:
                return places if places() else None
            except FaultError:
                engine.folder.clear([directory], keep_record=True)
                raise

        wider = 0
        while not (found := engine.faults.insist("extracting", partial(attempt, wider))):
            engine.listener.note("A run of equal digits follows, so the precision is widened")
            wider += DIGIT_BITS
        return found

    @contextmanager
    def computed(self, engine: Engine) -> Iterator[Contents]:
        """The places, for as long as the block lasts, with no record for `resume` to find."""
        directory = Record("extract", self.place, self.key, {}).directory
        with engine.claim([directory]):
            places = self.compute(engine, directory, None)
            yield lambda: [places().encode()]
