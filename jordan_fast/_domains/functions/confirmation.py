"""Confirm in balls, at true values of the generators, that what is not zero formally is not zero.

An identity such as A P = P J survives any relation among the generators. But with log(a*b) beside
log(a) and log(b), two eigenvalues or two columns that look different may be the same.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.functions.assumptions import assumptions_of
from jordan_fast._domains.functions.elements import RationalFunction, coefficients_of
from jordan_fast._domains.functions.generators import is_radical
from jordan_fast._domains.functions.ring import THETA, Ring, Terms
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.precise import acb, acb_mat, acb_poly, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.types import Poly
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

Evaluate = Callable[[RationalFunction], acb]

_PRECISIONS = (256, 4096)
# Relations such as asin(sin(a)) = a hold only on a part of the line.
_RANGES = ((0, 1), (2, 5), (-3, -1))
_ANALYTIC_OPERATIONS = ("add", "mul", "exp", "cos", "sin", "tan")


class Undecided(InputError):
    """A value is not written as zero, and balls cannot tell it from zero."""


def opaque_generators(ring: Ring) -> list[Node]:
    """List the generators that are not known to be independent. pi alone is transcendental."""
    opaque = [g for g in ring.generators if g.op not in ("name", "theta") and not is_radical(g)]
    return [] if opaque == [tree.PI] else opaque


def _needs_complex_values(node: Node) -> bool:
    """Tell whether a tree holds re, im or conjugate, which real values would make trivial."""
    if node.op in ("re", "im") or node.args[:1] == ("conjugate",):
        return True
    return any(isinstance(part, Node) and _needs_complex_values(part) for part in node.args)


def _samples(nodes: Sequence[Node]) -> Iterator[dict[Node, acb]]:
    """Yield values for the names in some trees: one set from each range, always the same."""
    source, are_complex = random.Random(0), any(map(_needs_complex_values, nodes))
    names = sorted({x for node in nodes for x in tree.names_in(node)}, key=lambda x: x.args[0])
    for low, high in _RANGES if names else _RANGES[:1]:
        values = {}
        for name in names:
            known = assumptions_of(name)
            real = fmpq(source.randrange(low << 40, high << 40), 1 << 40)
            imaginary = fmpq(source.randrange(low << 40, high << 40), 1 << 40)
            if known.is_integer:  # one of unknown parity is odd in the first range, and else even
                real = fmpq(2 * (real * 9).ceil())
                if known.is_odd or (low == 0 and not known.is_even):
                    real += 1
            if known.is_nonnegative:
                real = abs(real)
            if known.is_nonpositive:
                real = -abs(real)
            values[name] = acb(real, imaginary) if are_complex and not known.is_real else acb(real)
        yield values


def _evaluator(ring: Ring, sample: dict[Node, acb], bits: int) -> Evaluate:
    """Return a function that encloses the field's elements, at one sample of its parameters."""
    values = [acb(0)]  # of the ring's variables, of which x does not occur
    for generator in ring.generators:
        node = tree.node_of(ring.constants.element([0, 1])) if generator == THETA else generator
        values.append(enclose(node, sample, bits))

    def of_terms(terms: Terms) -> acb:
        total = acb(0)
        for exponents, coefficient in terms.terms():
            checkpoint()
            term = acb(coefficient)
            for value, k in zip(values, exponents, strict=True):
                if k:
                    term *= value**k
            total += term
        return total

    for k, scale in ring.scales.items():
        values[k] *= of_terms(scale)
    return lambda value: of_terms(value._top) / of_terms(value._bottom)


def _confirm(ring: Ring, measure: Callable[[Evaluate], acb], claim: str) -> None:
    """Raise Undecided unless `measure`, which the claim makes nonzero, is so at each sample."""
    opaque = opaque_generators(ring)
    if not opaque:
        return

    def excludes_zero(sample: dict[Node, acb], bits: int) -> bool:
        with precision(bits):
            return not measure(_evaluator(ring, sample, bits)).contains(0)

    for sample in _samples(ring.generators):
        if not any(excludes_zero(sample, bits) for bits in _PRECISIONS):
            names = ", ".join(excerpt(to_text(g), 30) for g in opaque[:6])
            raise Undecided(
                f"there seems to be a relation among {names}, and so it cannot be shown that "
                f"{claim}; write the entries with fewer functions, as sympy.simplify may"
            )


def is_surely_nonzero(node: Node) -> bool:
    """Tell whether balls show that a tree is not zero, at each sample of its parameters."""
    return all(
        any(not enclose(node, sample, bits).contains(0) for bits in _PRECISIONS)
        for sample in _samples([node])
    )


def confirm_nonzero(value: RationalFunction, claim: str) -> None:
    """Raise Undecided unless a value is truly nonzero. `claim` says what rests on that."""
    _confirm(value._ring, lambda of: of(value), claim)


def confirm_independent(ring: Ring, rows: Sequence[Sequence[RationalFunction]]) -> None:
    """Raise Undecided unless the rows are truly independent, by their Gram determinant."""

    def gram(of: Evaluate) -> acb:
        matrix = acb_mat([[of(a) for a in row] for row in rows])
        is_square = matrix.nrows() == matrix.ncols()
        return (matrix if is_square else matrix * matrix.conjugate().transpose()).det()

    if rows:
        _confirm(ring, gram, "the chains are independent")


def confirm_distinct_roots(ring: Ring, factors: Sequence[Poly]) -> None:
    """Raise Undecided unless the product of the factors is truly without a repeated root."""

    def discriminant(of: Evaluate) -> acb:
        whole = acb_poly([1])
        for factor in factors:
            whole *= acb_poly([of(c) for c in coefficients_of(factor)])
        # Sylvester's matrix of the product and its derivative.
        n, coefficients, slopes = whole.degree(), whole.coeffs(), whole.derivative().coeffs()
        upper = [[0] * k + coefficients + [0] * (n - 2 - k) for k in range(n - 1)]
        lower = [[0] * k + slopes + [0] * (n - 1 - k) for k in range(n)]
        return acb_mat(upper + lower).det()

    if factors:
        _confirm(ring, discriminant, "the eigenvalues differ")


def confirm_no_root_of_unity(ring: Ring, factor: Poly) -> None:
    """Raise Undecided unless a monic factor that formally divides no x^k - 1 truly divides none.

    A function may hide a root of unity, as log(4) / log(2) - 1 does, or one for each value, as
    exp(i pi n) does for a whole n. It cannot if a root is off the unit circle, or if a coefficient
    is analytic and not constant, and so takes infinitely many values.
    """
    coefficients = coefficients_of(factor)
    parts = [terms for c in coefficients for terms in (c._top, c._bottom)]
    used = [g for k, g in enumerate(ring.generators, 1) if any(t.degrees()[k] > 0 for t in parts)]
    if not any(map(_holds_a_function, used)):
        return
    degree, bits = factor.degree(), _PRECISIONS[0]
    with precision(bits):
        evaluators = [_evaluator(ring, sample, bits) for sample in _samples(ring.generators)]
        values = [[of(c) for c in coefficients] for of in evaluators]
        is_off_the_circle = all(
            abs(row[0]) < 1 or any(abs(c) > math.comb(degree, k) for k, c in enumerate(row))
            for row in values
        )
        varies = any(not a.overlaps(b) for a, b in zip(values[0], values[-1], strict=True))
    if not (is_off_the_circle or (varies and all(map(_is_analytic, used)))):
        names = ", ".join(excerpt(to_text(g), 30) for g in used[:6] if g != THETA)
        raise Undecided(
            f"it cannot be told whether an eigenvalue that holds {names} is a root of unity; put "
            "in values, or write the entries with fewer functions, as sympy.simplify may"
        )


def _holds_a_function(node: Node) -> bool:
    """Tell whether a tree is more than sums, products and radicals of numbers, names and pi."""
    if node.op in ("add", "mul"):
        return any(map(_holds_a_function, node.args))
    if node.op == "pow":
        return node.args[1].op != "number" or _holds_a_function(node.args[0])
    return node.op not in ("number", "name", "I", "pi", "root", "theta")


def _is_analytic(node: Node) -> bool:
    """Return True only if a tree has no cuts and no jumps, in names that vary continuously."""
    if node.op == "name":
        return not assumptions_of(node).is_integer
    if not tree.names_in(node):
        return True
    if node.op == "pow":
        base, exponent = node.args
        if not tree.names_in(base):
            return _is_analytic(exponent)
        return exponent.op == "number" and exponent.args[0].q == 1 and _is_analytic(base)
    if node.op == "call":
        return node.args[0] in ("sinh", "cosh", "tanh") and _is_analytic(node.args[1])
    return node.op in _ANALYTIC_OPERATIONS and all(map(_is_analytic, node.args))
