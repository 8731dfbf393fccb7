"""What claims to be pi gets a verdict, wherever it stands. Nothing else is blamed or costs much."""

import hashlib
import io
import random
import re
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import comppi
from comppi._verify import account, pace, pi, readings
from comppi._verify.reader import Reader
from comppi._verify.spool import Spool
from tests.comppi.verify.checking import DECIMALS, PI, check, grouped, ours, table, verdicts
from tests.comppi.verify.layouts import LABELS, Layout, places

SEEDS = st.integers(0, 10**9).map(random.Random)
NAMES = ["{}", "pi = {}", "computed: {}", "x{}", '"answer": "{}",', "It is {}, I think.", "# {}"]
NAMES += ["Run 7 gave {} in 0.5 s", "3\t{}\t1e-9", "f({});", "<p title='{}'>", "| n = 100 | {} |"]
P40 = f"pi = {PI[:42]}\n"


def slipped(chance, digits, base, first=0):
    """One digit is changed, but not the last, which might then be rounded."""
    at = chance.randrange(first, len(digits) - 1)
    other = chance.choice("0123456789abcdef"[:base].replace(digits[at], ""))
    return digits[:at] + other + digits[at + 1 :]


def wrong_value(chance):
    """A number of 12 digits or more with a name; or a labelled row in a given layout's place."""
    base = chance.choice([10, 10, 16, 2])
    digits = slipped(
        chance, places(base)[: chance.randint(20 if base == 2 else 12, 70)], base, 16 * (base == 2)
    )
    if chance.random() < 0.2:  # the first groups show where it starts
        width = 20 if base == 2 else chance.choice([1, 3, 4, 5, 10])
        digits = grouped(slipped(chance, places(base)[:60], base, 20), width)
    start = "11" if base == 2 else "3"
    point = chance.choice([".", ".", "", "," if base == 10 else "."])
    return chance.choice(NAMES).format(start + point + digits)


def wrong_rows(chance, base):
    first = 1 + 50 * chance.randint(0, 100)
    row = grouped(right := places(base)[first - 1 : first + 49])
    text = table(chance.choice(LABELS), first, first + chance.choice([49, 99]), base=base)
    return "\n" + text.replace(row, grouped(slipped(chance, right, base)))


def wrong_value_fails(chance):
    layout = Layout.drawn(chance)
    lines = str(layout).splitlines()
    other = chance.choice([base for base in (10, 16, 2) if base != layout.base])
    wrong = wrong_value(chance) if chance.random() < 0.7 else wrong_rows(chance, other)
    at = chance.choice([0, len(lines), chance.randrange(len(lines))])
    if "\n" not in wrong and at < len(lines) and chance.random() < 0.2:
        lines[at] += f"  {wrong}"
    else:
        lines.insert(at, wrong)
    text = "\n".join(lines)
    assert not all(verdicts(text)), text


@settings(max_examples=100)
@given(SEEDS)
def test_a_wrong_value_anywhere_in_a_right_file_never_passes(chance):
    wrong_value_fails(chance)


@pytest.mark.slow
def test_thousands_more():
    for seed in range(2000):
        wrong_value_fails(random.Random(seed))


@pytest.mark.parametrize(
    "value",
    [
        *["3.1416", "3,14159", "0.314159e1", "3.243f7", "3.14.2", "3,145,728", "3.14159 10000"],
        *["003.1416", "12:00:03.145", "3,141 592 654", "[3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5]"],
        *["[3, 1, 4, 1, 5, 9, 0, 0]", "3.14159 1 65 3"],
    ],
)
def test_pi_cut_short_or_rounded_stays_text(value):
    assert check(f"about {value} here\nso {PI[:17]}") == (0, "f: all 15 decimals right")


def test_a_short_wrong_value_is_named_beside_a_long_number_and_else_blamed():
    said = "f: all 40 decimals right; passed over '3.142857' in line 1, which is not pi"
    assert check(f"22/7 = 3.142857\n{P40}") == (0, said)
    assert check(f"22/7 = 3.142857\npi = {PI[:17]}")[0] == 1
    assert check(f"22/7 = 3.14285714285\n{P40}")[0] == 1


@pytest.mark.parametrize(
    "wrong",
    [
        "pi = 3.1315929",
        "got 4.141592653589793",
        "got 3.14159 26535 89093",
        "got 003.141592653589114",
        "got 3. 14159 26535 89114",
        "got 3,141 592 653 589 114",
        r"got 3{,}141\,592\,653\,589\,114",
        "got 3.14159~26535~89114",
        "got 3.141 591 653 589 793",
        "got 3141 5926 5358 9114",
        "got [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8, 9, 1, 1, 4]",
        "got 3. 243F 6A88 85A4 08D3",
        "got 11.0010 0100 0011 1111 1110 1010",
        f"hex: 3{places(16)[:150]}0",
        f"hex 1000: {places(16)[999:1014]}0",
        f"tail {grouped(places(16)[950:999] + '0')} : 1000",
    ],
    ids=range(16),
)
def test_wrong_values_of_other_shapes(wrong):
    assert check(f"{wrong}\nreference: {PI[:17]}")[0] == 1
    assert check(f"reference: {PI[:17]}\n\n{wrong}")[0] == 1


def test_a_member_with_only_a_lookalike_is_not_forgiven():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("a", PI)
        archive.writestr("b", floats(20_000) + "3.1449,2.5\n" + floats(1000))
    assert check(data.getvalue())[0] != 0


@pytest.mark.parametrize("bases", [(10, 16), (16, 10), (10, 2), (2, 16)])
@pytest.mark.parametrize("form", ["{row}  :  {b:,}", "{a}: {row}"])
def test_labelled_rows_in_a_second_base_have_their_own_verdict(bases, form):
    text = "\nand in another base\n".join(table(form, 5001, 5100, base=base) for base in bases)
    found = verdicts(text)
    assert [(x.holds, x.base, x.ranges) for x in found] == [
        (True, base, ((5001, 5100),)) for base in bases
    ]


def test_digests_below_hexadecimal_rows_are_text():
    text = f"Decimal\n{table('{row} : {b}', 901, 1000)}\nHex\n"
    text += table("{row} : {b}", 701, 750, base=16) + table(first=751, last=766, base=16)
    text += f"\nSHA256-dec(1,000,001 - 1,000,100): {'0f1e' * 16}\nChecksum1: {'9a8b' * 32}\n"
    (_, verdict), asked = asked_for(text, start=901)
    assert verdict.message == "f:6: hexadecimal places 701 to 766 right"
    assert max(last for *_, last in asked) <= pi.NEAR


def test_a_heading_may_label_them():
    text = f"{P40}\nHexadecimal places 901 to 940:\n{places(16)[900:940]}\n"
    assert check(text)[1].endswith("f:4: hexadecimal places 901 to 940 right")


@pytest.mark.parametrize("form", ["{group:>4}| {row}", "{row}  [{group}]"])
def test_labels_may_count_groups(form):
    rows = enumerate(table(last=20_020).splitlines())
    text = "\n".join(form.format(group=5 * n, row=row) for n, row in rows)
    assert check(text) == (0, "f: all 20,020 decimals right")
    assert check(re.sub(r"\b1500\b", "1505", text))[0] == 2


def floats(size, form="{!r},{!r}\n"):
    chance = random.Random(1)
    lines = (form.format(chance.random(), chance.random()) for _ in range(size // 20))
    return "".join(lines)[:size].rpartition("\n")[0] + "\n"


@pytest.mark.parametrize(
    "text",
    [
        "".join(f".box{n} {{ color: #{n * 7654321 % 2**24:06X}; }}\n" for n in range(1, 9)),
        "h5 { color:#243F60; }\nh6 { color:#243F60; }\n",
        floats(1000),
        floats(1000, "x={:.3f} y={:.3f}\n"),
        "version = 2.5\n",
        "a { top: 0 }\n\n#c0 {\n  color: #df0000;\n}\n#c1 {\n  color: #00dfdf;\n}\n" * 3,
    ],
    ids=range(6),
)
def test_what_does_not_claim_to_be_pi_is_not_blamed(text):
    code, said = check(text)
    assert (code, said[:18]) == (2, "f: no digits found")


def asked_for(text, **options):
    asked = []

    def source(*request):
        asked.append(request)
        return ours(*request)

    return verdicts(text, source=source, **options), asked


@pytest.mark.parametrize(
    "stray",
    [
        "8b0e7153bf7c3706d85c524e44006655  3145728  backup.img",
        "8b0e7153bf7c3706d85c524e44006655  3145728",
        "serial 12345678901234567890123 size 51000000",
        'expect(0x00000000, 0x00000001, 0x00000000, "4294967296");',
        "glyph 20000001 width 5\nglyph 20000002 width 7",
        "offset 163000000\n7",
    ],
)
@pytest.mark.parametrize("form", ["{stray}\n\n{pi}", "{pi}\n{words}{stray}\n"])
def test_a_stray_number_starts_no_job(stray, form):
    found, asked = asked_for(form.format(stray=stray, pi=P40, words="more text\n" * 30))
    assert max(last for *_, last in asked) <= pi.NEAR
    assert all(each.holds is not False for each in found)


def test_a_file_of_serial_numbers_has_one_guess():
    text = "".join(f"{7**n % 10**24:024}: {n * 3_000_017}\n" for n in range(40, 20, -1))
    found, asked = asked_for(text.replace(": 1", ": "))
    assert not all(found)
    assert sum(last > pi.NEAR for *_, last in asked) <= 1


def test_so_has_an_archive_of_them():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for n in range(3, 0, -1):
            archive.writestr(str(n), f"{7 ** (n + 40) % 10**24:024}: {n * 300_017}\n")
    found, asked = asked_for(data.getvalue())
    assert [each.holds for each in found] == [None] * 3
    assert {last // 100_000 for *_, last in asked} == {0, 9}


def test_many_small_labels_do_not_add_up_to_a_job():
    text = "".join(f"{7**n % 10**24:024}: {n * 2_000}\n" for n in range(49, 20, -1))
    assert max(last for *_, last in asked_for(text)[1]) <= 3 * pi.NEAR


def test_short_far_ranges_are_extracted_however_many(monkeypatch):
    monkeypatch.setattr(pi, "FAR", 1000)
    monkeypatch.setattr(pi, "NEAR", 1000)
    starts, asked = range(2000, 99_000, 1500), []

    def source(*request):
        asked.append(request)
        return ours(*request)

    Path("f").write_text("".join(f"{a}: {places(16)[a - 1 : a + 15]}\n" for a in starts))
    spool = Spool(Path("work"))
    reader = Reader(pi.Pi(source, lambda _: 0, print, spool, lambda _, a, b: b - a < 300))
    (verdict,) = reader.verdicts("f")
    assert verdict
    assert verdict.ranges == tuple((a, a + 15) for a in starts)
    far = [last - first for _, first, last in asked if first > 1000]
    assert len(starts) <= len(far) < 1.1 * len(starts)
    assert max(far) < 300


def advice_works(chance):
    first = 1 + 50 * chance.randint(1000, 1900)
    above = chance.choice(["", "Pi 3.14\n", "Pi = 3.14159265358979\n...\n", f"{PI[:52]}\n...\n"])
    form = chance.choice([x for x in LABELS if "{n" not in x])
    text = above + table(form, first, first + chance.choice([49, 149]))
    text += chance.choice(["", "\nHex\n" + table("{row} : {b}", 60_001, 60_100, base=16)])
    if advice := re.search(r"give --from (\d+)", check(text)[1]):
        found = verdicts(text, start=int(advice[1]))
        assert all(found), (text, advice[1], found)
        assert any(a <= first < b for each in found for a, b in each.ranges)
    return bool(advice)


def test_any_from_that_is_advised_works(monkeypatch):
    for module in (pi, account):
        monkeypatch.setattr(module, "TOO_FAR", 20_000)
    monkeypatch.setattr(readings, "NEAR", 10_000)
    assert sum(advice_works(random.Random(seed)) for seed in range(30)) > 25


@pytest.mark.parametrize(
    ("tail", "code"),
    [
        (P40, 0),
        (f"4.\n{table()}", 1),
        ("\n".join(f"3{DECIMALS[:30]}"), 0),
        ("3.149,0\n" + PI[:9], 1),
    ],
    ids=range(4),
)
def test_pi_is_found_after_numbers_that_are_passed_by_a_search(monkeypatch, tail, code):
    monkeypatch.setattr(pace, "DULL", 500)
    monkeypatch.setattr(pace, "ALLOWANCE", 4000)
    monkeypatch.setattr(pace, "RATE", 0)
    assert check(f"{floats(30_000)}\nNext\n{tail}")[0] == code


def test_a_list_of_digests_is_passed_by_a_search_too(monkeypatch):
    monkeypatch.setattr(pace, "DULL", 500)
    monkeypatch.setattr(pace, "ALLOWANCE", 3000)
    sums = "".join(f"{hashlib.sha1(bytes(n)).hexdigest()}  file{n}.txt\n" for n in range(1000))
    assert check(P40 + "more text\n" * 30 + sums) == (0, "f: all 40 decimals right")


def test_numbers_that_no_search_can_pass_are_refused_for_that(monkeypatch):
    monkeypatch.setattr(pace, "ALLOWANCE", 3000)
    code, said = check(P40 + "more text\n" * 30 + "at 7 or 14159 or 8 or 9\n" * 5000)
    assert code == 2
    assert "too many of the numbers are not pi's" in said


def test_a_refusal_of_many_numbers_does_not_say_that_there_are_none(monkeypatch):
    monkeypatch.setattr(pace, "DULL", 500)
    assert "no digits of pi" in check(floats(20_000) * 60)[1]


def test_another_constant_that_is_wrapped_as_pi_is_stays_text():
    e = "2.718281828459045235360287471352662497757247093699959574966967627724076630353547594571382"
    text = f'pi = "{PI[:66]}\\\n{PI[66:100]}"\ne = "{e[:60]}\\\n{e[60:]}"\n'
    (verdict,) = comppi.verify(text)
    assert (verdict.holds, verdict.count) == (True, 98)


def test_a_line_that_gets_a_verdict_is_not_also_called_text():
    found = verdicts(f"Run 7\ncomputed: {PI[:14]}114\nin 2 s\nreference: {PI[:17]}\n")
    assert [(each.line, each.text_lines) for each in found] == [(2, ()), (4, ((1, 1), (3, 3)))]
