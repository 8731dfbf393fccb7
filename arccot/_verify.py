"""Find quotients whose checksum is good and whose value is not, by computing them another way."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from pathlib import Path

from arccot._cotangent import Cotangent, PiSeries
from arccot._methods.series import Series, SeriesName
from arccot._methods.strategy import Strategy
from arccot._quotient import Spec
from arccot_common.arithmetic.checked import Checked
from arccot_common.engine.runner import Engine
from arccot_common.engine.steps import Step
from arccot_common.files import numberfile
from arccot_common.files.folder import snapshot_directory
from arccot_common.units import digits_in

_GREGORY_FROM = Fraction(9, 8)  # nearer 1 than this, Gregory's series needs too many terms
_FIRST_TRY, _GROWTH = 30_000, 30  # digits; short tries find an early fault at 3% more work


def other_series(cotangent: Cotangent) -> SeriesName | PiSeries:
    """The series that `auto` passes over, unless it barely converges."""
    if isinstance(cotangent, PiSeries):
        return cotangent.other
    if Series.choose(cotangent, SeriesName.AUTO).is_euler and cotangent >= _GREGORY_FROM:
        return SeriesName.GREGORY
    return SeriesName.EULER


def _directory(spec: Spec) -> str:
    """Apart from the quotient's own, which may hold an interrupted job's snapshots."""
    return snapshot_directory(f"verify-{spec.stem}")


def _top(path: Path, spec: Spec) -> Checked:
    with numberfile.opened(path) as file:
        return file.checked(keep=spec.length)[0]


def find_faults(engine: Engine, files: Mapping[Path, Spec], digits: int) -> dict[Path, int]:
    """Recompute the files as far as `digits`, or to their ends.

    Returns the decimal place near which each wrong file first goes wrong.
    """
    tops = {spec: Spec(spec.cotangent, min(max(1, digits), spec.digits)) for spec in files.values()}

    def recomputing(spec: Spec) -> Step:
        top, other, strategy = tops[spec], other_series(spec.cotangent), Strategy()
        if isinstance(other, PiSeries):
            top = Spec(other, top.digits)
        else:
            strategy = Strategy(other)
        directory = _directory(spec)
        return strategy.steps(top, "recomputed", folder=engine.folder, directory=directory)[0]

    def error_bits(path: Path, spec: Spec, recomputed: Step) -> int:
        with engine.streaming(_directory(spec)):
            held = numberfile.twice_if_damaged(partial(_top, path, tops[spec]))
            return (held - engine.load(recomputed)[0]).bit_length()

    wrong = {}
    with engine.claim([_directory(spec) for spec in tops]):
        fresh = dict(zip(tops, engine.run(lambda: list(map(recomputing, tops))), strict=True))
        for path, spec in files.items():
            compare = partial(error_bits, path, spec, fresh[spec])
            if bits := engine.faults.insist(f"comparing {path}", compare):
                wrong[path] = digits_in(max(0, tops[spec].bits - bits)) + 1
    return wrong


def verdict(engine: Engine, path: Path, spec: Spec) -> str | None:
    """What is wrong with a file's value, if anything."""
    ladder = [spec.digits]
    while ladder[0] > _FIRST_TRY:
        ladder.insert(0, ladder[0] // _GROWTH)
    for digits in ladder:
        if wrong := find_faults(engine, {path: spec}, digits):
            return describe_fault(path, wrong[path])
    return None


def describe_fault(path: Path, place: int) -> str:
    return f"{path} has a good checksum but a wrong value, from about decimal {place:,}"
