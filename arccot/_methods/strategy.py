"""From any method's approximation to the one exact quotient."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial

from arccot._cotangent import PiSeries
from arccot._methods import classic, taylor
from arccot._methods.request import Approximation, Request
from arccot._methods.series import Series, SeriesName
from arccot._methods.split import graph
from arccot._quotient import Spec
from arccot_common.arithmetic.checked import Integer, low_bits, require
from arccot_common.engine.costs import Cost, linear_seconds
from arccot_common.engine.steps import File, Numbers, Step
from arccot_common.engine.tasks import evaluate
from arccot_common.errors import InputError
from arccot_common.files.folder import Folder

SPARE_BITS = 64  # beyond a quotient's own; they decide its last bit but for about 1 case in 2^60


class Method(StrEnum):
    SPLIT = "split"
    CLASSIC = "classic"
    TAYLOR = "taylor"


_APPROXIMATIONS: dict[Method, Callable[[Request], Approximation]] = {
    Method.SPLIT: graph.approximate,
    Method.CLASSIC: classic.approximate,
    Method.TAYLOR: taylor.approximate,
}


@dataclass(frozen=True)
class Strategy:
    """How to compute quotients. It changes the time they take, never their bytes."""

    series: SeriesName = SeriesName.AUTO
    method: Method = Method.SPLIT

    @classmethod
    def named(cls, series: str, method: str) -> "Strategy":
        try:
            return cls(SeriesName(series), Method(method))
        except ValueError:
            raise InputError(
                f"series is one of {', '.join(SeriesName)} and method one of {', '.join(Method)};"
                f" not {series!r} and {method!r}"
            ) from None

    def check(self, specs: Sequence[Spec], *others: str) -> None:
        """Refuse a series that would never end, and flags, ours or `others`, that nothing heeds."""
        flags = [*self.flags[::2], *others]
        if flags and all(isinstance(spec.cotangent, PiSeries) for spec in specs):
            raise InputError(
                f"{flags[0]} is about arctangents, and does not apply to {specs[0].cotangent}"
            )
        for spec in specs:
            Series.choose(spec.cotangent, self.series).terms(spec.bits)

    @property
    def advice(self) -> str:
        """What to tell someone whose job will be slow."""
        if self.method is Method.SPLIT:
            return ""
        return f"--method {self.method} takes quadratic time, and the default, split, is far faster"

    @property
    def flags(self) -> list[str]:
        chosen = [
            (name, value) for name, value in vars(self).items() if value != getattr(Strategy, name)
        ]
        return [word for name, value in chosen for word in (f"--{name}", value)]

    def steps(
        self,
        spec: Spec,
        file: File | str = "quotient",
        *,
        folder: Folder | None = None,
        directory: str = "",
        spare: int = SPARE_BITS,
    ) -> tuple[Step, tuple[Step, ...]]:
        """The step that makes the quotient, and those of the exact fraction if there is one.

        Given the `folder`, they follow any snapshots that an earlier release left in it.
        """
        directory = directory or spec.directory
        request = Request(Series.choose(spec.cotangent, self.series), spec.bits + spare, directory)
        if folder:
            request = replace(request, saved=folder.snapshots(directory), frugal=folder.frugal)
        method = Method.SPLIT if isinstance(spec.cotangent, PiSeries) else self.method
        value, error, fraction = _APPROXIMATIONS[method](request)
        bits, run = spec.bits, partial(self._settle, spec, spare, error)
        if method is not Method.SPLIT:
            run = partial(_audited, spec, run)
        cost = Cost.of(3 * linear_seconds(bits), result=bits, held=4 * bits, largest=0, spills=True)
        return request.factory(method)(value.phase, file, run, value, cost=cost), fraction

    def _settle(self, spec: Spec, spare: int, error: int, value: Integer, *_: Integer) -> Numbers:
        """Drop the spare bits, unless the error straddles a boundary; then start over with more.

        That ends, as arccot of a rational is irrational. It is positive too, so 0 is no boundary.
        """
        floor, rest = value >> spare, low_bits(value, spare)
        if value >= 0 and (rest >= error or not floor) and rest + error < 1 << spare:
            return [floor]
        if -error <= value < 0 and error < 1 << spare:
            return [0]
        return evaluate(self.steps(spec, spare=2 * spare)[0])


def _audited(spec: Spec, settle: Callable[..., Numbers], *numbers: Integer) -> Numbers:
    """Hold a slow method's quotient to the fast method's, which is held to its terms. That covers
    a flipped bit in a constant, and snapshots of an earlier release."""
    (quotient,), (fast,) = settle(*numbers), evaluate(Strategy().steps(spec)[0])
    require(quotient == fast, "the quotient")
    return [quotient]
