"""Verdicts, the command and the Python function."""

import json
import textwrap
from pathlib import Path

import pytest

import comppi
from tests.comppi.verify.checking import DECIMALS, PI, check, grouped, ours, table, verdicts
from tests.comppi.verify.layouts import places
from tests.support.commands import run

SAMPLES = Path(__file__).with_name("samples")
ALL_150, ALL_50 = "all 150 decimals right", "all 50 decimals right"
RESULTS = {
    "stray-character.txt": (2, ":1: expected a digit, found '#' at decimal 24"),
    "nul-tail.txt": (2, ":1: expected a digit, found '\\x00' at decimal 51"),
    "nul-block.txt": (2, ":1: expected a digit, found '\\x00' at decimal 501"),
    "wrong-row.txt": (1, ": 10 of 50 decimals right; decimal 11 is 0, not 8"),
    "solid-rows-colon-count.txt": (0, ALL_150),
    "count-without-colon.txt": (0, ALL_150),
    "line-numbers.txt": (0, ALL_150),
    "row-ranges.txt": (0, ALL_150),
    "invisible-groups-row-number.txt": (0, ALL_150),
    "header-key-value.txt": (0, ALL_150),
    "preamble-with-number-line.txt": (0, ALL_150),
    "trailer-text.txt": (0, ALL_150),
    "count-header.txt": (0, ALL_50),
    "code-fence.md": (0, ALL_50),
    "exponent.txt": (0, ALL_50),
    "object.json": (0, ALL_50),
    "prompt-label.txt": (0, ALL_50),
    "sentence.txt": (0, ALL_50),
    "compressed.txt.gz": (0, ALL_50),
    "compressed.zip": (0, f"f/pi.txt: {ALL_50}"),
    "list.json": (0, "all 29 decimals right"),
    "index-digit-pairs.txt": (0, "all 29 decimals right"),
    "range-with-positions.txt": (0, "f: decimals 901 to 1,000 right"),
    "rows-with-gap.txt": (0, "f: decimals 1 to 100 and 951 to 1,000 right"),
    "hexadecimal.txt": (0, "all 50 hexadecimal places right"),
    "binary.txt": (0, "all 64 binary places right"),
    "packed.ycd": (0, "f: all 95 decimals right"),
    "tagged-lines.txt": (0, "all 39 decimals right"),
    "commented-wrong-last-row.txt": (1, "f: 19 of 23 decimals right; decimal 20 is 9, not 6"),
    "short-text-long-script.html": (1, "f:5: 149 of 200 decimals right; decimal 150 is 1, not 8"),
    "damaged-second-header.tar": (2, "it is damaged or cut short after 'a.txt'"),
    "commented-row-after-heading.txt": (0, "f: all 35 decimals right"),
    "uncleared-padding.ycd": (0, "f: all 95 decimals right"),
    "script-only.html": (0, "f: all 100 decimals right"),
    "other-constant-after.txt": (0, "f: all 40 decimals right"),
    "checksum-before.h": (0, "f: all 120 decimals right"),
    "comment-without-words.txt": (0, "f: all 29 decimals right"),
    "colour-codes.json": (1, "f: 40 of 50 decimals right; decimal 41 is 9, not 6"),
    "counted-gap.txt": (0, "f: decimals 1 to 20 and 381 to 400 right"),
    "computed-and-reference.txt": (1, "decimal 13 is 1, not 7\nf:2: all 15 decimals right"),
    "estimate-and-short-reference.txt": (1, "decimal 5 is 8, not 9\nf:3: all 5 decimals right"),
    "named-hex-wrong-passes.txt": (1, "57 is 0, not e\nf:5: all 60 hexadecimal places right"),
    "hex-tail-wrong-passes.txt": (
        1,
        "16,645 is 0, not 5 (the file has hexadecimal places 16,601 to 16,650)",
    ),
    "colours-blamed.css": (2, "f: no digits found that could be pi's; expected 3.14159..."),
    "stray-label-starts-job.txt": (0, "f: all 40 decimals right"),
    "stray-label-refused.c": (0, "f: all 40 decimals right"),
    "labels-count-groups.txt": (0, "f: all 250 decimals right"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_samples(name):
    code, said = check((SAMPLES / name).read_bytes())
    assert (code, said[-len(RESULTS[name][1]) :]) == RESULTS[name]


ROUNDED = ". The only difference is that the last digit is rounded, not truncated"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (PI[:501] + "7" + PI[502:], "499 of 1,000 decimals right; decimal 500 is 7, not 2"),
        ("3.1416", "3 of 4 decimals right; decimal 4 is 6, not 5" + ROUNDED),
        (PI[:762] + "5000", "760 of 764 decimals right; decimal 761 is 5, not 4" + ROUNDED),
        ("3.141593", "5 of 6 decimals right; decimal 6 is 3, not 2" + ROUNDED),
        ("3.14160", "3 of 5 decimals right; decimal 4 is 6, not 5"),
        ("3.243f7", "4 of 5 hexadecimal places right; hexadecimal place 5 is 7, not 6" + ROUNDED),
        ("Pi\npi = 3. 1515", "1 of 4 decimals right; decimal 2 is 5, not 4"),
        ("Pi: 3.15159 : 5\n26535 : 10", "1 of 10 decimals right; decimal 2 is 5, not 4"),
        ("3.14159 # a\n26536 # b\n89793 # c", "9 of 15 decimals right; decimal 10 is 6, not 5"),
        ("31,4,0,5.", "2 of 4 decimals right; decimal 3 is 0, not 1"),
        ("3.2", "0 of 1 decimals right; decimal 1 is 2, not 1"),
        ("4.14159", "0 decimals right: the integer part is 4, not 3"),
        ("4.\n" + table(), "0 decimals right: the integer part is 4, not 3"),
        ("2,718281828459045235360287", "0 decimals right: the integer part is 2, not 3"),
        ("0.314159", "0 decimals right: the integer part is 0, not 3"),
        (f"0.3{DECIMALS}e2", "0 decimals right: the exponent is 2, not 1"),
        (
            table("{row} : {b}", 901, 1000).replace("2164", "2165"),
            "93 of 100 decimals right; decimal 994 is 5, not 4 "
            "(the file has decimals 901 to 1,000)",
        ),
        (" " + table("{row} : {b}")[1:], "0 of 149 decimals right; decimal 1 is 4, not 1"),
        (
            f"{PI[:30]}\n# remark\n{PI[30:60]}\n# more\n0{PI[61:90]}",
            "58 of 88 decimals right; decimal 59 is 0, not 4",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_wrong_digits(text, expected):
    assert check(text) == (1, f"f: {expected}")


def test_each_number_in_a_file_has_its_verdict():
    text = f"first: {PI[:52]}\nsecond: {PI[:40]}00\n"
    assert check(text) == (
        1,
        f"f:1: {ALL_50}\nf:2: 38 of 40 decimals right; decimal 39 is 0, not 7",
    )


def test_pi_may_start_again_deep_in_rows_of_one_shape():
    assert check(f"{table(last=9000)}\n{table(last=9000)}") == (
        0,
        "f:1: all 9,000 decimals right\nf:182: all 9,000 decimals right",
    )


def test_text_is_reported_with_its_lines():
    notes = []
    assert check(f"Title\n\nBy me\n3.\n{table()}\nThe end\n", notes) == (0, f"f: {ALL_150}")
    assert notes == ["lines 1 to 3 and 9"]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ((SAMPLES / "other-constant-after.txt").read_text(), "line 2"),
        ((SAMPLES / "checksum-before.h").read_text(), "lines 1 to 4"),
        (f"{PI[:52]}  # from page 12\n{DECIMALS[50:100]} : 100", "line 1"),
        (f"<p>{PI}</p>\n<!-- 1999 -->\n<script>\nx = 7;</script>", "lines 2 to 4"),
        (f"{PI}\ne = 2.{DECIMALS[::-1][:50]}\n{DECIMALS[::-1][50:99]}\n", "lines 2 to 3"),
        (f"Title\n=====\n3.\n{table()}=====\nThe end\n", "lines 1 and 8"),
    ],
    ids=range(6),
)
def test_digits_that_are_neither_pi_nor_counts_are_in_the_note(text, lines):
    notes = []
    assert (check(text, notes)[0], notes) == (0, [lines])


@pytest.mark.parametrize(
    "text",
    [
        f"3.\n{grouped(DECIMALS[:30], 6, chr(10))}\n\n# part two\n\n000000 # a guess",
        f"<p>{PI[:30]}</p><!--\n{PI[:60]}0 -->",
        f"<p>{PI[:30]}</p><p data-answer='{PI[:60]}0'>",
        f'{{"short": {PI[:30]}, "long": "{PI[:60]}0"}}',
        json.dumps([f"\x1b[1m{PI[:30]}\x1b[0m0"]),
        f"{PI[:22]}<<360>>{DECIMALS[380:399]}0",
        f"e = 2.71828182845904523536028\npi = {PI[:40]}0",
    ],
    ids=range(7),
)
def test_a_wrong_digit_is_found_wherever_it_stands(text):
    assert check(text)[0] == 1


def test_only_the_places_that_a_file_needs_are_asked_for():
    asked = []

    def source(*request):
        asked.append(request)
        return ours(*request)

    assert all(verdicts(places(16)[90_000:90_016], source=source, start=90_001, base=16))
    assert all(verdicts(table("{a}: {row}", 90_001, 90_100), source=source))
    assert asked[0][:2] == (16, 90_001)
    assert sum(last - first for _, first, last in asked) < 2000


def test_far_places_are_not_computed_unasked():
    code, said = check(f"{grouped(DECIMALS[500:550])} : 5,000,000,000\n")
    assert code == 2
    assert said.endswith("computing all before that; to go ahead, give --from 4999999951")
    assert "past the limit" in check(f"{grouped(DECIMALS[500:550])} : 50,000,000,000\n")[1]


def test_the_command_gives_each_file_a_verdict_and_the_worst_exit_code():
    Path("good").write_text(PI)
    Path("wrong").write_text("3.243f6a8885a308d314")
    Path("stray").write_text("3.14159\n26x35")
    out, err = run("comppi verify good missing wrong stray -", 2, text="11.001001")
    assert out == textwrap.dedent("""\
        good: all 1,000 decimals right
        wrong: 17 of 18 hexadecimal places right; hexadecimal place 18 is 4, not 3
        <stdin>: all 6 binary places right
        """)
    assert "cannot read missing" in err
    assert "stray:2: expected a digit, found 'x' at decimal 8" in err
    run("comppi verify good wrong", 1)


def test_an_ambiguity_found_by_our_digits_leaves_no_snapshots():
    assert "cannot tell if '17'" in run("comppi verify -", 2, text=f"{PI}\nSeconds:\n17")[1]
    assert not Path("arccot-files/snapshots").exists()


def test_from_and_base():
    out, _ = run("comppi verify - --from 762", text="999999837")
    assert out == "<stdin>: decimals 762 to 770 right\n"
    out, _ = run("comppi verify - --from 1k --base 16", text=places(16)[999:1020])
    assert out == "<stdin>: hexadecimal places 1,000 to 1,020 right\n"
    assert "--base must be 10, 16 or 2" in run("comppi verify - --base 8", 2)[1]
    assert "--from must be" in run("comppi verify - --from 0", 2)[1]


def test_a_saved_log_of_our_own_run():
    out, err = run("comppi 200 --format table --exact")
    assert check(f"$ comppi 200 --format table --exact\n{out}{err}$ ") == (
        0,
        "f: all 200 decimals right",
    )


def test_json_has_a_line_for_each_verdict_and_each_refusal():
    Path("two").write_text(f"Mine\n{PI[:30]}\n\n{PI[:40]}0\n")
    out, err = run("comppi verify --json two missing -", 2, text="3.14#")
    good, wrong, missing, stray = map(json.loads, out.splitlines())
    assert good == {
        "name": "two",
        "holds": True,
        "message": "two:2: all 28 decimals right",
        "line": 2,
        "base": 10,
        "count": 28,
        "right": 28,
        "first_wrong": None,
        "ranges": [[1, 28]],
        "text_lines": [[1, 1]],
    }
    assert [wrong[key] for key in ("holds", "count", "right", "first_wrong")] == [False, 39, 38, 39]
    assert (missing["holds"], stray["holds"], stray["line"], err) == (None, None, 1, "")


def test_the_python_function():
    Path("good").write_text(f"Pi\n{PI}")
    Path("later").write_text(f"{places(16)[99:120]}0")
    Path("stray").write_text("3.14#")
    assert (
        repr(comppi.verify("good")) == "[<Verdict good: all 1,000 decimals right; text in line 1>]"
    )
    assert comppi.verify(Path("good"), folder="work", jobs=1, memory="1G", progress=True)
    (wrong,) = found = comppi.verify("later", start=100, base=16)
    assert (bool(found), wrong.holds, wrong.first_wrong) == (False, False, 121)
    assert not comppi.verify("stray")
    with pytest.raises(comppi.InputError, match="cannot read missing"):
        comppi.verify("missing")
    with pytest.raises(comppi.InputError, match="base must be"):
        comppi.verify("good", base=8)
