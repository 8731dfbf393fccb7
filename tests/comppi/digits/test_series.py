"""A series stands wherever an identity can, and a lone value is held to an extraction."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arccot
import comppi
from arccot_common.files import numberfile
from tests.support import oracles
from tests.support.commands import WORK, falsify, killed, overwrite, run, snapshots, with_fault

STEP_MEMORY = "20k"
EXTRACTION, TWO = "the last bits by extraction", "two whole values"


@settings(max_examples=12)
@given(
    st.integers(1, 6000),
    st.sampled_from(["chudnovsky", "ramanujan", "chudnovsky ramanujan", "machin chudnovsky"]),
    st.sampled_from([10, 16, 2]),
    st.floats(0, 1),
)
def test_random_ranges_in_each_base(last, ways, base, share):
    first = max(1, round(share * last))
    found = comppi.pi_digits(last, *ways.split(), start=first, base=base)
    assert found == oracles.places(first, last, base)


@pytest.mark.parametrize(
    ("ways", "checked", "checks", "warns"),
    [
        ("chudnovsky", False, [EXTRACTION], False),
        ("machin", False, [EXTRACTION], True),
        ("Chudnovsky ramanujan", True, [TWO], False),
        ("ramanujan machin", True, [TWO], False),
        ("ramanujan ramanujan", False, [TWO, EXTRACTION], True),
    ],
)
def test_the_summary_and_the_report_say_which_checks_a_job_had(ways, checked, checks, warns):
    out, err = run(f"comppi 761 {ways} --report pi.json")
    report = json.loads(Path("pi.json").read_text())
    assert len(out) > 780
    assert oracles.pi(900).startswith(out.strip())
    assert (report["checked"], report["checks"]) == (checked, ["residues", *checks])
    assert f"checked by  {' and '.join(report['checks'])}\n" in err
    assert ("warning" in err) == warns
    assert comppi.pi_digits(9, *(each["equation"] for each in report["identities"])) == oracles.pi(
        9
    )


def test_a_killed_job_resumes(anywhere):
    killed("comppi 30k chudnovsky --exact -o pi.txt")
    assert "comppi 30000 (chudnovsky)" in run("resume --list")[0]
    run("resume")
    assert Path("pi.txt").read_text() == oracles.pi(30_000) + "\n"


def test_files_from_another_machine_are_listed_shown_verified_and_used():
    assert run("comppi plan 900 machin chudnovsky --machines 3 --method taylor -q")[0].endswith(
        "--method taylor\narccot 900 chudnovsky\n"
    )
    paths = run("arccot 900 chudnovsky ramanujan 1")[0].split()
    assert paths[0] == str(WORK / "chudnovsky-900.quotient")
    bodies = set()
    for path in paths:
        with numberfile.opened(Path(path)) as file:
            bodies.add(file.body())
    assert len(bodies) == 1
    assert [row.split()[0] for row in run("arccot list")[0].splitlines()[1:-1]] == [
        "1",
        "chudnovsky",
        "ramanujan",
    ]
    assert run(f"arccot show {paths[0]}")[0] == f"0.{oracles.arccot(1, 10**900)}\n"
    assert "chudnovsky to 900 digits by Ramanujan's series" in run(f"arccot verify {paths[0]}")[0]
    assert "0 computed, 2 reused" in run("comppi 500 chudnovsky ramanujan")[1]


@pytest.mark.parametrize(
    ("ways", "wrong", "bit"),
    [
        ("chudnovsky ramanujan", "ramanujan", 2000),
        ("machin chudnovsky", "chudnovsky", 2000),
        ("machin chudnovsky", "239", 2000),
        ("chudnovsky", "chudnovsky", 20),
        ("machin", "5", 20),
    ],
)
def test_a_wrong_file_is_named_and_set_aside(ways, wrong, bit):
    arccot.quotient(wrong, 900, folder=WORK)
    falsify(path := WORK / f"{wrong}-900.quotient", bit)
    with pytest.raises(comppi.CheckError, match=f"At fault: .*{path.name}"):
        comppi.pi_digits(900, *ways.split(), folder=WORK)
    assert not path.exists()
    assert comppi.pi_digits(900, *ways.split(), folder=WORK) == oracles.pi(900)


@pytest.mark.parametrize(
    "mistake",
    [
        "shape._replace(weight=((545140135, 13591409), *shape.below))",
        "shape._replace(radicand=10006)",
    ],
)
def test_a_wrong_constant_passes_the_residues_and_fails_the_extraction(mistake):
    fault = with_fault(f"""
        from arccot._methods import series

        def described(name, x, described=series.described):
            shape = described(name, x)
            return {mistake} if name == "chudnovsky" else shape

        series.described = described
    """)
    out, err = run("comppi 5000 chudnovsky", 1, env=fault)
    assert out == ""
    assert "the last bits disagree with their extraction. At fault: " in err
    assert "doing it again" not in err


def test_one_term_too_few_fails_the_extraction(monkeypatch):
    from arccot._methods.series import Series

    def terms(series, bits, terms=Series.terms):
        return terms(series, bits - 200 * (series.name == "chudnovsky"))

    monkeypatch.setattr(Series, "terms", terms)
    with pytest.raises(comppi.CheckError, match="last bits disagree"):
        comppi.pi_digits(200, "chudnovsky")


def test_a_fault_in_the_extraction_is_made_good(monkeypatch, capfd):
    from comppi._extract.formulae import Formula

    def part(*arguments, part=Formula.part, errors=[1 << 70]):  # noqa: B006
        return part(*arguments) ^ (errors.pop() if errors else 0)

    monkeypatch.setattr(Formula, "part", part)
    assert comppi.pi_digits(200, "chudnovsky") == oracles.pi(200)
    assert "though every quotient is right; doing it again" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("comppi 99 chudnovsky --method classic", "--method is about arctangents"),
        ("arccot 99 ramanujan --series euler", "--series is about arctangents"),
        ("arccot 99 ramanujan --keep", "--keep is about arctangents"),
        ("arccot stats ramanujan --terms 9", "here a cotangent is needed"),
        ("comppi search chudnovsky", "a series has no primes"),
        ("comppi 99 chudnovski", "did you mean chudnovsky?"),
    ],
)
def test_what_does_not_apply_is_refused(command, message):
    assert message in run(command, 2)[1]
    assert not WORK.exists()


def test_check_pair_and_list_know_them():
    out, _ = run("comppi check - machin", text=run("comppi pair chudnovsky")[0])
    assert [line.split()[0] for line in out.splitlines()] == ["chudnovsky", "ramanujan", "machin"]
    assert out.count("a published theorem") == out.count("does not prove") == 2
    assert comppi.pair("ramanujan") == ("ramanujan", "chudnovsky")
    assert comppi.check("chudnovsky", "chudnovsky")[0].unchecked == ("chudnovsky",)
    rows = {row["name"]: row for row in map(json.loads, run("comppi list --json")[0].splitlines())}
    assert rows["chudnovsky"]["cost"] < rows["ramanujan"]["cost"] < rows["wetherfield"]["cost"] == 1
    assert rows["machin"]["equations"] == ["[1] = 4[5] - [239]"]


def test_a_heading_in_a_file_is_no_series():
    Path("notes.txt").write_text("Ramanujan\npi/4 = 4 atan(1/5) - atan(1/239)\n")
    assert [verdict.name for verdict in comppi.check("notes.txt")] == ["notes.txt:2"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("made", "new"),
    [
        ("comppi 500", {"chudnovsky"}),
        ("comppi 900", set()),
        ("comppi 900 ramanujan", set()),
        ("arccot 890 chudnovsky", set()),
    ],
)
def test_verify_takes_stored_files_if_they_reach_and_else_the_series(made, new):
    run(made)
    before = set(WORK.iterdir())
    assert comppi.verify(oracles.pi(910), folder=WORK)
    assert {path.name.split("-")[0] for path in set(WORK.iterdir()) - before} == new


def test_what_a_call_from_python_leaves_is_listed_and_dropped_even_if_blank():
    killed(f"""python -c "import comppi; comppi.pi_digits(10**6, 'ramanujan', folder='{WORK}')" """)
    left = next(path for path in snapshots() if "ramanujan" in path.name)
    overwrite(left, bytes(left.stat().st_size))
    assert "work on 1000000 digits with no job record" in run("resume --list")[0]
    run("resume --drop")
    assert not left.exists()
