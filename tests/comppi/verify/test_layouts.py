"""Right digits pass with the right count, however they are laid out."""

import json

import pytest

from tests.comppi.verify.checking import DECIMALS, PI, check, grouped, table
from tests.comppi.verify.layouts import LABELS, places

P150, D150 = PI[:152], DECIMALS[:150]
ROWS = table().splitlines()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        f"3,{DECIMALS}\r\n",
        f"3{DECIMALS}\x1a",
        "3." + grouped(DECIMALS, 5, "\u00a0"),
        "3.\r" + table(last=1000).replace("\n", "\r"),
        f"Pi to 1000 places\n\n# from a book\npi = {PI}\u2026",
    ],
    ids=range(5),
)
def test_encodings(text, encoding):
    assert check(text.encode(encoding)) == (0, "f: all 1,000 decimals right")


FORMS = {
    "no integer part": D150,
    "bare point": f".{grouped(D150, 5)}",
    "bc": grouped(P150, 68, "\\\n"),
    "one a line": "\n".join(f"3{D150}"),
    "spaced": grouped(" ".join(f"3{D150}"), 10, "\n"),
    "dashes": "-".join(f"3{D150}"),
    "commas": f"3.{grouped(D150, 3, ',')}",
    "pidigits": "".join(
        f"{f'3{D150}'[i : i + 10]:10}\t:{min(i + 10, 151)}\n" for i in range(0, 151, 10)
    ),
    "b-file from 0": "# A000796\n" + "".join(f"{i} {d}\n" for i, d in enumerate(f"3{D150}")),
    "csv": "place,digit\n" + "".join(f"{i},{d}\n" for i, d in enumerate(D150, 1)),
    "csv rows": "start,digits\n" + table("{a},{row}", size=50),
    "json lines": json.dumps(
        {"count": 150, "digits": list(map(int, f"3{D150}")), "ok": 1}, indent=1
    ),
    "json": json.dumps({"n": 150, "pi": P150, "seconds": 0.00012345678901234567}),
    "json breaks": json.dumps({"pi": "3.\n" + table()}),
    "json rows": json.dumps(["3.", *ROWS], indent=2),
    "json index": json.dumps(dict(enumerate(f"3{D150}")), indent=2),
    "java": f'String pi = "3.{ROWS[0]} "\n\t+ "{ROWS[1]} "\n\t+ "{ROWS[2]}";\n',
    "comment": "// pi = 3." + "\n//        ".join(table("{row} : {b}").splitlines()),
    "quoted": f"> 3.\n{table('> {row}')}",
    "python": f">>> mp.pi\nmpf('{P150}')\n>>> ",
    "python string": f'PI = """\n{grouped(P150, 60, chr(10))}"""\n',
    "mathematica": f"In[1]:= N[Pi, 151]\n\nOut[1]= {P150}`151.\n",
    "maxima": f"(%i1) bfloat(%pi);\n(%o1) {P150}b0",
    "pari": f"? Pi\n%1 = {P150}",
    "tex": f"$\\pi \\approx {P150}\\ldots$",
    "gmp": f"#terms=11, depth=5\ntotal   time =  0.001\npi(0,11)=\n0.3{D150}e1\n",
    "exponents": f"+{P150}E+00",
    "scaled": f"31.{D150[1:]}e-1",
    "integer": f"3{D150}e-150",
    "sentence": f"Pi is about 3.1416, or more exactly {P150}, as we saw in 1995.",
    "mention": f"Pi (3.141592654) to 150 places\n\n3.\n{table()}\nSo pi is 3.14159 or so.",
    "count after": f"{P150} (150 digits)",
    "number with a word": f"{P150} (5 seconds)",
    "count in words": f"3.{grouped(D150)}, 150 decimals",
    "count above and below": f"150\n{P150}\n150\n",
    "timings": f"2024-03-14 12:00:01\n{P150}\nTime: 0.5 s\nSHA-256: {'1234567890ab' * 5}\n12:00:02",
    "bare time": f"{P150}\n0.0123\n",
    "statistics": f"{P150}\nCounts\n" + "".join(f"{i}: {D150.count(str(i))}\n" for i in range(10)),
    "licence": f"3.\n{table()}\nEnd of the etext\n1.F.\n596-1887, or write\n501(c)(3) status\n",
    "words between": f"{PI[:52]} (so far) {D150[50:100]}\nand then {D150[100:]}",
    "script after": f"<p>{P150}</p><script>\nwait(() => {{\ni = 0;\n}}, 500);</script>",
    "constant before": f"2.71828182845904523536\n02874713526624977572\n\n{P150}\n",
    "digest before": f"// SHA-256:\n// {'0123456789' * 6}\n\nPI = {P150}",
    "place in passing": f"'999999' is at position 762\n{P150}",
    "code far below": f'"{P150}"\n' + "more text\n" * 30 + '"3"\n7\n',
    "label like a group": table("{n}  {row} : {b}", gap="  "),
    "long style": "a { color: #fe12ab; top: 10px }\n" * 600 + P150,
    "years after": f"{P150}\n" + "more text\n" * 30 + "Copyright 1984, 1989-1990, 2000-2015, 2021",
    "file name after": f"{P150}\nz3.h\n",
    "spigot": f"03{D150}",
    "arb": f"[{P150} +/- 5.83e-151]",
    "fortran": f"      data pi / 3.{grouped(D150)} d0 /",
    "full width": P150.translate({c: c + 0xFEE0 for c in b".0123456789"}),
    "json objects": json.dumps([{"index": i, "digit": int(d)} for i, d in enumerate(f"3{D150}")]),
    "super pi": "PI=3.\n\n" + table("{row}\n"),
    "pages": f"3.\n{ROWS[0]}\n\fPage 2\n{ROWS[1]} # half way\n-----\n{ROWS[2]}\n",
    "labels on their own lines": "3.\n" + table("{row}\n[{b}]") + "\n",
    "counts on their own lines": "3.\n" + table("{row}\n{b}"),
    "headings": table("Digits {a}-{b}:\n{row}\n"),
    "some labels": f"3.\n{ROWS[0]}\n{ROWS[1]} : 100\n{ROWS[2]}\n",
    "cat -n": "".join(f"{n:6}\t{x}\n" for n, x in enumerate(["3.", ROWS[0], "", *ROWS[1:]], 1)),
    "cat -n with text": "".join(
        f"{n:6}\t{x}\n" for n, x in enumerate(table("{row}\nchecked", width=1).splitlines(), 1)
    ),
    "short first row": grouped(P150, 40, "\n"),
    "colours": f"\x1b[?25l\x1b[1;32m{P150}\x1b[0m\n",
    "page": "<!DOCTYPE html><html><head><title>3.14</title><script>a=12345678901234567890123;"
    f"</script></head>\n<body><h1>&pi;</h1><p><b>3</b>.<br>{table('{row}<br>', gap='&nbsp;')}</p>"
    "<!-- 1999 --><p>&copy; 1999 by me</p></body></html>",
    "page table": f"<table>{table('<tr><td>{a}</td><td>{row}</td></tr>', gap='</td><td>')}</table>",
}


@pytest.mark.parametrize("name", FORMS)
def test_forms(name):
    assert check(FORMS[name]) == (0, "f: all 150 decimals right")


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("3", 0),
        ("3.\n", 0),
        ("314", 2),
        ("pi = 3.14", 2),
        ("1415", 4),
        ("pi = 3. 14159;", 5),
        ("pi = 3\n14.", 2),
        (".14...", 2),
        ("Pi: 14159 (5)\n26535 (10)...", 10),
        ("3 1\n4\n1\n5\n9\n2", 6),
        ("     1\t1415926535\n     2\t8\n", 11),
        ("It is 3.14159.", 5),
        ("3.14159\n# remark\n26535", 10),
        ("1 4 1 5 9\n2 6 5 3 5", 10),
        ("3.14159#comment", 5),
        ("243 files\n3.14159", 5),
    ],
)
def test_short_files(text, count):
    assert check(text) == (0, f"f: all {count} decimals right")


@pytest.mark.parametrize("form", [form for form in LABELS if form != "{b}: {row}"])
def test_labels_place_a_later_start_and_a_gap(form):
    text = table(form, 501, 650) + "...\n" + table(form, 951, 1000)
    assert check(text) == (0, "f: decimals 501 to 650 and 951 to 1,000 right")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table(first=901, last=1000), {"start": 901}),
        (f"...{DECIMALS[900:]}", {"start": 901}),
        (",".join(DECIMALS[900:]), {"start": 901}),
        (f"{grouped(DECIMALS[900:950])} : 50\n{grouped(DECIMALS[950:])} : 100", {"start": 901}),
        (f"Decimals 901 to 1,000 of pi:\n{DECIMALS[900:]}", {}),
        (f"$ comppi 1000 --from 901 --exact\n{DECIMALS[900:]}", {}),
        (table("{a} {row}", 901, 1000, 1), {}),
    ],
    ids=range(7),
)
def test_later_starts(text, options):
    assert check(text, **options) == (0, "f: decimals 901 to 1,000 right")


@pytest.mark.parametrize("form", ["{row}", '"{row}" +', "{row}  :  {b:,}", "{n:>6}\t{row}\n"])
def test_long_tables_are_held_to_their_layout_in_bulk(form):
    text = table(form, last=60_007)
    assert check(text) == (0, "f: all 60,007 decimals right")
    row = grouped(places()[55_000:55_050])
    assert "decimal 55,001 is" in check(text.replace(row, row[::-1]))[1]
    assert "'x' at decimal 55,002" in check(text.replace(row, f"{row[0]}x{row[2:]}"))[1]


@pytest.mark.parametrize("form", ["{row}   {b}", "{row} <{b}>", "{row}\n{b}", "{row}\n# page"])
@pytest.mark.parametrize("every", [10, 100])
def test_what_only_some_rows_have_is_never_taken_for_digits(form, every):
    plain, other = (table(each + "@", last=15_000).split("@") for each in ("{row}", form))
    text = "".join((plain if (i + 1) % every else other)[i] for i in range(300))
    assert check(text) == (0, "f: all 15,000 decimals right")


def test_rows_are_not_taken_for_text_that_has_grown_familiar():
    page = "".join(f"x = {n};\n" for n in range(100, 400))
    rows = table('s += "{row}";', last=900, width=3, size=3)
    assert check(page + rows + page) == (0, "f: all 900 decimals right")
    assert check(page + rows.replace('"141"', '"142"', 1) + page)[0] == 1


def test_words_of_hexadecimal():
    text = table("0x{row},", last=64, width=32, size=8, base=16, gap=", 0x")
    assert check(text) == (0, "f: all 64 hexadecimal places right")


def test_a_heading_may_stand_over_rows_that_are_read_in_bulk():
    parts = (f"Digits {a}-{a + 999}\n{table(first=a, last=a + 999)}" for a in range(1, 6000, 1000))
    assert check("".join(parts)) == (0, "f: all 6,000 decimals right")


def test_a_wrong_label_deep_in_a_table():
    text = table("{b:>6}: {row}", last=60_000).replace(" 55050:", " 55040:")
    assert check(text)[1].startswith("f:1101: the label '55040' does not agree")


def test_a_line_longer_than_is_held():
    assert check(f'{{"pi": "3.{places()[:99_000]}"}}') == (0, "f: all 99,000 decimals right")


def test_a_count_that_is_much_like_the_next_digits_is_still_a_count():
    assert places()[38_000:38_005] == "31004"
    text = (
        table(last=37_950) + table("{row}   {b}", 37_951, 38_000) + table(first=38_001, last=38_100)
    )
    assert check(text) == (0, "f: all 38,100 decimals right")
