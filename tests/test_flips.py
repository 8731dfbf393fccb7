"""One flipped bit never passes, and the job goes on by itself."""

import json
import re
import shutil
from collections import Counter
from pathlib import Path

import pytest

import arccot
from tests.support import oracles
from tests.support.commands import ROOT, WORK, falsify, run, snapshots, with_fault
from tests.support.dask_cluster import DaskCluster

QUICK = ["gregory"]
OTHERS = ["euler", "blind", "classic", "taylor", "pieces", "hexadecimal", "disk", "release-1.0"]
OTHERS += [
    "nines",
    "chudnovsky",
    "both-series",
    "disk-series",
    "long-ratio",
    "pi_digits",
    "quotient",
]


def flips_in(function, times, each="0"):
    """In every process, flip a bit of the function's first number as it is entered: this many
    times in all, or for each value of an expression of its arguments."""
    return with_fault(f"""
        import sys, threading
        sys.path.append({str(ROOT)!r})
        from tests.support import flips

        def entering(frame, *_):
            if frame.f_code.co_name == {function!r}:
                name = str(eval({each!r}, {{}}, frame.f_locals))
                with open({str(Path("flips-").absolute())!r} + name, "a") as log:
                    if log.tell() < {times}:
                        flips.flip_bit(frame.f_locals["numbers"][0].value, 7)
                        log.write(".")

        sys.settrace(entering)
        threading.settrace(entering)
    """)


@pytest.mark.parametrize(
    "case", [*QUICK, *(pytest.param(name, marks=pytest.mark.slow) for name in OTHERS)]
)
@pytest.mark.posix
def test_flips_at_random_lines(case):
    out, err = run(
        f"python -m tests.support.flips {case} --flips 10", env={"PYTHONPATH": str(ROOT)}
    )
    _, *kinds = json.loads(out).values()
    counts = sum(map(Counter, kinds), Counter())
    assert counts.keys() <= {"mended", "harmless", "recalled"}, err
    assert counts["mended"] > 0


def once(function, victim, bit=70, event="call", when="True"):
    """In the first process to get there, flip a bit of what an expression gives in the function."""
    return with_fault(f"""
        import os, sys
        sys.path.append({str(ROOT)!r})
        from tests.support import flips

        def at(frame, event, result):
            if frame.f_code.co_name == {function!r} and {when} and not os.path.exists("flipped"):
                if event != {event!r}:
                    return at
                os.mkdir("flipped")
                flips.flip_bit(eval({victim!r}, {{"result": result}}, frame.f_locals), {bit})

        sys.settrace(at)
    """)


@pytest.mark.parametrize("function", ["sum_range", "_powers", "_dividend", "_divisor"])
def test_a_flip_in_the_kept_ratio_is_caught_by_the_cotangent(function):
    fault = once(function, "tree.v", bit=40)
    (path,), err = (text.splitlines() for text in run("arccot 5k 18280007883/2 -q", env=fault))
    assert "doing it again" in err[0]
    assert int(run(f"arccot show {path}")[0][2:4000]) == oracles.arccot("18280007883/2", 10**3998)


@pytest.mark.parametrize("victim", ["t1", "t2", "q1", "q2", "g"])
def test_a_flip_in_a_fraction_that_is_cut_is_caught(victim):
    fault = with_fault(f"""
        import os, sys
        sys.path.append({str(ROOT)!r})
        from tests.support import flips

        def at(frame, event, _):
            if frame.f_code.co_name == "fraction" and not os.path.exists("flipped"):
                if "gap" not in frame.f_locals:
                    return at
                os.mkdir("flipped")
                flips.flip_bit((n := frame.f_locals[{victim!r}].value), n.bit_length() - 9)

        sys.settrace(at)
    """)
    path, err = run("arccot 5k ramanujan -q", env=fault)
    assert "fraction: " in err
    assert run(f"arccot show {path}")[0] == f"0.{oracles.arccot(1, 10**5000)}\n"


def test_a_flip_while_the_terms_are_counted_leaves_none_out():
    fault = with_fault(f"""
        import sys
        sys.path.append({str(ROOT)!r})
        from tests.support import flips

        def at(frame, event, _):
            if frame.f_code.co_name == "terms" and "graph" in frame.f_back.f_code.co_filename:
                if "ratio" not in frame.f_locals:
                    return at
                flips.flip_bit(frame.f_locals["ratio"].denominator, 65)  # 2,040 terms for 2,058
                sys.settrace(None)
                open("flipped", "w").close()

        sys.settrace(at)
    """)
    run(f"arccot 40830 {2**33 + 1}", env=fault)
    assert Path("flipped").exists()
    assert arccot.quotient(2**33 + 1, 40830, folder=WORK) == arccot.quotient(2**33 + 1, 40830)


def test_a_flip_in_the_cotangent_itself_stops_the_job():
    fault = once("approximate", "request.series.cotangent.numerator", bit=20)
    assert "failed 4 times" in run("arccot 5k 18280007883/2", 1, env=fault)[1]
    assert not list(WORK.glob("*.quotient"))


def test_printed_text_is_held_to_a_second_making():
    run("arccot 600 7")
    fault = once("decimals", "result[1]", 800, "return")
    out, err = run("arccot show arccot-files/7-600.quotient", env=fault)
    assert out == f"0.{oracles.arccot(7, 10**600)}\n"
    assert "doing it again" in err


@pytest.mark.parametrize("command", ["comppi extract 100 --count 600", "comppi 600 --from 2"])
def test_what_flips_on_its_way_to_a_pipe_is_disowned(command):
    fault = once("write", "view.obj", 800, when="'view' in frame.f_locals")
    assert "discard it" in run(command, 1, env=fault)[1]


@pytest.mark.parametrize(
    ("call", "right"),
    [
        ("comppi.pi_digits(600)", oracles.pi(600)),
        ("comppi.extract(1, count=600)", oracles.places(1, 600, 16)),
        ("arccot.quotient(2, 600).decimals()", f"0.{oracles.arccot(2, 10**600)}"),
    ],
    ids=["pi_digits", "extract", "decimals"],
)
def test_returned_text_is_checked_last(call, right):
    fault = once("text_of", "result[0]", 807, "return")
    out, err = run(f'python -c "import arccot, comppi; print({call})"', env=fault)
    assert out == right + "\n"
    assert "doing it again" in err


def test_faults_are_named_and_counted_for_each_step():
    fault = flips_in("_dividend", 2, each="tree.v")
    out, err = run("comppi 3000 machin hutton --exact --report report.json", env=fault)
    assert out == oracles.pi(3000) + "\n"
    assert (
        len(re.findall(r"warning: \[\d+\] \(sum\), step \S+dividend: .*doing it again", err)) == 8
    )
    assert "faults      8 caught" in err
    assert json.loads(Path("report.json").read_text())["faults"] == 8


@pytest.mark.parametrize(("times", "code"), [(3, 0), (4, 1)])
def test_a_step_is_done_again_three_times(times, code):
    _, err = run("arccot 200k 7", code, env=flips_in("_dividend", times))
    assert err.count("doing it again") == 3
    assert ("dividend failed 4 times" in err) == bool(code)
    if code:
        assert not list(WORK.glob("*.quotient"))
        run("resume")
    assert run(f"arccot show {WORK}/7-200000.quotient")[0][2:-1] == str(
        oracles.arccot(7, 10**200_000)
    )


@pytest.mark.parametrize(
    ("command", "victim"), [("arccot 500 7", ".draft"), ("comppi 500 -o pi.txt", ".partial")]
)
def test_the_bytes_as_written_are_checked_before_they_get_their_name(command, victim):
    fault = with_fault(f"""
        import os
        from arccot_common.files import durable

        def write(path, parts, write=durable.write_temporary, **options):
            data = bytearray().join(parts)
            if path.name.endswith(("quotient.draft", ".partial")) and path.suffix == {victim!r}:
                if not os.path.exists("flipped"):
                    os.mkdir("flipped")
                    data[-20] ^= 1
            write(path, [data], **options)

        durable.write_temporary = write
    """)
    assert "did not read back" in run(command, env=fault)[1]
    run(f"arccot verify {next(WORK.iterdir())}")
    assert victim == ".draft" or Path("pi.txt").read_text().startswith(oracles.pi(500))


@pytest.mark.parametrize(
    ("stored", "name"),
    [
        ("format-1", "15-2000/*range-4-0"),
        ("format-1", "comppi-100-*/*-text-*"),
        ("format-1-release-1.1", "18-3000/*reciprocal*"),
        ("format-1-release-1.1", "7-3000/*range-4-1"),
        ("format-1-release-1.1", "comppi-120-*/*skipped"),
    ],
)
def test_a_wrong_snapshot_with_a_good_checksum_is_replaced(stored, name):
    def results(folder, harm):
        shutil.copytree(ROOT / "tests" / "stored" / stored, folder)
        (path,) = folder.glob(f"snapshots/{name}")
        digits = re.search(r"-(\d+)", path.parent.name)[1]
        if harm:
            falsify(path, 120)
        out, err = run(f"resume {digits} --dir {folder}")
        assert ("doing it again" in err) == (harm and "reciprocal" not in name)  # a mere estimate
        assert path not in snapshots(folder)
        return out.replace(folder.name, ""), {p.name: p.read_bytes() for p in folder.glob("*.*")}

    assert results(Path("harmed"), harm=True) == results(Path("sound"), harm=False)


@pytest.mark.slow
def test_on_a_cluster_the_worker_is_named(tmp_path):
    cluster = DaskCluster(tmp_path / "cluster")
    try:
        cluster.add_workers(1, env=flips_in("_dividend", 1))
        out, err = run(f"comppi 20k machin hutton --exact --cluster {cluster.address}")
    finally:
        cluster.close()
    assert out == oracles.pi(20_000) + "\n"
    assert re.search(r"dividend on the worker tcp://127.0.0.1:\d+: .*doing it again", err)
