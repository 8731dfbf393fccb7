"""From any method's approximation to the one exact quotient."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import partial

from gmpy2 import mpz

from arccot import _classic, _split, _taylor
from arccot._quotient import Spec
from arccot._request import Answer, Request
from arccot._series import Series, SeriesName
from common.costs import Cost, linear_seconds
from common.errors import InputError
from common.steps import File, Numbers, Step
from common.tasks import evaluate

SPARE_BITS = 64  # beyond a quotient's own; they decide its last bit but for about 1 case in 2^60


class Method(StrEnum):
    SPLIT = "split"
    CLASSIC = "classic"
    TAYLOR = "taylor"


_ANSWERS: dict[Method, Callable[[Request], Answer]] = {
    Method.SPLIT: _split.answer,
    Method.CLASSIC: _classic.answer,
    Method.TAYLOR: _taylor.answer,
}


@dataclass(frozen=True)
class Way:
    """How to compute quotients. It changes the time they take, never their bytes."""

    series: SeriesName = SeriesName.AUTO
    method: Method = Method.SPLIT

    @classmethod
    def named(cls, series: str, method: str) -> "Way":
        try:
            return cls(SeriesName(series), Method(method))
        except ValueError:
            raise InputError(
                f"series is one of {', '.join(SeriesName)} and method one of {', '.join(Method)};"
                f" not {series!r} and {method!r}"
            ) from None

    def check(self, specs: Iterable[Spec]) -> None:
        """Refuse a series that would never end."""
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
            (name, value) for name, value in vars(self).items() if value != getattr(Way, name)
        ]
        return [word for name, value in chosen for word in (f"--{name}", value)]

    def steps(
        self, spec: Spec, file: File | str = "quotient", *, room: str = "", spare: int = SPARE_BITS
    ) -> tuple[Step, tuple[Step, ...]]:
        """The step that makes the quotient, and those of the exact fraction if there is one."""
        request = Request(
            Series.choose(spec.cotangent, self.series), spec.bits + spare, room or spec.room
        )
        answer = _ANSWERS[self.method](request)
        cost = Cost.of(
            3 * linear_seconds(spec.bits), result=spec.bits, held=6 * spec.bits, largest=0
        )
        run = partial(self._settle, spec, spare, answer.error)
        make = request.maker(self.method)
        return make(answer.value.phase, file, run, answer.value, cost=cost), answer.fraction

    def _settle(self, spec: Spec, spare: int, error: int, value: mpz, *_: mpz) -> Numbers:
        """Drop the spare bits, unless the error straddles a boundary; then start over with more.

        That ends, as arccot of a rational is irrational. It is positive too, hence the `max`.
        """
        low = max(value - error, mpz(0)) >> spare
        if low == (value + error) >> spare:
            return [low]
        return evaluate(self.steps(spec, spare=2 * spare)[0])
