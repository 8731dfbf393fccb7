"""Finishes a sum that release 1.0.0 began, in the way that its snapshots were made.

It stripped only the primes that T has too, from T as well, at every fifth level and at the root.
So nothing is owed, and F is 1. That is slower. Release 1.1 did the same for a single leaf.
"""

from functools import partial

from arccot._methods.split import estimates, ranges
from arccot._methods.split.primes import prime_product
from arccot._methods.split.tree import Tree, surplus
from arccot_common.arithmetic.checked import Integer
from arccot_common.arithmetic.disk import residue
from arccot_common.arithmetic.division import divide_out
from arccot_common.arithmetic.products import mul, power
from arccot_common.arithmetic.residues import MODULUS
from arccot_common.engine.steps import Numbers, Step, StepFactory


class OlderTree(Tree):
    period = 5
    unstripped_columns = 0

    @property
    def name(self) -> str:
        return f"split{self.leaf}x{self.height}s{self.period}"

    def _stripped(self, multiples: int) -> int:
        return surplus(multiples)

    def _owed(self, level: int, multiples: int) -> int:
        return 0

    def losses(self, level: int) -> tuple[int, int]:
        last = self.last_strip(level + 1)
        each = residue(prime_product(self.leaf << last, surplus))
        return (lost := pow(each, 1 << level - last, MODULUS)), lost


def _numerator(tree: Tree, factor: Integer, total: Integer, *_: Integer) -> Numbers:
    return [divide_out([total], factor)[0] * tree.series.shape.first.numerator]


def _denominator(tree: Tree, factor: Integer, _: Integer, odds: Integer, *__: Integer) -> Numbers:
    odds = divide_out([odds], factor)[0] * tree.series.shape.first.denominator
    return [mul(odds, power(tree.v, tree.terms - 1))]


def fraction(make: StepFactory, tree: OlderTree) -> tuple[Step, ...]:
    """The stripped numerator and denominator, from the root's own range."""
    (root,), _ = ranges.steps(make, tree, tree.height)
    factor, cost = ranges.root_factor(make, tree), estimates.stripping_root(tree)
    return (
        make("strip", "numerator", partial(_numerator, tree), factor, root, cost=cost),
        make("strip", "denominator", partial(_denominator, tree), factor, root, cost=cost),
    )
