"""The search, against published formulae and against trying everything."""

import json
import math
import os
import re
from contextlib import closing
from fractions import Fraction
from itertools import combinations

import gmpy2
import pytest

import comppi
from comppi._identities import arguments
from comppi._identities.discovery import shards, smooth
from comppi._identities.discovery.scope import scope
from tests.support import oracles
from tests.support.commands import finish, run, started
from tests.support.dask_cluster import DaskCluster
from tests.support.identities import is_true

STORMER = "[1] = 44[57] + 7[239] - 12[682] + 24[12943]"


@pytest.mark.parametrize(
    ("primes", "lehmer", "equation"),
    [
        ([13], 1.8511, "[1] = 4[5] - [239]"),
        ([2, 5, 13], 1.7866, "[1] = 12[18] + 8[57] - 5[239]"),
        ([5, 13, 61], 1.5860, STORMER),
        ([5, 13, 1201], 1.7799, "[1] = 12[49] + 32[57] - 5[239] + 12[110443]"),
        (
            [5, 13, 229, 457, 1201],
            1.5124,
            "[1] = 183[239] + 32[1023] - 68[5832] + 12[110443] - 12[4841182] - 100[6826318]",
        ),
        (
            [5, 113, 229, 1429, 752489],
            1.2658,
            "[1] = 83[107] + 17[1710] - 22[103697] - 12[2513489/2] - 22[18280007883/2]",
        ),
    ],
)
def test_published_formulae_are_the_best_over_their_primes(primes, lehmer, equation):
    found = comppi.search(primes=primes, best=3)
    assert (found[0].equation, round(found[0].lehmer, 4)) == (equation, lehmer)
    assert all(map(is_true, arguments.read(found)))
    assert comppi.search(equation, best=3) == found
    assert os.listdir() == []


def by_trial_division(primes, denominator, below):
    def is_smooth(norm):
        return pow(2 * math.prod(primes), 64, norm) == 0

    pairs = ((p, q) for q in range(1, denominator + 1) for p in range(q + 1, below))
    return {Fraction(p, q) for p, q in pairs if math.gcd(p, q) == 1 and is_smooth(p * p + q * q)}


@pytest.mark.parametrize(("primes", "denominator"), [([5], 30), ([5, 13, 17, 29, 37], 3)])
def test_no_cotangent_is_missed(primes, denominator):
    found = smooth.cotangents(primes, denominator, 10**10)
    below = 60_000 // denominator
    assert {x for x in found if x.numerator < below} == by_trial_division(
        primes, denominator, below
    )


def determinant(rows):
    if not rows:
        return 1
    minors = ([row[:i] + row[i + 1 :] for row in rows[1:]] for i in range(len(rows)))
    return sum((-1) ** i * rows[0][i] * determinant(each) for i, each in enumerate(minors))


def by_determinants(primes, denominator):
    """Every identity, by Cramer's rule on each k + 1 cotangents. MPFR says which have pi."""

    def exponent(x, prime):
        p, q = x.as_integer_ratio()
        sign = 1 if p * pow(q, prime - 2, prime) % prime < prime / 2 else -1
        return sign * int(gmpy2.remove(p * p + q * q, prime)[1])

    cotangents, found = by_trial_division(primes, denominator, 20_000), set()
    vectors = {x: [exponent(x, prime) for prime in primes] for x in cotangents}
    for chosen in combinations(sorted(cotangents), len(primes) + 1):
        terms = {
            x: (-1) ** i * determinant([vectors[y] for y in chosen if y != x])
            for i, x in enumerate(chosen)
        }
        if abs(sum(c * gmpy2.atan(gmpy2.mpq(1 / x)) for x, c in terms.items())) > 0.1:
            found.add(tuple(x for x in chosen if terms[x]))
    return found


def ranked(sets, count):
    return sorted(sets, key=lambda each: sum(1 / math.log10(x) for x in each))[:count]


def cotangents(found):
    return [tuple(identity.terms) for identity in arguments.read(found)]


@pytest.mark.parametrize(
    ("primes", "denominator", "best"),
    [([5, 13], 2, 1000), ([5, 13, 61], 1, 25), ([5, 17, 29], 1, 7)],
)
def test_it_finds_what_trying_every_set_finds(primes, denominator, best):
    found = comppi.search(primes=primes, denominator=denominator, best=best)
    assert cotangents(found) == ranked(by_determinants(primes, denominator), best)


def test_sets_of_primes_give_each_identity_once():
    every = set().union(*(by_determinants(pair, 1) for pair in combinations([5, 13, 17, 29], 2)))
    found = comppi.search(primes_below=30, terms=3, denominator=1, best=15)
    assert cotangents(found) == ranked(every, 15)


@pytest.mark.parametrize("terms", [pytest.param(None, marks=pytest.mark.slow), 5])
def test_shards_change_nothing(terms, monkeypatch):
    whole = comppi.search(primes_below=38, terms=terms, jobs=1)
    monkeypatch.setattr(shards, "_SHARD_SECONDS", 0.002)
    monkeypatch.setattr(shards, "_MOST_RELISTING", 8)
    assert len(shards.Plan.of(scope(None, None, 38, terms, 2, 10), 2).steps()) > 3
    assert comppi.search(primes_below=38, terms=terms, jobs=2) == whole


def test_a_norm_is_split_into_its_primes():
    """25016^2 + 1 = 10369 * 60353, and no greatest common divisor of the norms parts those."""
    identity = "[1] = [2] + [3] + [25016] - [25017] - [625825273]"
    assert {10369, 60353} < set(scope(identity, None, None, None, 2, 1).primes)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"primes": [5, 21]}, "21 is not prime"),
        ({"primes": "5, 7"}, r"7 is a prime of the form 4k \+ 3"),
        ({"primes": [5.0]}, "whole number"),
        ({"primes": [10**100 + 1]}, "100 digits"),
        ({"primes": 5}, "a list"),
        ({"primes": [2]}, "needs a prime"),
        ({}, "takes one of"),
        ({"identity": "machin", "primes_below": 20}, "takes one of"),
        ({"primes": [5], "best": 0}, "--best"),
        ({"primes": [5], "terms": 1}, "--terms"),
        ({"primes": [5], "denominator": 0}, "--denominator"),
        ({"primes_below": 1000, "terms": 12}, r"would take over \S+ years"),
    ],
)
def test_what_is_refused(options, cause):
    with pytest.raises(comppi.InputError, match=cause):
        comppi.search(**options)


def test_the_command_prints_what_check_reads_back():
    out, err = run("comppi search --primes-below 100 --terms 4")
    assert out.startswith(f"{STORMER}  # Lehmer 1.5860, cost 0.")
    assert (err, os.listdir()) == ("", [])
    verdicts = comppi.check(out)
    assert verdicts
    assert [f"{each.lehmer:.4f}," for each in verdicts] == [x.split()[-3] for x in out.splitlines()]
    first = json.loads(run("comppi search stormer --json --best 1")[0])
    assert (first["equation"], first["primes"]) == (STORMER, [5, 13, 61])


def test_results_pass_on_to_pair_and_to_digits(capfd):
    (found,) = comppi.search(primes=[5, 13, 61], best=1)
    assert repr(found).startswith(f"<Formula {STORMER}; Lehmer 1.5860")
    verdicts = comppi.check(comppi.pair(found))
    assert comppi.pi_digits(50, verdicts) == oracles.pi(50)
    assert capfd.readouterr() == ("", "")


def test_verdicts_count_as_true_only_if_all_are():
    verdicts = comppi.check("machin", "[1] = [2] + [4]", "[1] = [2] + k")
    assert [each.holds for each in verdicts] == [True, False, None]
    assert [bool(each) for each in (*verdicts, verdicts)] == [True, False, False, False]
    assert "not checked: expected a number or a term, found 'k'" in repr(verdicts)
    assert comppi.check("takano", "gauss")[0].unchecked == (239,)
    with pytest.raises(comppi.InputError, match="not checked"):
        comppi.pi_digits(5, verdicts[2])


@pytest.mark.slow
def test_a_long_search_gives_its_time_and_points_to_terms():
    with started("comppi search --primes-below 80 --denominator 3 --jobs 1") as search:
        assert re.match(r"warning: .* about \S+ (min|h); .*add --terms", search.stderr.readline())


@pytest.mark.slow
def test_on_a_cluster(tmp_path):
    with closing(DaskCluster(tmp_path / "cluster")) as cluster:
        command = f"comppi search --primes 5,13,61 --best 1 --cluster {cluster.address}"
        with started(command) as search:
            assert "worker" in search.stderr.readline()  # it waits for one
            cluster.add_workers(1)
            assert finish(search)[0].startswith(STORMER)


def test_a_cluster_may_take_on_more_than_this_machine():
    wanted = scope(None, None, 5000, 5, 2, 1)
    with pytest.raises(comppi.InputError, match=r"on 1 core, .* lower --terms"):
        shards.Plan.of(wanted, 1)
    assert shards.Plan.of(wanted, None).seconds > 86_400
