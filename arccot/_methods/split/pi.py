"""From the two halves of a series' sum S to pi/4 = scale * 1/S * 1/sqrt(radicand)."""

from gmpy2 import mpz

from arccot._methods.split import ranges
from arccot._methods.split.tree import Tree
from arccot_common.arithmetic.checked import Integer, checked, require, shift
from arccot_common.arithmetic.division import inverse_root
from arccot_common.arithmetic.products import mul
from arccot_common.arithmetic.residues import MODULUS
from arccot_common.engine.steps import Numbers

GUARD = 32  # bits beyond those wanted of a result, in the numbers that it is made from
ERROR = 3  # of pi/4, in its last place


def fraction(tree: Tree, bits: int, *numbers: Integer) -> Numbers:
    """1/S to within 2^-bits, as two numbers of little more than `bits` bits.

    For halves of n terms, let Q1 = F D1 v^n and Q2 = D2 v^n, each with its twos, and G = R1 u^n.

        S = v (T1 Q2 + G T2) / (Q1 Q2)

    G T2 is under 2^(2 - gap) of T1 Q2. So T2 and Q2 need `gap` fewer bits than the result, which
    leaves about half. Cutting them moves S by under 2^(5 - bits - GUARD) of itself, and cutting the
    three products moves 1/S < 1 by less. Before any cut, the fraction is held to all the terms.
    """
    ((t1, t2), (d1, d2), (r1, _)), (of_u, of_v) = ranges.neighbours(numbers)
    n, v, bits = tree.terms // 2, checked(tree.v), bits + GUARD
    twos = n * mpz(tree.v).bit_scan1() + tree.twos(tree.height - 1)  # which q1 and q2 lack
    q1, q2 = mul(mul(d1, tree.owed()), of_v), mul(d2, of_v)
    g = shift(mul(r1, of_u), n * mpz(tree.u).bit_scan1()) * (-1 if tree.u < 0 and n % 2 else 1)
    of_q1, of_q2 = (checked(q).residue * pow(2, int(twos), MODULUS) for q in (q1, q2))
    of_total = checked(t1).residue * of_q2 + checked(g).residue * checked(t2).residue
    require(tree.is_sum(v.residue * of_total, of_q1 * of_q2), "the whole sum")

    size = t1.bit_length() + q2.bit_length() + twos
    gap, dropped = size - g.bit_length() - t2.bit_length(), size - bits
    t2_cut, q2_cut = (max(0, x.bit_length() - max(bits - gap, GUARD)) for x in (t2, q2))
    q2, places = q2 >> q2_cut, q2_cut + twos - dropped
    total = shift(mul(t1, q2), places) + shift(mul(g, t2 >> t2_cut), t2_cut - dropped)
    return shift(mul(q1, q2), places + twos), total * v


def root(radicand: int, bits: int) -> Numbers:
    return [inverse_root(radicand, bits)]


def scaled(scale: int, bits: int, inverse: Integer, _: Integer, root: Integer) -> Numbers:
    """pi/4 to within ERROR, from factors of `bits` bits, which is GUARD more than it has.

    The tail and rounding down each cost under 1. Each factor is over 2^-24 and errs by under 6 in
    its own last place, so together they cost under 12 * 2^(24 - GUARD).
    """
    return [mul(inverse, root * scale) >> bits + GUARD]
