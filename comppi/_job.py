"""A `comppi` job: from proved identities to checked digits."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from arccot.internal import Spec, Strategy, describe_fault, find_faults, inventory, supply
from arccot_common.arithmetic.radix import DECIMAL, Radix
from arccot_common.engine.runner import Engine
from arccot_common.engine.steps import Step, StepFactory, ordered
from arccot_common.errors import CheckError, FaultError, InputError
from arccot_common.files.folder import RECORD, Folder
from arccot_common.files.listener import Listener
from arccot_common.files.records import Record
from arccot_common.units import digits_in, plural
from comppi._digits import combine, emit
from comppi._extract import last_bits
from comppi._identities.identity import Identity, Way, blind_spots, pair_command, quotients

# Of a quotient's 128 guard bits, coefficients may use this many before it has to be longer. The
# rest leave 19 decimals past DIGITS, more than any run of nines or zeros in reach could take.
COEFFICIENT_BITS = 60
_ALONE = "one identity only: no second one checks these digits, just an extraction of the last bits"
_PART = 1 << 18  # digits passed on at a time; the C library would map fresh pages for more


@dataclass
class Digits:
    """`count` checked digits of pi, held in the work folder while the job lasts."""

    engine: Engine
    quotients: dict[Spec, Step]
    texts: Sequence[Step]
    count: int
    agreed: int  # the last place that is certain
    last_ten: bytes = b""

    def pieces(self) -> Iterator[bytes]:
        """Straight from the files, as their checksums passed them."""
        left, last_ten = self.count, b""
        for step in self.texts:
            text = self.engine.body(step)
            end = min(left, len(text) - text[-3:].count(0))  # a file is padded to four bytes
            left -= end
            self.last_ten = last_ten = (last_ten + text[max(0, end - 10) : end])[-10:]
            yield from (text[i : min(i + _PART, end)] for i in range(0, end, _PART))
            del text  # before the next is loaded


@dataclass(frozen=True)
class Job:
    """The places from `start` to `digits`, and unless `exact`, all later ones that are certain."""

    digits: int
    identities: tuple[Way, ...]
    strategy: Strategy
    exact: bool = False
    base: int = 10
    start: int = 1
    precision: int = 0  # the quotients' DIGITS, where shorter ones than usual will do

    def __post_init__(self) -> None:
        if not 1 <= self.start <= self.digits:
            raise InputError(
                f"the first place must be from 1 to DIGITS ({self.digits:,}), not {self.start:,}"
            )
        self.strategy.check(self.specs)

    @cached_property
    def radix(self) -> Radix:
        return Radix.of(self.base)

    @cached_property
    def width(self) -> int:
        """Last places between the lower bound of pi and the upper."""
        return 2 * combine.margin(self.identities)

    @cached_property
    def specs(self) -> list[Spec]:
        decimals = self.digits
        if self.radix is not DECIMAL:  # `digits_in` may be one short of rounding down
            decimals = digits_in(self.radix.bits_for(self.digits)) + 2
        if (extra := self.width.bit_length() - COEFFICIENT_BITS) > 0:
            decimals += digits_in(extra) + 2
        return [Spec(x, self.precision or decimals) for x in quotients(self.identities)]

    @property
    def integer_part(self) -> bytes:
        """Combining has checked it."""
        return b"11." if self.base == 2 else b"3."

    @property
    def interval(self) -> emit.Interval:
        return emit.Interval(self.radix, self.specs[0].bits, self.width)

    @property
    def key(self) -> dict[str, Any]:
        """What tells this job from others of the same DIGITS. Format 1 fixes the usual case."""
        identities = [
            {"quarters": each.quarters, "terms": [[str(x), c] for x, c in each.terms.items()]}
            for each in self.identities
        ]
        unusual = {"base": self.base, "from": self.start}
        return {"identities": identities} | (unusual if (self.base, self.start) != (10, 1) else {})

    @property
    def is_paired(self) -> bool:
        """Whether a second value checks every quotient. If not, an extraction checks the first."""
        return len(self.identities) == 2 and not blind_spots(*self.identities)

    @property
    def checks(self) -> list[str]:
        """What vouches for the digits."""
        second = ["two whole values"] * (len(self.identities) - 1)
        return ["residues", *second, *["the last bits by extraction"] * (not self.is_paired)]

    def warn_of_gaps(self, listener: Listener) -> None:
        first, *second = self.identities
        gaps = blind_spots(first, *second) if second else [_ALONE] * isinstance(first, Identity)
        for line in gaps[:-1]:
            listener.warn(line)
        if gaps:
            listener.warn(f"{gaps[-1]}. For a sound pair: {pair_command(first)}")

    def quotients(self, folder: Folder) -> dict[Spec, Step]:
        """The slowest first, but for a series that the digits will come from."""
        steps, first = supply(folder, self.specs, self.strategy), self.identities[0].name
        return dict(sorted(steps.items(), key=lambda item: item[0].cotangent != first))

    def graph(
        self, quotients: dict[Spec, Step], directory: str, *, resumed: bool = False
    ) -> list[Step]:
        """In the order to start them: the quotients that the digits come from, the count of certain
        digits, and the two ends of the text, whose long products then need not find memory beside a
        second value's. That value comes next, and all the text and the checks fill idle cores.

        The snapshots of a `resumed` job may be an earlier release's, which nothing vouches for. So
        its text is held to a value of pi that is combined afresh.
        """
        bits, skipped = self.interval.bits, self.start - 1
        by_cotangent = {spec.cotangent: step for spec, step in quotients.items()}

        def centred(make: StepFactory) -> tuple[Step, list[Step]]:
            low, checks = combine.lower_bound(make, self.identities, by_cotangent, bits)
            if not self.is_paired:
                checks += last_bits.steps(make, low, self.interval)
            return emit.centred(make, low, self.interval, skipped), checks

        make, interval = StepFactory("pi", directory, f"{bits}-"), self.interval.skipping(skipped)
        root, checks = centred(make)
        texts, certain = emit.texts(make, root, interval), emit.certain(make, root, interval)
        if resumed:
            root, checks = centred(make := replace(make, prefix=f"{bits}-afresh-"))
            certain = emit.audited(make, root, interval, texts)
        sources, pieces = set(ordered([root])), list(texts)
        early = [step for step in quotients.values() if step in sources]
        return [*early, certain, pieces[0], pieces[-1], *quotients.values(), *pieces, *checks]

    def compute(
        self, engine: Engine, directory: str, record: Record | None = None, disk: int = 0
    ) -> Digits:
        """With snapshots in `directory`, which the caller has claimed."""
        quotients: dict[Spec, Step] = {}
        resumed = is_resumed(engine.folder, directory)

        def build() -> list[Step]:
            quotients.clear()
            quotients.update(self.quotients(engine.folder))
            return self.graph(quotients, directory, resumed=resumed)

        def run() -> Sequence[Step]:
            shared = [spec.directory for spec in self.specs]
            try:
                return engine.run(
                    build, record, shared=shared, extra_disk=disk, advice=self.strategy.advice
                )
            except combine.DisagreementError as disagreement:
                engine.folder.clear([directory], keep_record=True)
                raise _blame(engine, quotients, disagreement) from None

        targets = engine.faults.insist("checking pi", run)
        certain, _, _, *texts = (step for step in targets if step.phase == "emit")
        agreed = self.start - 1 + engine.integers(certain)[0]
        if agreed < self.digits:
            if self.precision:
                return replace(self, precision=0).compute(engine, directory, record, disk)
            raise CheckError(f"only {plural(agreed, self.radix.noun)} agreed; ask for a few more")
        last = self.digits if self.exact else agreed
        return Digits(engine, quotients, texts, last - self.start + 1, agreed)

    def reusing(self, folder: Folder) -> "Job | None":
        """This job from the folder's quotients alone, if they reach. Those a little short of DIGITS
        may do so with their guard bits, as when the digits to be checked came from them."""
        precision = stored_digits(folder, self.identities)
        if not 0 < precision < self.specs[0].digits:
            return self if precision else None
        job, skipped = replace(self, precision=precision), self.start - 1
        return job if skipped + job.interval.skipping(skipped).capacity > self.digits else None

    @contextmanager
    def computed(self, engine: Engine) -> Iterator[Digits]:
        """The digits, for as long as the block lasts, with no record for `resume` to find."""
        self.warn_of_gaps(engine.listener)
        directory = Record("pi", self.digits, self.key | {"output": None}, {}).directory
        with engine.claim([directory]):
            yield (self.reusing(engine.folder) or self).compute(engine, directory)


def is_resumed(folder: Folder, directory: str) -> bool:
    return any(name != RECORD for name in folder.snapshots(directory))


def stored_digits(folder: Folder, identities: Sequence[Way]) -> int:
    """The precision to which the folder has a quotient for each of their cotangents."""
    longest = {spec.cotangent: spec.digits for spec, _ in inventory(folder.path)}
    return min(longest.get(x, 0) for x in quotients(identities))


def _blame(engine: Engine, quotients: dict[Spec, Step], found: CheckError) -> CheckError:
    """Recompute the quotients only as far as the disagreement, and set the wrong ones aside. If
    there are none, it was a fault, as in an extraction, which has no residues."""
    message, shared = found.args
    engine.listener.note(f"{message.capitalize()}; looking for the quotient at fault")
    files = {engine.folder.path / step.file.name: spec for spec, step in quotients.items()}
    wrong = find_faults(engine, files, shared)
    for path, place in wrong.items():
        engine.folder.set_aside(path, describe_fault(path, place))
    if wrong:
        names = ", ".join(map(str, wrong))
        return CheckError(f"{message}. At fault: {names}. Check the machine that computed it")
    return FaultError(f"{message}, though every quotient is right")
