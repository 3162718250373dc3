"""Prove that sparse chains are all the chains of their factors.

If each ends in zero and their lowest levels are independent, those of f span a space S on which A
is J. If also the columns of f(A) and the A^k v span everything, then f(A) is onto, and so
invertible, on the quotient by S. No chain is then missing or too short. A - t I over K(t) stands in
for f(A), whose cokernel it shares. Where the factors are not
given, `SimplePart` shows the same without that rank.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from jordan_fast._linalg.chains import Chain, in_block_order
from jordan_fast._linalg.field import CoordinateField, Factors
from jordan_fast._linalg.primary import PrimaryComponent, chains_of, sparse_form
from jordan_fast._linalg.restriction import (
    coordinates_of,
    from_coordinates,
    with_multiples,
    without_denominator,
)
from jordan_fast._linalg.sparse import Sparse, Values, spans
from jordan_fast._operators.sparse.base import SparseOperator, at_each_power
from jordan_fast._operators.sparse.chains import evaluate_component
from jordan_fast._proof.audit import random_words
from jordan_fast._proof.candidate import Answer, Candidate, Question
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.ranks import has_rank
from jordan_fast._proof.request import Want, Which
from jordan_fast._proof.simple_part import SimplePart
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.progress import Report


class SparseChains(Candidate):
    """This candidate has sparse generators for the wanted factors, in block order.

    Unless the factors are given, it needs only the repeated ones. It may have a few more.
    """

    def __init__(self, components: list[PrimaryComponent]) -> None:
        self._components = components

    def prove(self, question: Question) -> Answer:
        request, field, components = question.request, question.field, self._components
        matrix, irreducibles = question.sparse, question.irreducibles
        if request.given not in (None, tuple(each.factor for each in components)):
            raise Refuted("the chains are those of another eigenvalue")
        is_whole = sum(each.width for each in components) == matrix.n
        if request.factors is Which.ALL and request.want is not Want.SIZES and not is_whole:
            raise Refuted("the chains do not have n vectors")
        bases = []
        if request.certify:
            needs_rank = request.given is not None and not is_whole  # n columns leave no room
            bases = _prove_components(matrix, components, irreducibles, question.report, needs_rank)
        simple: Factors = []
        if request.given is None and not is_whole:
            rest = SimplePart(matrix, components, irreducibles, question.pool)
            simple = rest.factors(question.report) if request.factors is Which.ALL else []
        if not request.needs_columns:
            chains = chains_of(components) + [Chain(factor, 1) for factor, _ in simple]
            return Answer(in_block_order(field, chains))
        kept = [k for k, c in enumerate(components) if request.selects(c.factor, c.multiplicity)]
        components = [components[k] for k in kept]
        basis = from_coordinates(matrix.field, _together(matrix, [bases[k] for k in kept]))
        return Answer(chains_of(components), basis, sparse_form(field, [c[:2] for c in components]))


def _prove_components(
    matrix: SparseOperator,
    components: Sequence[PrimaryComponent],
    irreducibles: Irreducibles,
    report: Report,
    needs_rank: bool,
) -> list[Sparse]:
    """Return the coordinates of P's columns for each component, or raise Refuted."""
    irreducibles.check_coprime([component.factor for component in components])
    total, done = sum(component.width for component in components), 0

    def passed(more: int) -> None:
        nonlocal done
        done += more
        report("proof", done, total)

    bases = []
    for component in components:
        if component.generators.shape != (matrix.n, len(component.sizes)):
            raise Refuted("the generators do not match the sizes")
        if np.any(np.diff(component.sizes, append=1) > 0):
            raise Refuted("the blocks are out of order")
        basis, closed = evaluate_component(matrix, component, passed)
        if not closed:
            raise Refuted("A P differs from P J: a chain does not end in zero")
        _check_independent(matrix.field, component, basis)
        if needs_rank:
            _check_complete(matrix, component)
        bases.append(basis)
    form = sparse_form(matrix.field, [component[:2] for component in components])
    _audit(matrix, _together(matrix, bases), coordinates_of(form))
    return bases


def _together(matrix: SparseOperator, parts: Sequence[Sparse]) -> Sparse:
    return Sparse.side_by_side(matrix.field.prime_field, matrix.n * matrix.field.degree, parts)


def _check_independent(field: CoordinateField, component: PrimaryComponent, basis: Sparse) -> None:
    sizes, d = component.sizes, component.factor.degree()
    if len(sizes) < 2:  # as f is irreducible, one nonzero vector is enough
        are_independent = not len(sizes) or basis.starts[1] > 0
    else:
        lowest = basis.take(spans(d * (np.cumsum(sizes) - sizes), np.full(len(sizes), d)))
        parts = [lowest]
        if d == 1 and component.advice is not None:  # the free rows decide an eigenvector
            parts.insert(0, lowest.without_rows(component.advice.columns))
        rank = field.degree * lowest.width
        are_independent = any(has_rank(with_multiples(field, part), rank) for part in parts)
    if not are_independent:
        raise Refuted("the columns of P are dependent")


def _check_complete(matrix: SparseOperator, component: PrimaryComponent) -> None:
    field, r, d = matrix.field, matrix.field.degree, component.factor.degree()
    shifted, order = matrix.shifted(component.factor)[0], None
    tops = with_multiples(field, coordinates_of(component.generators))
    rows, columns = (at_each_power(x, r, d) for x in (tops.rows, tops.columns))
    shape = d * tops.height, d * tops.width
    multiples = Sparse.of(tops.field, shape, rows, columns, np.repeat(tops.values, d))
    if (advice := component.advice) is not None:
        shifted = shifted.take(advice.columns)
        first = r * d * int(np.sum(component.sizes == 1)) * (advice.is_deflated and d == 1)
        order = advice.rows, np.roll(np.arange(shifted.width + multiples.width), first)
    spanning = Sparse.side_by_side(tops.field, shape[0], [shifted, multiples])
    if not has_rank(spanning, shape[0], order):
        raise Refuted("a chain is missing or too short")


def _audit(matrix: SparseOperator, basis: Sparse, form: Sparse) -> None:
    """Check y A P = y P J on coordinates for random rows y, in NumPy and not in the kernels."""
    field, multiples = matrix.field.prime_field, with_multiples(matrix.field, basis)
    # A small field needs many rows. There, 2^25 products of two residues stay below 2^63.
    kind = np.int64 if 0 < field.characteristic < 2**19 else object

    def product_by(right: Sparse) -> Callable[[Values], Values]:
        values, filled = right.values.astype(kind, copy=False), np.flatnonzero(right.lengths)

        def times(row: Values) -> Values:
            result = np.zeros(right.width, kind)
            result[filled] = np.add.reduceat(row[right.rows] * values, right.starts[filled])
            return field.reduced(result)

        return times

    (a, below_a), (j, below_j) = matrix.whole, without_denominator(form)
    by_a, by_p, by_multiples, by_j = map(product_by, (a, basis, multiples, j))
    for row in random_words(field, basis.height).astype(kind) if basis.width else ():
        if not np.array_equal(by_p(by_a(row)) * below_j, by_j(by_multiples(row)) * below_a):
            raise Refuted("A P differs from P J")
