"""Far places, against MPFR and the table of Bailey, Borwein and Plouffe."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import comppi
from arccot_common.arithmetic import fractions
from arccot_common.arithmetic.backend import kernel
from arccot_common.arithmetic.fractions import DIGIT_BITS, sum_of_fractions
from comppi._extract import job
from comppi._extract.formulae import Formula
from tests.support import oracles
from tests.support.commands import WORK, falsify, interrupt, killed, run, snapshots
from tests.support.dask_cluster import DaskCluster

FAR = "comppi extract 10M --count 14"
AT_10M = "17af5863efed8d\n"
HEXADECIMAL = oracles.places(1, 31_000, 16)


@given(
    st.integers(0, 2**46) | st.integers(0, 3000),
    st.integers(0, 2**44 - 3000) | st.integers(0, 9) | st.just(2**44 - 1300),
    st.sampled_from([(4, 2), (4, 8), (20, 20)]),
    st.integers(1, 3),
)
@settings(max_examples=60)
def test_sums_keep_their_bound_up_to_the_largest_modulus(exponent, half, steps, size):
    bits, (fall, rise) = size * DIGIT_BITS, steps
    exponents = range(exponent, -bits - 1, -fall)[:130]
    moduli = range(2 * half + 1, 2**46, rise)[: len(exponents)]
    exact = sum(
        Fraction(pow(2, e, m) if e >= 0 else Fraction(1, 2**-e), m)
        for e, m in zip(exponents, moduli, strict=True)
    )
    miss = (sum_of_fractions(exponents, moduli, bits) - exact * 2**bits) % 2**bits
    assert min(miss, 2**bits - miss) < len(moduli)


@pytest.mark.parametrize("count", [1100, 1177, 3000])
@pytest.mark.parametrize("modulus", [1, 10**12 + 1])
def test_terms_that_are_joined_without_the_kernel_keep_that_bound(monkeypatch, count, modulus):
    monkeypatch.setattr(fractions, "kernel", None)
    monkeypatch.setattr(fractions, "_MOST_JOINED", 1500)
    exponents, moduli = range(20 * count, 0, -20), range(modulus, modulus + 8 * count, 8)
    nearly = sum((pow(2, e, m) << 160) // m for e, m in zip(exponents, moduli, strict=True))
    assert 0 <= ((nearly >> 80) + 1 - sum_of_fractions(exponents, moduli, 80)) % 2**80 <= count


@settings(max_examples=20)
@given(st.integers(1, 30_000), st.integers(1, 40) | st.just(1000), st.sampled_from([16, 2]))
def test_random_places(place, count, base):
    found = comppi.extract(place, count=count, base=base)
    assert str(found) == oracles.places(place, place + count - 1, base)


@pytest.mark.parametrize("place", [1, 13, 14, 381, 722])
def test_places_where_others_have_gone_wrong(place):
    assert comppi.extract(place).digits == HEXADECIMAL[place - 1 : place + 15]


@pytest.mark.parametrize("run_", ["000", "fff"])
def test_a_run_after_the_last_place_widens_the_precision(monkeypatch, run_):
    precisions, part = set(), Formula.part
    monkeypatch.setattr(job.Extraction, "_precision", lambda *_: DIGIT_BITS)
    monkeypatch.setattr(job.sums, "STEP_SCALE", 1000)
    monkeypatch.setattr(Formula, "part", lambda *a: precisions.add(a[2]) or part(*a))
    end = HEXADECIMAL.index(run_)
    assert comppi.extract(end - 4, count=5).digits == HEXADECIMAL[end - 5 : end]
    assert precisions == {DIGIT_BITS, 2 * DIGIT_BITS}


@pytest.mark.parametrize(
    ("place", "digits"),
    [("1M", "26c65e52cb4593"), pytest.param("1e8", "ecb840e21926ec", marks=pytest.mark.slow)],
)
def test_published_places(place, digits):
    out, err = run(f"comppi extract {place} --count 14")
    assert out == digits + "\n"
    assert "14 hexadecimal places from 1" in err
    assert not snapshots()


@pytest.mark.skipif(not kernel, reason="on GMP alone, extraction is the slower way")
@pytest.mark.parametrize(
    ("digits", "code", "verdict"),
    [("17af5863efed8d", 0, "10,000,013 right"), ("17af5863efed8e", 1, "10,000,013 is e, not d")],
)
def test_verify_extracts_a_short_range_far_out(digits, code, verdict):
    out, err = run("comppi verify - --from 10M --base 16", code, digits)
    assert verdict in out
    assert not err
    assert not list(WORK.glob("*.quotient"))


def test_without_the_kernel():
    out, _ = run("comppi extract 20k --count 30", env={"ARCCOT_KERNEL": "gmp"})
    assert out == HEXADECIMAL[19_999:20_029] + "\n"


def test_it_resumes_and_a_wrong_sum_is_never_printed():
    interrupt(FAR)
    assert "comppi extract 10000000 --count 14 --base 16" in run("resume --list")[0]
    falsify(max(snapshots(), key=lambda path: path.stat().st_mtime_ns), 60)
    out, err = run("resume")
    assert out == AT_10M
    assert "the two formulae disagree; doing it again" in err
    assert not (WORK / "snapshots").exists()


@pytest.mark.slow
def test_on_a_cluster(tmp_path):
    cluster = DaskCluster(tmp_path / "cluster")
    try:
        cluster.add_workers(2)
        assert run(f"{FAR} --cluster {cluster.address}")[0] == AT_10M
    finally:
        cluster.close()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"place": 0}, "the place must be a whole number"),
        ({"place": 4 * 10**12 + 1}, "proven as far as hexadecimal place 4,000,000,000,000"),
        ({"place": 5, "count": 1001}, "from 1 to 1,000"),
        ({"place": 5, "base": 10}, "--from"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(comppi.InputError, match=cause):
        comppi.extract(**arguments)


def test_places_go_to_a_file_as_json_even_after_a_kill():
    killed("comppi extract 300k --count 20 --json -o places.json")
    assert "places.json" in run("resume --list")[0]
    assert not Path("places.json").exists()
    assert run("resume -q") == ("", "")
    digits = oracles.places(300_000, 300_019, 16)
    assert json.loads(Path("places.json").read_text()) == {
        "digits": digits,
        "place": 300_000,
        "base": 16,
    }


def test_a_resumed_extraction_replaces_no_file_that_came_since():
    killed("comppi extract 300k -o places.txt")
    Path("places.txt").write_text("mine")
    assert "left alone" in run("resume", 2)[1]
    assert run("resume -o - -q")[0] == oracles.places(300_000, 300_015, 16) + "\n"
    assert Path("places.txt").read_text() == "mine"
