from typing import TypeAlias

from gmpy2 import mpz

INSTRUCTIONS: str
LANES: int

def prepare(number: mpz, partner_bits: int, wrap: int = -1, /) -> object:
    """The number's floating-point transform, for products with up to `partner_bits`; or None.

    Given `wrap`, it is for `wrapped`.
    """

def multiply(a: object, b: object, limit: int, /) -> mpz | None:
    """The product of two mpz, each perhaps in a pair with its transform.

    A short factor goes to GMP.
    None declines: other types, over `limit` bits together, or no transform whose bound holds.
    """

def wrapped(a: object, b: object, wrap: int, limit: int, /) -> tuple[mpz, int] | None:
    """a b - h (2^n + 1), and n, for factors as `multiply` takes them.

    n is at least `wrap`, and h is within 2^51 of a b / 2^n. None declines.
    """

def long_product(
    a: mpz | tuple[int, int, int],
    b: mpz | tuple[int, int, int],
    threads: int,
    out: int = -1,
    scratch: int = -1,
    buffer: int = 0,
    /,
) -> mpz | int | None:
    """The product of positive numbers by the exact transform.

    A factor may be the descriptor, start and size of its bytes in a file. Given a descriptor `out`,
    the product goes to the start of that file and its size is returned. Given `scratch` too, each
    thread holds only about `buffer` bytes. None declines: the processor is not rounding to nearest.
    """

def long_wrapped(a: mpz, b: mpz, wrap: int, threads: int, /) -> tuple[mpz, int] | None:
    """a b - h (2^n - 1), and n >= `wrap`, by the exact transform. None declines: it would be no
    quicker than the whole product."""

# Natural numbers in bytes: then in limbs, their size, where the first starts, and how far apart
# they are; then their count. A new column is returned alone, with no gaps, as a buffer with `len`.
Column: TypeAlias = tuple[bytes, int, int, int, int]

def pack(numbers: list[object], /) -> bytes | None:
    """None unless there are some, and all are mpz that are not negative."""

def unpack(column: Column, /) -> list[mpz]: ...
def products(a: Column, b: Column, limit: int, low_limbs: int = ..., /) -> bytes | None:
    """Of each two, or only their low limbs. None declines, as for `multiply`."""

def sums(a: Column, a_places: int, b: Column, b_places: int, subtract: bool, /) -> bytes:
    """Of each two, shifted up. A difference must not be negative."""

def tabulate(values: Column, bits: int, count: int, /) -> bytes:
    """`count` values of a polynomial, all from 0 to below 2^bits, given the first degree + 1."""

def decimals(fraction: mpz, limbs: int, count: int, /) -> bytes:
    """The first `count` of fraction / 2^(64 limbs), which must be centred, as in radix.py."""

def renew() -> bool:
    """Make the tables of both transforms afresh, and say whether they pass their own tests."""

def fractions(
    exponent: int, fall: int, modulus: int, rise: int, count: int, size: int, /
) -> list[int] | None:
    """The first `size` signed digits, of 40 bits, in a sum of 2^(exponent - k fall) over
    modulus + k rise, modulo 1. None declines what its bound is not proven for."""

def residue(number: mpz | bytes | memoryview, modulus: int, bits: int = -1, /) -> int:
    """Of an mpz, of its low `bits` bits, or of little-endian bytes. The modulus is below 2^59."""

def text_residue(text: bytes | memoryview, base: int, modulus: int, /) -> int | None:
    """Of the number that the digits spell; None if there is any other character."""

def recurrence(
    so_far: tuple[int, int, int], first: bytes, runs: int, modulus: int, /
) -> tuple[int, int, int]:
    """The runs of `residues.of_recurrence`, given up to 64 of the first, in three words each."""

def address(number: mpz, /) -> int:
    """Where its limbs lie."""

def open_heap(getter: int = 0, setter: int = 0, /) -> None:
    """From now on, reuse the pages of large blocks. That includes GMP's, given the addresses of its
    `mp_get_memory_functions` and `mp_set_memory_functions`."""

def keep(size: int, /) -> None:
    """Let the heap hold this many bytes, or an eighth more than its blocks take at their peak from
    now on. Idle bytes beyond `size` go back to the system at once."""
