"""The reader, with MPFR's digits for ours."""

from pathlib import Path

from arccot_common.errors import InputError
from comppi._verify.pi import Pi
from comppi._verify.reader import Reader
from comppi._verify.spool import Spool
from comppi._verify.verdict import DigitsVerdict, listed
from tests.comppi.verify.layouts import places
from tests.support import oracles

PI = oracles.pi(1000)
DECIMALS = PI[2:]


def grouped(digits, size=10, gap=" "):
    return gap.join(digits[i : i + size] for i in range(0, len(digits), size))


def table(form="{row}", first=1, last=150, width=50, size=10, base=10, gap=" "):
    """Rows of the places from `first` to `last`; `form` may use their a, b, a0 and n."""
    return "".join(
        form.format(row=grouped(places(base)[a - 1 : b], size, gap), a=a, a0=a - 1, b=b, n=n) + "\n"
        for n, a in enumerate(range(first, last + 1, width), 1 + first // width)
        for b in [min(a + width - 1, last)]
    )


def ours(base, first, last):
    """In odd pieces. A wild label may ask for more than we have."""
    digits = places(base)[first - 1 : last].ljust(last + 1 - first, "0").encode()
    return [digits[:37], digits[37:]]


def verdicts(content, warn=print, source=ours, **options):
    """On a file called f."""
    Path("f").write_bytes(content.encode() if isinstance(content, str) else content)
    found = []
    try:
        found += Reader(Pi(source, lambda _: 0, warn, Spool(Path("work"))), **options).verdicts("f")
    except InputError as error:
        found.append(DigitsVerdict("f", None, str(error)))
    return found


def check(content, notes=None, **options):
    """The exit code and the lines that the command would give."""
    notes = [] if notes is None else notes
    found = verdicts(content, notes.append, **options)
    notes += [listed("line", each.text_lines) for each in found if each.text_lines]
    code = max([True, False, None].index(each.holds) for each in found)
    return code, "\n".join(each.message for each in found)
