"""The values of the grammar: sums of arccotangents, pi and 1, with rational coefficients.

An operation that would give no such sum, or too large a one, is a ReadError that has no line yet.
"""

from typing import TypeAlias

from gmpy2 import mpq

from comppi._identities.reading import limits
from comppi._identities.reading.limits import TOO_LARGE, TOO_MANY_DIGITS, ReadError

# Each key is a cotangent of at least 1, PI or ONE, and each value its coefficient.
PI, ONE = "pi", "1"
Linear: TypeAlias = dict[mpq | str, mpq]


def limited(number: mpq) -> mpq:
    height = max(abs(number.numerator), number.denominator)
    limits.spend(3 + height.bit_length() / 100)
    if height >= TOO_LARGE:
        raise ReadError(0, TOO_MANY_DIGITS)
    return number


def is_number(value: Linear) -> bool:
    return len(value) == 1 and ONE in value


def angles(value: Linear) -> dict[mpq, mpq]:
    """Its coefficients by cotangent, with pi written as 4[1]."""
    terms = {x: c for x, c in value.items() if not isinstance(x, str)}
    if PI in value:
        terms[mpq(1)] = terms.get(1, 0) + 4 * value[PI]
    return terms


def nonzero(value: Linear, role: str) -> mpq:
    if not (is_number(value) and value[ONE]):
        raise ReadError(0, f"expected a number other than 0 as {role}")
    return value[ONE]


def add(total: Linear, value: Linear, sign: int = 1) -> None:
    for key, coefficient in value.items():
        change = sign * coefficient
        total[key] = limited(total[key] + change) if key in total else change
    if len(total) - (PI in total) > limits.MOST_TERMS:
        raise ReadError(0, limits.TOO_MANY_TERMS)


def times(a: Linear, b: Linear) -> Linear:
    a, b = (a, b) if is_number(a) else (b, a)
    if not is_number(a):
        raise ReadError(0, "expected + or - between two terms")
    return {key: limited(a[ONE] * coefficient) for key, coefficient in b.items()}


def over(a: Linear, b: Linear) -> Linear:
    return times({ONE: 1 / nonzero(b, "a divisor")}, a)


def power(base: Linear, exponent: Linear) -> Linear:
    x, n = nonzero(base, "the base of a power"), nonzero(exponent, "an exponent")
    if n.denominator != 1:
        raise ReadError(0, "expected a whole exponent, as cotangents must be rational")
    if abs(n) * max(abs(x.numerator), x.denominator).bit_length() > 2 * TOO_LARGE.bit_length():
        raise ReadError(0, TOO_MANY_DIGITS)
    return {ONE: limited(x**n.numerator)}


def arccot(argument: Linear) -> Linear:
    """[x] is odd in x, and [x] = pi/2 - [1/x] for 0 < x < 1."""
    x = nonzero(argument, "a cotangent")
    sign, x = mpq(1 if x > 0 else -1), abs(x)
    return {x: sign} if x >= 1 else {PI: sign / 2, 1 / x: -sign}


def arctan(argument: Linear) -> Linear:
    return arccot({ONE: 1 / nonzero(argument, "a tangent")})
