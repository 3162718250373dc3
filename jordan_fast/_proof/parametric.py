"""Prove the blocks of a matrix with parameters, and its sparse chains.

The exact polynomials of the diagonal blocks give every factor with its multiplicity, so a simple
one needs no generator. Chains are proved as in `components`. Ranks are taken at a point modulo a
prime, where they can only fall.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import islice
from typing import cast

import numpy as np

from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.points import points
from jordan_fast._linalg.chains import Chain, charpoly_of, in_block_order
from jordan_fast._linalg.field import Factors, merged
from jordan_fast._linalg.primary import PrimaryComponent, chains_of, sparse_form
from jordan_fast._linalg.sparse import Sparse, spans, triangular_blocks, values_of
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.parametric.berkowitz import block_charpoly
from jordan_fast._operators.parametric.interpolation import Interpolation
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._operators.sparse.chains import evaluate_component, polynomial_at
from jordan_fast._proof.candidate import Answer, Candidate, Question
from jordan_fast._proof.ranks import has_rank
from jordan_fast._proof.request import Request, Want
from jordan_fast._runtime import tuning
from jordan_fast._runtime.errors import Refuted

_POINTS = 4  # each is unlucky with a probability near 2^-50


def exact_factors(question: Question) -> Factors:
    """Return the factors of the characteristic polynomial, in block order."""
    if question.exact_factors is None:
        field, entries, found = question.field, question.sparse.entries, []
        label = triangular_blocks(entries.starts, entries.rows)
        order = np.argsort(label, kind="stable")
        for nodes in np.split(order, np.flatnonzero(np.diff(label[order])) + 1):
            if len(nodes) == 1:
                found.append((field.poly([-entries.entry(nodes[0], nodes[0]), 1]), 1))
            else:
                found += question.irreducibles.factor(_charpoly(question, entries.principal(nodes)))
        question.exact_factors = merged(field, found)
    return question.exact_factors


def _charpoly(question: Question, block: Sparse) -> Poly:
    def over_rationals(matrix: Sparse) -> Poly:
        found = question.solve_part(SparseOperator(matrix), Request(Want.SIZES))
        return charpoly_of(matrix.field, found.chains)

    if block.width >= tuning.INTERPOLATED_ROWS:
        interpolation = Interpolation(block)
        if interpolation.points * tuning.ENTRIES_FOR_A_POINT <= block.width * len(block.rows):
            return interpolation.charpoly(over_rationals)
    return block_charpoly(ParametricOperator.of_sparse(block), range(block.width))


class ByDiagonalBlocks(Candidate):
    """This candidate for all the sizes, or for the repeated chains, claims nothing."""

    def prove(self, question: Question) -> Answer:
        field, factors = cast(FunctionField, question.field), exact_factors(question)
        field.confirm_distinct_roots([factor for factor, _ in factors])
        repeated = [factor for factor, power in factors if power > 1]
        if question.request.needs_columns and not repeated:
            return Answer([], Sparse.side_by_side(field, question.n, []), sparse_form(field, []))
        if question.request.needs_columns:
            return question.ask(question.request._replace(factors=tuple(repeated)))
        unsettled = [factor for factor in repeated if not _has_one_block(question, factor)]
        chains = [Chain(f, power) for f, power in factors if power == 1 or f not in unsettled]
        if unsettled:
            chains += question.ask(question.request._replace(factors=tuple(unsettled))).chains
        return Answer(in_block_order(field, chains))


def _has_one_block(question: Question, factor: Poly) -> bool:
    if factor.degree() > 1 or cast(FunctionField, question.field).opaque_generators:
        return False
    return _has_rank_somewhere(polynomial_at(factor, question.sparse.entries), question.n - 1, 1)


class ParametricChains(Candidate):
    """This candidate has sparse generators for the given factors, over a field with no opaque
    generator.
    """

    def __init__(self, components: list[PrimaryComponent]) -> None:
        self._components = components

    def prove(self, question: Question) -> Answer:
        field, matrix, components, bases = question.field, question.sparse, self._components, []
        if question.request.given != tuple(each.factor for each in components):
            raise Refuted("the chains with parameters are those of another eigenvalue")
        question.irreducibles.check_coprime(question.request.given or ())
        for component in components:
            (factor, sizes, *_), d = component, component.factor.degree()
            basis, closed = evaluate_component(matrix, component, lambda _: None)
            if not closed:
                raise Refuted("a chain with parameters does not end in zero")
            ends = d * np.cumsum(sizes)
            lowest, tops = (
                basis.take(spans(x, np.full(len(sizes), d))) for x in (ends - d * sizes, ends - d)
            )
            if not _has_rank_somewhere(lowest, lowest.width):
                raise Refuted("the chains with parameters are dependent")
            spanning = Sparse.side_by_side(
                field, matrix.n, [polynomial_at(factor, matrix.entries), tops]
            )
            if not _has_rank_somewhere(spanning, matrix.n):
                raise Refuted("a chain with parameters is missing or too short")
            bases.append(basis)
        form = sparse_form(field, [component[:2] for component in components])
        return Answer(chains_of(components), Sparse.side_by_side(field, matrix.n, bases), form)


def _has_rank_somewhere(vectors: Sparse, rank: int, tries: int = _POINTS) -> bool:
    field = cast(FunctionField, vectors.field)
    for point in islice(points(field.ring), tries):
        with suppress(ZeroDivisionError):
            values = values_of(int(point(field(x))) for x in vectors.values)
            image = vectors._replace(field=prime_field(point.prime), values=values)
            if has_rank(image.only(values.astype(bool)), rank):
                return True
    return False
