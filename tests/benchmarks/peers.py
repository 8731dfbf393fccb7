"""The peers, each as a whole process: `peers.py NAME DIGITS [COT]` prints its digits."""

import ctypes
import sys
from fractions import Fraction
from pathlib import Path

# Wetherfield's pair: each cotangent with its coefficients in [1] and in 7[1].
PAIR = {
    "15": (0, 83),
    "107": (83, 0),
    "1710": (17, -47),
    "103697": (-22, 12),
    "2513489/2": (-12, -1),
    "18280007883/2": (-22, 12),
}


def flint_peer(digits, cotangent=None):
    """python-flint does not wrap arb_atan_frac_bsplit, so this calls the wheel's library."""
    import flint

    package = Path(flint.__file__).parent
    found = [
        *package.parent.glob("python_flint.libs/libflint*"),
        *package.glob(".dylibs/libflint*"),
    ]
    lib = ctypes.CDLL(str(found[0]))
    lib.arb_get_str.restype = ctypes.c_char_p
    long = ctypes.c_long
    bits = long(int(digits * 3.3219281) + 128)

    def arb():
        return (long * 6)()  # all zeros is the number 0

    def arccot(text):
        p, q = Fraction(text).as_integer_ratio()  # a small fmpz is a plain long
        value = arb()
        lib.arb_atan_frac_bsplit(value, ctypes.byref(long(q)), ctypes.byref(long(p)), 0, bits)
        return value

    if cotangent:
        arccot(cotangent)
        return ""
    values = arb(), arb()
    for text, coefficients in PAIR.items():
        angle = arccot(text)
        for value, coefficient in zip(values, coefficients, strict=True):
            lib.arb_addmul_si(value, angle, long(4 * coefficient), bits)
    lib.arb_div_ui(values[1], values[1], long(7), bits)
    if not lib.arb_overlaps(*values):
        sys.exit("FLINT's two values disagree")
    no_radius = long(2)
    return lib.arb_get_str(values[0], long(digits + 20), no_radius).decode()


def mpmath_peer(digits, cotangent=None):
    """mpmath's own binary splitting takes integers only, so Machin-like pairs with halves use
    [x/2] = 2[x] - [(x^3 + 3x)/2], whose second cotangent is whole."""
    from gmpy2 import mpz
    from mpmath.libmp.libelefun import acot_fixed

    bits = int(digits * 3.3219281) + 128

    def arccot(text):
        p, q = Fraction(text).as_integer_ratio()
        if q == 1:
            return acot_fixed(p, bits, False)
        return 2 * acot_fixed(p, bits, False) - acot_fixed((p**3 + 3 * p) // 2, bits, False)

    if cotangent:
        arccot(cotangent)
        return ""
    angles = {text: arccot(text) for text in PAIR}
    first, second = (sum(4 * c[i] * angles[text] for text, c in PAIR.items()) for i in (0, 1))
    if abs(first - second // 7) > 2**20:
        sys.exit("mpmath's two values disagree")
    return "3." + (first * mpz(10) ** (digits + 20) >> bits).digits()[1:]


if __name__ == "__main__":
    peer = {"flint": flint_peer, "mpmath": mpmath_peer}[sys.argv[1]]
    print(peer(int(sys.argv[2]), *sys.argv[3:]))
