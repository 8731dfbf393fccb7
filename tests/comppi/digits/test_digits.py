"""Every printed digit is right."""

import hashlib
from pathlib import Path

import pytest

import comppi
from arccot._methods.strategy import Strategy
from arccot_common.arithmetic.radix import Radix
from arccot_common.system.here import system
from arccot_common.terminal.quiet import quiet_engine
from comppi._identities import arguments
from comppi._identities.catalogue import CATALOGUE
from comppi._job import Job
from tests.support import oracles
from tests.support.commands import WORK, run

AWKWARD = [4096, *(2**k + d for k in range(11, 17) for d in (-1, 1)), 17_533, 17_536, 17_538]
PI = oracles.pi(200_000)


def check(digits, *identities):
    """Without --exact, so that the decimals past DIGITS are held to the same standard."""
    job = Job(digits, arguments.for_run(identities), Strategy())
    with quiet_engine(WORK, 1) as engine, job.computed(engine) as result:
        text = "3." + b"".join(result.pieces()).decode()
    assert digits <= len(text) - 2 <= digits + 60
    assert text == PI[: len(text)]


@pytest.mark.parametrize(
    "sizes",
    [range(1, 40), range(720, 770, 3), pytest.param(range(1, 1101), marks=pytest.mark.slow)],
    ids=str,
)
def test_every_size(sizes):
    for digits in sizes:
        check(digits)
        for quotient in WORK.iterdir():
            system.remove(quotient)


@pytest.mark.parametrize("digits", AWKWARD)
def test_awkward_sizes(digits):
    check(digits)


def test_precision_that_ends_in_the_second_run_of_six_nines():
    comppi.pi_digits(193_100, folder=WORK)
    for digits in (192_990, 193_000, 193_010, 193_033, 193_034, 193_039):
        check(digits)
    assert comppi.pi_digits(193_033, folder=WORK) == PI[:193_035]


@pytest.mark.parametrize("name", CATALOGUE)
def test_the_catalogue(name):
    assert comppi.pi_digits(761, name) == oracles.pi(761)


def test_a_million_digits_have_the_known_digest():
    run("comppi 1M --exact -o pi.txt")
    digest = hashlib.sha256(Path("pi.txt").read_bytes().removesuffix(b"\n")).hexdigest()
    assert digest == "dd382ef6a0c1e8d920fb72f482d74826251ab97709520bc24f913cd8eb5fc839"


@pytest.mark.parametrize("size", [10**15, 10**40, 10**600])
def test_large_coefficients_get_more_precision(size):
    """[2] = [3] + [7], so any multiple of the difference may be added."""
    Path("big.txt").write_text(f"[1] = 4[5] - [239] + {size}[2] - {size}[3] - {size}[7]")
    check(1000, "big.txt")
    check(1000, "big.txt", "gauss")


def test_two_identical_values_give_no_digits_past_their_precision():
    check(750, "machin", "machin")


def test_a_bit_flipped_in_the_conversion_fails_the_run(monkeypatch):
    def text(radix, fraction, count, text=Radix.text):
        return text(radix, fraction.bit_flip(1000), count)

    with monkeypatch.context() as patch:
        patch.setattr(Radix, "text", text)
        with pytest.raises(comppi.CheckError, match="conversion to digits"):
            comppi.pi_digits(1000, folder=WORK)
    assert comppi.pi_digits(1000, folder=WORK) == oracles.pi(1000)
