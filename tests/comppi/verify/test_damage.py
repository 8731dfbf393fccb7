"""What cannot be read for certain gets exit 2, with its cause and its place."""

import pytest

from tests.comppi.verify.checking import DECIMALS, PI, check, grouped, table

ROWS = table().splitlines()
COUNTED = table("{row} : {b}")
P50 = PI[:52]

REFUSED = [
    ("", "f: no digits found"),
    ("\x7fELF\x02\0\0\0" + P50, "f: not a text file"),
    ("3.14x59265358979323846264338327950", "f:1: expected a digit, found 'x' at decimal 3"),
    ("Pi = 3.\n\n" + table("| {row} |", last=800, width=80).replace("846 ", "d46 ", 1), "f:3: "),
    (P50 + "#", "found '#' at decimal 51"),
    (P50 + ")", "found ')' at decimal 51"),
    (P50 + "\n\0\0\0", "f:2: expected a digit, found '\\x00' at decimal 51"),
    (f"3.\n{ROWS[0]}\n#{ROWS[1][1:]}\n", "f:3: expected a digit, found '#' at decimal 51"),
    (f"3.\n{ROWS[0]}\n582x9\n", "f:3: expected a digit, found 'x' at decimal 54"),
    (f"3.\n{ROWS[0]}\nx\n", "f:3: expected a digit, found 'x' at decimal 51"),
    (f"3.\n{ROWS[0]}\nPage 2\n5.209\n", "f:4: expected a digit, found '.' at decimal 52"),
    ("3.\n14159\n2.535\n89793\n", "f:3: expected a digit, found '.' at decimal 7"),
    (table("Row {n}: {row}").replace("846 ", "84: "), "found ':' at decimal 20"),
    ("1,1\n2,4\n3,1\n4,5\n5,9\n" + table("{a},{row}", 6, 30, 1).replace("25,3", "25,)"), "f:25: "),
    ("Out[1]= #" + P50[1:], "found '#' at decimal 1"),
    ("[#, 1, 4, 1, 5, 9, 2, 6, 5]", "found '#' at decimal 1"),
    ("[\n e,\n" + ",\n".join(DECIMALS[:30]), "found 'e' at decimal 1"),
    ("\n".join(f"3{DECIMALS[:30]}-"), "f:32: expected a digit, found '-' at decimal 31"),
    (f"{P50}-E+00", "found '-' at decimal 51"),
    ("Pi = 3.\nto follow", "no digits found after the integer part"),
    ("14=" + table("{row}  ({b} digits)")[3:], "f:1: "),
    ("3-1-)-" + "-".join(DECIMALS[2:40]), "f:1: "),
    (f"x.\n{ROWS[0]}\n", "f:2: expected a digit, found 'x' at decimal 1"),
    (f"#{P50[1:]}", "f:1: expected a digit, found '#' at decimal 1"),
    (f"3:{P50[2:]}", "f:1: the label '3' does not agree"),
    (f"-{P50}", "f:1: cannot tell if '-' is a sign"),
    (f"{P50}\nand then {DECIMALS[60:90]}", "f:2: at decimal 51, cannot tell if '5923078164"),
    (f"{P50}...{DECIMALS[-30:]}", "f:1: digits are left out at decimal 51"),
    (f"{P50}\n...\n{DECIMALS[-50:]}", "f:3: digits are left out at decimal 51"),
    (f"{P50}\nSeconds:\n17", "f:3: at decimal 51, cannot tell if '17' is digits or text"),
    (f"{P50}e0\n{DECIMALS[50:100]}", "f:2: digits go on after an exponent"),
    (DECIMALS[500:600], "'9833673362...' is not how pi begins"),
    (COUNTED.replace(": 100", ": 101"), "f:2: the label '101' does not agree"),
    (COUNTED.replace(": 150", ": 950"), "f:3: the label '950' does not agree"),
    (COUNTED.replace(": 150", ": 100"), "f:3: the label '100' does not agree"),
    (COUNTED.replace("5359408128", "535940812"), "which are decimals 101 to 149"),
    (table("{row}  {b}").replace("3421170679", "342117067"), "f:2: the label '100' does not agree"),
    (table("{row} : {b}", 501, 600, 10).replace("983", "9x3"), "f:1: expected a digit, found 'x'"),
    (f"{grouped(DECIMALS[500:550])} : 950", "no label says where pi has it"),
    (table("Digits {a}-{b}\n{row}")[:-2], "end at place 149, not 150 as their heading says"),
    ("1 3\n2 1\n3 4\n4 1\n5 5\n6 \n", "f:6: at decimal 5, cannot tell if '6' is digits"),
    ("<pre>3.243f6a8885a308d313<98a2e0370</pre>", "found '<' at hexadecimal place 19"),
    ("<pre>3.243f6a8885a308d3131<a2e0370</pre>", "found '<' at hexadecimal place 20"),
    (f"3.\n{ROWS[0]}\n821\n{ROWS[1]}\n", "f:3: at decimal 51, cannot tell if '821' is digits"),
    (table(last=20, size=1).replace("8 4 6", "# 4 6"), "found '#' at decimal 18"),
    (table("{b}: {row}", last=100)[:-1] + "x\n" + table("{b}: {row}", 901, 1000), "f:2: expected"),
    (f"{P50}\nnext = {DECIMALS[53:90]}", "f:2: at decimal 51, cannot tell if '0974944592"),
    (f"{P50}\nCall\n123 456 789 012 345 678 901 234", "f:3: at decimal 51, cannot tell if '123"),
    (f"{P50}\n" * 101, "pi starts more than 100 times"),
]


@pytest.mark.parametrize(("text", "expected"), REFUSED, ids=range(len(REFUSED)))
def test_refused(text, expected):
    code, said = check(text)
    assert code == 2
    assert expected in said


@pytest.mark.parametrize(
    "text",
    [
        "1  \n2 1\n3 4\n4 1\n5 5\n6 9\n",
        table("{n}\t{row}").replace("\t1", "\t ", 1),
        table('s += "{row}";', last=140) + f's += "777  {DECIMALS[140:144]}";',
        table("{a}: {row}", 451, 600).replace(": ", ": 11111 ", 1),
    ],
    ids=range(4),
)
def test_no_label_passes_for_digits_nor_a_group_for_a_label(text):
    assert check(text)[0] != 0


@pytest.mark.parametrize("width", [1, 2, 5])
@pytest.mark.parametrize("text", ["\n" + "more text " * 30, "\nmore text" * 30], ids=range(2))
def test_no_amount_of_text_between_rows_hides_one(width, text):
    rows = table("{row}" + text, last=12 * width, width=width)
    assert check(rows) == (0, f"f: all {12 * width} decimals right")
    assert check(rows + "0" * width)[0] == 1
    assert check(rows + "0")[0] != 0


def test_nor_do_words_that_change_from_row_to_row():
    rows = "1415926535 so far\n8979323846 and on\n2643383279 to here\n"
    assert check(rows) == (0, "f: all 30 decimals right")
    assert check(rows.replace("279", "270"))[0] == 1


def test_from_may_not_contradict_the_file():
    assert check(P50, start=5) == (2, "f:1: the digits start at place 1, not 5 as --from says")
    assert check(table("{row} : {b}", 901, 1000), start=801)[0] == 2


@pytest.mark.parametrize("byte", " \n.")
def test_the_count_shows_a_last_digit_lost_without_trace(byte):
    assert check(P50[:-1] + byte) == (0, "f: all 49 decimals right")


def test_the_gap_shows_a_labelled_row_that_has_lost_all_its_digits():
    text = table("{a}: {row}", width=10).replace("8979323846", "")
    assert check(text) == (0, "f: decimals 1 to 10 and 21 to 150 right")
