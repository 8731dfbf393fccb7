"""Flips bits in the kernel's tables, which it finds by their names in the library's symbols."""

import ctypes
import shutil
import subprocess
import sys
from functools import cache

from arccot_common.arithmetic.backend import kernel

STATIC = ("steps", "top_roots", "second_roots", "primes", "over_p0", "over_p1")


@cache
def _symbols():
    """The addresses and sizes under each name: one for each number of lanes."""
    if not (kernel and sys.platform == "linux" and shutil.which("nm")):
        return {}
    listing = subprocess.run(["nm", "-P", kernel.__file__], capture_output=True, text=True).stdout
    found = {}
    for name, _, *numbers in map(str.split, listing.splitlines()):
        if len(numbers) == 2:
            found.setdefault(name, []).append([int(n, 16) for n in numbers])
    if "fft_roots" not in found:  # it was stripped
        return {}
    entry = ctypes.cast(ctypes.PyDLL(kernel.__file__).PyInit__kernel, ctypes.c_void_p).value
    base = entry - found["PyInit__kernel"][0][0]
    return {name: [(base + at, size) for at, size in each] for name, each in found.items()}


def _in_use(name):
    """The other width's copy is blank."""
    copies = _symbols().get(name, ())
    return next((each for each in copies if ctypes.string_at(*each) != bytes(each[1])), None)


def tables():
    """The bytes of each table that there is so far, by name. None are found without the kernel, or
    without its symbols. `primes` holds the roots of the exact transform."""
    places = {name: place for name in STATIC if (place := _in_use(name))}
    if pointers := _in_use("fft_roots"):
        entry = places["top_roots"][1]
        for depth, at in enumerate(memoryview(ctypes.string_at(*pointers)).cast("P")):
            if at:
                places[f"fft_roots[{depth}]"] = at, entry << depth
    return {name: (ctypes.c_uint8 * size).from_address(at) for name, (at, size) in places.items()}


def flip_table_bit(chance):
    """Flip a random bit of a random table, and return its name; or None if there is no table."""
    if not (found := tables()):
        return None
    name = chance.choice(sorted(found))
    found[name][chance.randrange(len(found[name]))] ^= 1 << chance.randrange(8)
    return name


def spoil(name):
    """Flip a bit that spoils long products by the table: a high one of an early root, which in
    `primes` follows 64 bytes of the prime itself."""
    tables()[name][64 + 8 + 6 if name == "primes" else 6] ^= 1
