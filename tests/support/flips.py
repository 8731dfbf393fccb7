"""Flips one bit of a live number in a running command, and sees what comes of it.

    python -m tests.support.flips CASE... --flips N [--seed S]

It knows nothing of the checks. A trace function stops at a line of the product, drawn at random
from all that the command runs, and flips a bit of a long value that the stack can reach: an mpz,
one of Python's integers, a byte string or a string; or else a bit of the kernel's tables.
"""

import argparse
import ctypes
import json
import os
import random
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import traceback
from collections import Counter
from contextlib import chdir
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path

from gmpy2 import mpz, xmpz

from tests.support.tables import flip_table_bit

ROOT = Path(__file__).resolve().parents[2]
PRODUCT = ("arccot", "arccot_common", "comppi", "resume")
SHORTEST_BITS, SHORTEST_TEXT = 65, 520
KINDS = {"mpz": (mpz, xmpz), "int": int, "text": (bytes, str), "table": (mpz, xmpz)}  # at hand
SHARES = {"mpz": 5, "int": 2, "text": 2, "table": 1}


class _Integer(ctypes.Structure):
    _fields_ = (
        ("head", ctypes.c_char * object.__basicsize__),
        ("allocated", ctypes.c_int),
        ("size", ctypes.c_int),
        ("limbs", ctypes.c_void_p),
    )


def _is_ours(module):
    return module.partition(".")[0] in PRODUCT


def _bits(value):
    return 8 * len(value) if isinstance(value, bytes | str) else value.bit_length()


def _victims(frame):
    """The long values that the product's frames hold, in containers and objects too."""
    found, seen, waiting = [], set(), []
    while frame:
        if _is_ours(frame.f_globals.get("__name__", "")):
            waiting += frame.f_locals.values()
        frame = frame.f_back
    while waiting:
        if id(value := waiting.pop()) in seen:
            continue
        seen.add(id(value))
        if isinstance(value, bytes | str):
            is_prose = isinstance(value, str) and not value[9:99].isalnum()
            found += [value] if len(value) >= SHORTEST_TEXT and not is_prose else []
        elif isinstance(value, mpz | xmpz | int):
            found += [value] if value.bit_length() >= SHORTEST_BITS else []
        elif isinstance(value, Fraction):
            waiting += value.as_integer_ratio()
        elif isinstance(value, list | tuple | dict):
            waiting += value.values() if isinstance(value, dict) else value
        elif _is_ours(type(value).__module__):
            waiting += getattr(value, "__dict__", {}).values()
    return found


def flip_bit(victim, bit):
    if isinstance(victim, bytes):
        address = ctypes.cast(victim, ctypes.c_void_p).value
    elif isinstance(victim, str):
        address = id(victim) + sys.getsizeof("") - 1  # where the letters of an ASCII string are
    elif isinstance(victim, int):
        digit, bit = divmod(bit, sys.int_info.bits_per_digit)
        address = id(victim) + int.__basicsize__ + digit * int.__itemsize__
    else:
        address = _Integer.from_address(id(victim)).limbs
    ctypes.c_uint8.from_address(address + bit // 8).value ^= 1 << bit % 8


def flip(frame, chance, kind):
    """Returns whether there was anything to flip. The innermost frames' values are likeliest."""
    if kind == "table":
        return bool(flip_table_bit(chance))
    if not (victims := [each for each in _victims(frame) if isinstance(each, KINDS[kind])]):
        return False
    victim = victims[-1 - int(len(victims) * chance.random() ** 2)]
    bits = _bits(victim)
    flip_bit(victim, chance.choice([0, bits - 1, *(chance.randrange(bits) for _ in range(18))]))
    return True


def trace(at_line, only=None):
    """Call `at_line` with the frame, at each line of the product or of its file `only`."""

    def local(frame, event, _):
        if event == "line":
            at_line(frame)
        return local

    def entering(frame, *_):
        ours = _is_ours(frame.f_globals.get("__name__", ""))
        return local if ours and only in (None, frame.f_code.co_filename) else None

    sys.settrace(entering)


@dataclass
class Case:
    command: str
    env: dict = field(default_factory=dict)
    stored: str = ""  # a work folder to begin from
    made: str = ""  # or a command that makes one
    piece_scale: int = 0  # for the pieces of text, so that a short job has several

    def _child(self, prepare):
        from arccot_common.engine import runner
        from comppi._digits import emit

        runner.SMALL_JOB = float("inf")  # so that all the work is in the process that is traced
        emit.PIECE_SCALE = self.piece_scale or emit.PIECE_SCALE
        os.environ.update(self.env)
        for descriptor, name in ((1, "stdout"), (2, "stderr")):
            os.dup2(os.open(name, os.O_WRONLY | os.O_CREAT), descriptor)
        sys.argv = shlex.split(self.command)
        signal.alarm(600)
        if self.made:
            subprocess.run([sys.executable, "-m", *self.made.split()], capture_output=True)
        finish, code = prepare(), 70
        try:
            _main(sys.argv[0])()
        except SystemExit as exit_:
            code = exit_.code
        except BaseException:
            traceback.print_exc()
        finally:
            sys.settrace(None)
            Path("notes").write_text(json.dumps(finish()))
            os._exit(code)

    def run(self, prepare):
        """The exit code, the results, the messages, and what the tracing had to say."""
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            if self.stored:
                shutil.copytree(ROOT / "tests" / "stored" / self.stored, "arccot-files")
            code = os.waitstatus_to_exitcode(os.waitpid(os.fork() or self._child(prepare), 0)[1])
            paths = [Path("stdout"), *Path().glob("*.txt"), *Path().glob("arccot-files/*.*")]
            results = {str(path): path.read_bytes() for path in paths}
            results["stdout"] = sorted(results["stdout"].splitlines())
            notes = json.loads(Path("notes").read_text()) if Path("notes").exists() else True
            return code, results, Path("stderr").read_text(), notes

    @cached_property
    def undisturbed(self):
        """The results, and for each kind how often each line runs with such a value at hand."""

        def prepare():
            lines, worthwhile = Counter(), {kind: set() for kind in KINDS}

            def at_line(frame):
                lines[place := (frame.f_code.co_filename, frame.f_lineno)] += 1
                victims = _victims(frame) if lines[place].bit_count() == 1 else ()
                for kind, places in worthwhile.items():
                    if any(isinstance(each, KINDS[kind]) for each in victims):
                        places.add(place)

            trace(at_line)
            return lambda: {
                kind: sorted([*place, lines[place]] for place in places)
                for kind, places in worthwhile.items()
                if places
            }

        code, results, messages, lines = self.run(prepare)
        assert code == 0, messages
        return results, lines

    def trial(self, seed, kind):
        """The outcome of one flip, or None if there was nothing to flip at the chosen moment."""
        chance, (right, lines) = random.Random(seed), self.undisturbed
        file, line, count = chance.choice(lines[kind])

        def prepare():
            state = {"visits left": chance.randrange(count), "flipped": False}

            def at_line(frame):
                if frame.f_lineno == line and not state["flipped"]:
                    state["visits left"] -= 1
                    if state["visits left"] < 0 and flip(frame, chance, kind):
                        state["flipped"] = True
                        sys.settrace(None)

            trace(at_line, file)
            return lambda: state["flipped"]

        code, results, messages, flipped = self.run(prepare)
        if not flipped:
            return None
        if code == 1 and "what went to stdout failed its check" in messages:
            return "recalled"  # a pipe cannot be written again
        if code or results != right:
            print(
                f"{self.command}, seed {seed}, {kind} at {file}:{line}\n{messages}", file=sys.stderr
            )
            return "stopped" if code else "wrong"
        return "mended" if "doing it again" in messages else "harmless"

    def outcomes(self, flips, seed):
        """Their counts, for each kind of victim."""
        counts, seeds = (
            {kind: Counter() for kind in self.undisturbed[1]},
            random.Random(f"{seed} {self}"),
        )
        while sum(each.total() for each in counts.values()) < flips:
            (kind,) = seeds.choices([*counts], [SHARES[kind] for kind in counts])
            if outcome := self.trial(seeds.getrandbits(32), kind):
                counts[kind][outcome] += 1
        return counts


def _call():
    """`python EXPRESSION` prints what the API returns."""
    import arccot
    import comppi

    result = eval(sys.argv[1], {"arccot": arccot, "comppi": comppi})
    sys.settrace(None)  # it is the caller's now
    print(result, flush=True)
    sys.exit(0)


def _main(program):
    if program == "python":
        return _call
    module = {"comppi": "comppi._commands.main"}.get(program, f"{program}._cli")
    return __import__(module, fromlist=["main"]).main


ON_DISK = {"ARCCOT_STEP_MEMORY": "20k"}
CASES = {
    "gregory": Case("arccot 20k 239"),
    "euler": Case("arccot 20k 79/3 --series euler --keep"),
    "blind": Case(f"arccot 5k {2**61 - 1} {2**61}"),
    "classic": Case("arccot 1000 7 --method classic --keep"),
    "taylor": Case("arccot 1000 7 3/2 --method taylor"),
    "pi": Case("comppi 20k machin hutton"),
    "alone": Case("comppi 20k machin --format table -o pi.txt"),
    "chudnovsky": Case("comppi 20k chudnovsky"),
    "both-series": Case("comppi 20k chudnovsky ramanujan -o pi.txt"),
    "series-file": Case("arccot 20k ramanujan"),
    "long-ratio": Case("arccot 20k 18280007883/2"),
    "long-ratio-slowly": Case("arccot 1000 18280007883/2 --method taylor"),
    "show": Case("arccot show arccot-files/239-1000.quotient", made="arccot 1000 239"),
    "extract": Case("comppi extract 3000 --count 600 -o places.txt"),
    "pi_digits": Case("python 'comppi.pi_digits(6000, \"chudnovsky\")'"),
    "quotient": Case("python 'hex(arccot.quotient(239, 3000).value)'"),
    "decimals": Case("python 'arccot.Quotient(3, 900, 3136, 7**1100).decimals()'"),
    "places": Case("python 'comppi.extract(3000, count=600)'"),
    "range": Case("comppi 20k --from 15000"),
    "pieces": Case("comppi 30k machin -o pi.txt", piece_scale=1),
    "nines": Case("comppi 770 --from 762"),
    "hexadecimal": Case("comppi 10k machin --base 16 --from 5000"),
    "binary": Case("comppi 30k machin --base 2 -o pi.txt"),
    "disk": Case("comppi 20k machin", ON_DISK),
    "disk-euler": Case("arccot 20k 3/2 --keep", ON_DISK),
    "disk-series": Case("arccot 20k chudnovsky", ON_DISK),
    "release-1.0": Case("resume", stored="format-1"),
    "release-1.1": Case("resume 3000", stored="format-1-release-1.1"),
    "release-1.1-range": Case("resume 120", stored="format-1-release-1.1"),
    "long": Case("arccot 7M 12943"),  # both transforms
    "long-series": Case("arccot 5M chudnovsky"),
    "long-text": Case("comppi 4M stormer --from 3M"),
    "long-disk": Case("arccot 300k 239", {"ARCCOT_STEP_MEMORY": "200k"}),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("cases", nargs="+", choices=CASES)
    parser.add_argument("--flips", type=int, default=100)
    parser.add_argument("--seed", default="0")
    arguments = parser.parse_args()
    for program in ("arccot", "comppi", "resume"):
        _main(program)  # imported once, for all the trials
    for name in arguments.cases:
        counts = CASES[name].outcomes(arguments.flips, arguments.seed)
        print(json.dumps({"case": name, **counts}), flush=True)
