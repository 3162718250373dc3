"""With parameters, the exact polynomials of the diagonal blocks give every factor.

Each block is factored apart, since a product of formulas is far longer than its factors. A simple
factor then needs no generator, and the engine is asked only about the repeated ones.
"""

from __future__ import annotations

import numpy as np

from jordan_fast._engine.evidence.candidate import Candidate, Inquiry
from jordan_fast._linalg.chains import charpoly_of
from jordan_fast._linalg.field import Factors, merged
from jordan_fast._linalg.primary import sparse_form
from jordan_fast._linalg.sparse import Sparse, triangular_blocks
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.parametric.berkowitz import block_charpoly
from jordan_fast._operators.parametric.interpolation import Interpolation
from jordan_fast._operators.sparse.base import SparseOperator
from jordan_fast._proof.charpoly import has_one_block, prove_by_determinant, prove_repeated_chains
from jordan_fast._proof.question import Answer
from jordan_fast._proof.request import Request, Want
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint


class ByDiagonalBlocks(Candidate):
    """A candidate for all the sizes, or for the repeated chains, that starts from nothing."""

    def prove(self, inquiry: Inquiry) -> Answer:
        factors, request, field = exact_factors(inquiry), inquiry.request, inquiry.field
        # A hidden relation is refused now, before any chain is looked for.
        field.confirm_distinct_roots([factor for factor, _ in factors])
        repeated = [factor for factor, power in factors if power > 1]
        if request.needs_columns:
            if repeated:
                chains = inquiry.ask(request._replace(factors=tuple(repeated)))
            else:
                no_columns = Sparse.side_by_side(field, inquiry.n, [])
                chains = Answer([], no_columns, sparse_form(field, []))
            return prove_repeated_chains(inquiry, factors, chains)
        unsettled = tuple(factor for factor in repeated if not has_one_block(inquiry, factor))
        sizes = inquiry.ask(request._replace(factors=unsettled)) if unsettled else Answer([])
        return prove_by_determinant(inquiry, factors, sizes)


def exact_factors(inquiry: Inquiry) -> Factors:
    """Return the factors of the characteristic polynomial, in block order. They are kept."""
    if inquiry.exact_factors is None:
        field, entries, factors = inquiry.field, inquiry.sparse.entries, []
        labels = triangular_blocks(entries.starts, entries.rows)
        order = np.argsort(labels, kind="stable")
        for nodes in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
            checkpoint()
            if len(nodes) == 1:
                factors.append((field.poly([-entries.entry(nodes[0], nodes[0]), 1]), 1))
            else:
                factors += inquiry.irreducibles.factor(_charpoly(inquiry, entries.principal(nodes)))
        inquiry.exact_factors = merged(field, factors)
    return inquiry.exact_factors


def _charpoly(inquiry: Inquiry, block: Sparse) -> Poly:
    """Return a block's polynomial: by interpolation if that needs few points, or by Berkowitz."""

    def over_rationals(matrix: Sparse) -> Poly:
        answer = inquiry.solve_part(SparseOperator(matrix), Request(Want.SIZES))
        return charpoly_of(matrix.field, answer.chains)

    if block.width >= tuning.INTERPOLATED_ROWS:
        interpolation = Interpolation(block)
        if interpolation.points * tuning.ENTRIES_FOR_A_POINT <= block.width * len(block.rows):
            return interpolation.charpoly(over_rationals)
    return block_charpoly(ParametricOperator.of_sparse(block), range(block.width))
