"""What `comppi verify` spends on files with much that is not pi, against Python's own parsing."""

import json
import random
import shlex
import sys
import tempfile
from pathlib import Path

import gmpy2
from measure import _cpu, start, table

PARSE = r"import re, sys; [*map(float, re.findall(r'\d+\.\d+', open(sys.argv[1]).read()))]"


def files():
    chance = random.Random(1)
    points = [[round(chance.uniform(-x, x), 6) for x in (180, 90)] for _ in range(19_700)]
    yield "Coordinates on one line of JSON", json.dumps(points, separators=",:")
    for rows in 8_650, 86_500:
        lines = (",".join(str(chance.random()) for _ in range(3)) for _ in range(rows))
        yield "A CSV of floats", "\n".join(lines)
    digits = str(gmpy2.const_pi(4 * 500_000))[2:500_002]
    for width in 5, 50:
        lines = (
            f"{digits[at : at + width]}\nPage {at // width}" for at in range(0, 500_000, width)
        )
        yield f"Rows of {width} digits, each above a line of text", "\n".join(lines)


def seconds(command, folder):
    """Of CPU, whatever the exit code."""
    before = _cpu()
    start(command, folder).wait()
    return _cpu() - before


def rows():
    commands = "comppi verify numbers", shlex.join([sys.executable, "-c", PARSE, "numbers"])
    for name, text in files():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "numbers").write_text(text)
            ours, peer = (min(seconds(each, folder) for _ in range(3)) for each in commands)
        yield name, f"{len(text) / 1e6:.2f}", f"{ours:.2f}", f"{ours / peer:.1f}"


if __name__ == "__main__":
    table("comppi verify", ["File", "MB", "Seconds of CPU", "Over parsing its numbers"], rows())
