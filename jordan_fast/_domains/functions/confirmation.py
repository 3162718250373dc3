"""Confirm in balls, at true values of the generators, that what is not zero formally is not zero.

An identity such as A P = P J survives any relation among the generators. But with log(a*b) beside
log(a) and log(b), two eigenvalues or two columns that look different may be the same.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from typing import cast

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.functions.elements import RationalFunction, Row
from jordan_fast._domains.functions.generators import is_radical
from jordan_fast._domains.functions.ring import THETA, Ring, Terms
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.precise import acb, acb_mat, acb_poly, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.types import Foreign, Poly
from jordan_fast._runtime.errors import excerpt

Evaluate = Callable[[RationalFunction], acb]

_PRECISIONS = (256, 4096)
# Relations such as asin(sin(a)) = a hold only on a part of the line.
_RANGES = ((0, 1), (2, 5), (-3, -1))


class Undecided(InputError):
    """A value is not written as zero, and balls cannot tell it from zero."""


def opaque_generators(ring: Ring) -> list[Node]:
    """List the generators that are not known to be independent. pi alone is transcendental."""
    found = [g for g in ring.generators if g.op not in ("name", "theta") and not is_radical(g)]
    return [] if found == [tree.PI] else found


def _is_complex(node: Node) -> bool:
    if node.op in ("re", "im") or node.args[:1] == ("conjugate",):
        return True
    return any(isinstance(part, Node) and _is_complex(part) for part in node.args)


def _samples(nodes: Sequence[Node]) -> Iterator[dict[Node, acb]]:
    source, is_complex = random.Random(0), any(map(_is_complex, nodes))
    names = sorted({x for node in nodes for x in tree.names_in(node)}, key=lambda x: x.args[0])
    for low, high in _RANGES if names else _RANGES[:1]:
        values = {}
        for name in names:
            symbol: Foreign = name.args[2] if name.args[2:] else None
            real, imaginary = (fmpq(source.randrange(low << 40, high << 40), 1 << 40) for _ in "ri")
            if getattr(symbol, "is_integer", False):
                real = fmpq(2 * (real * 9).ceil() + (symbol.is_odd or not (symbol.is_even or low)))
            real = abs(real) if getattr(symbol, "is_nonnegative", False) else real
            real = -abs(real) if getattr(symbol, "is_nonpositive", False) else real
            values[name] = acb(real, imaginary * (is_complex and not getattr(symbol, "is_real", 0)))
        yield values


def _evaluator(ring: Ring, sample: dict[Node, acb], bits: int) -> Evaluate:
    theta = tree.node_of(ring.constants.element([0, 1])) if THETA in ring.generators else THETA
    values = [acb(0), *(enclose(theta if g == THETA else g, sample, bits) for g in ring.generators)]

    def of_terms(terms: Terms) -> acb:
        total = acb(0)
        for exponents, coefficient in terms.terms():
            term = acb(coefficient)
            for value, k in zip(values, exponents):
                term *= value**k if k else 1
            total += term
        return total

    for k, scale in ring.scales.items():
        values[k] *= of_terms(scale)
    return lambda value: of_terms(value._top) / of_terms(value._bottom)


def _confirm(ring: Ring, measure: Callable[[Evaluate], acb], claim: str) -> None:
    if not (opaque := opaque_generators(ring)):
        return
    for sample in _samples(ring.generators):
        for bits in _PRECISIONS:
            with precision(bits):
                if not measure(_evaluator(ring, sample, bits)).contains(0):
                    break
        else:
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
    _confirm(value._ring, lambda of: of(value), claim)


def confirm_independent(ring: Ring, rows: Sequence[Sequence[RationalFunction]]) -> None:
    def gram(of: Evaluate) -> acb:
        matrix = acb_mat([[of(a) for a in row] for row in rows])
        is_square = matrix.nrows() == matrix.ncols()
        return (matrix if is_square else matrix * matrix.conjugate().transpose()).det()

    if rows:
        _confirm(ring, gram, "the chains are independent")


def confirm_distinct_roots(ring: Ring, factors: Sequence[Poly]) -> None:
    def discriminant(of: Evaluate) -> acb:
        whole = acb_poly([1])
        for factor in factors:
            whole *= acb_poly([of(c) for c in cast(Row, factor.coeffs())])
        n, ours, slope = whole.degree(), whole.coeffs(), whole.derivative().coeffs()
        rows = [[0] * k + ours + [0] * (n - 2 - k) for k in range(n - 1)]
        return acb_mat(rows + [[0] * k + slope + [0] * (n - 1 - k) for k in range(n)]).det()

    if factors:
        _confirm(ring, discriminant, "the eigenvalues differ")
