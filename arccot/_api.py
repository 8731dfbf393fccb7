"""The Python way to ask for a quotient."""

import os
from dataclasses import dataclass, field
from fractions import Fraction

from gmpy2 import mpq

from arccot import _cotangent, _quotient
from arccot._job import Job
from arccot._methods.series import Series, SeriesName
from arccot._methods.strategy import Strategy
from arccot_common.arithmetic import disk
from arccot_common.arithmetic.checked import Checked
from arccot_common.arithmetic.residues import MODULUS
from arccot_common.files import numberfile
from arccot_common.terminal import results
from arccot_common.terminal.quiet import quiet_engine
from arccot_common.units import parse_digits


@dataclass(frozen=True)
class Quotient:
    """`value` is floor(arccot(cotangent) * 2**bits), and `bits` covers `digits` decimals.

    For a series for pi, the cotangent is 1.
    """

    cotangent: Fraction
    digits: int
    bits: int
    value: int = field(repr=False)

    def __float__(self) -> float:
        """The nearest to value / 2**bits."""
        return self.value / (1 << self.bits)

    def decimals(self) -> str:
        """Such as "0.00418", with `digits` decimals, truncated: what `arccot show` prints."""
        spec, residue = _quotient.Spec(self.cotangent, self.digits), self.value % MODULUS

        def contents() -> list[bytes]:
            return _quotient.decimals(spec, Checked(disk.from_int(self.value), residue))

        return results.returned(lambda: results.text_of(contents))


def quotient(
    cotangent: int | Fraction | str,
    digits: int,
    *,
    series: str = "auto",
    method: str = "split",
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    progress: bool = False,
) -> Quotient:
    """Compute arccot(cotangent), reusing and leaving files in `folder` if one is given.

    "chudnovsky" and "ramanujan" give pi/4 by those series.
    `progress` shows bars, in a terminal or a notebook.
    """
    text = str(mpq(cotangent) if isinstance(cotangent, int | Fraction) else cotangent)
    job = Job(
        parse_digits(str(digits)), (_cotangent.parse_any(text),), Strategy.named(series, method)
    )
    x = Series.choose(job.cotangents[0], SeriesName.AUTO).cotangent

    def make() -> tuple[Quotient, int]:
        with (
            quiet_engine(folder, jobs, memory, progress=progress) as engine,
            numberfile.opened(job.run(engine)[0]) as file,
        ):
            (value,) = file.checked()
        return Quotient(x, job.digits, job.specs[0].bits, int(value.value)), value.residue

    return results.returned(make, lambda found: found.value % MODULUS)
