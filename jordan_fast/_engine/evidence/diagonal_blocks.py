"""With parameters, the exact polynomials of the diagonal blocks give every factor.

Each block is factored apart, since a product of formulas is far longer than its factors. A simple
factor then needs no generator. Nor does a repeated one, if a symmetry or the minimal polynomial
settles its blocks, and the engine is asked only about the others.
"""

from __future__ import annotations

import numpy as np

from jordan_fast._engine.evidence.candidate import Candidate, Inquiry
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import Factors, merged
from jordan_fast._linalg.primary import sparse_form
from jordan_fast._linalg.sparse import Sparse, triangular_blocks
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.parametric.berkowitz import block_charpoly
from jordan_fast._operators.parametric.grid import Grid
from jordan_fast._operators.parametric.interpolation import Interpolation
from jordan_fast._proof.charpoly import has_one_block, prove_by_determinant, prove_repeated_chains
from jordan_fast._proof.formula_sizes import hermitian_sizes, sizes_by_minpoly
from jordan_fast._proof.question import Answer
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
        wanted = [factor for factor in repeated if not has_one_block(inquiry, factor)]
        sizes = _settled(inquiry, factors, wanted) if wanted else []
        if unsettled := tuple(f for f in wanted if all(chain.factor != f for chain in sizes)):
            sizes += inquiry.ask(request._replace(factors=unsettled)).chains
        return prove_by_determinant(inquiry, factors, Answer(sizes))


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
                factors += inquiry.irreducibles.factor(_charpoly(entries.principal(nodes)))
        inquiry.exact_factors = merged(field, factors)
    return inquiry.exact_factors


def _settled(inquiry: Inquiry, factors: Factors, wanted: list[Poly]) -> list[Chain]:
    """Return all the blocks of those wanted factors that need no generator on formulas."""
    entries = inquiry.sparse.entries
    numbers = [k for k, (factor, _) in enumerate(factors) if factor in wanted]
    if chains := hermitian_sizes(entries, [factors[k] for k in numbers]):
        return chains
    # Elimination meets no other eigenvalue, and is quick while f(A) is sparse.
    is_sparse = len(entries.rows) <= tuning.ELIMINATED_ENTRIES * inquiry.n
    if is_sparse and all(factor.degree() == 1 for factor in wanted):
        return []
    if inquiry.n < tuning.INTERPOLATED_ROWS:
        return []
    return sizes_by_minpoly(entries, [factor for factor, _ in factors], numbers)


def _charpoly(block: Sparse) -> Poly:
    """Return a block's polynomial: by interpolation if that is the quicker, or on formulas."""
    if block.width >= tuning.INTERPOLATED_ROWS and np.any(abs(block.rows - block.columns) > 1):
        plan = min(map(Interpolation, (block, block.transpose())), key=lambda p: p.grid.points)
        if _repays_a_grid(block, plan.grid):
            return plan.charpoly()
    return block_charpoly(ParametricOperator.of_sparse(block), range(block.width))


def _repays_a_grid(block: Sparse, grid: Grid) -> bool:
    """Compare rough microseconds: a polynomial at each point, against Berkowitz's products."""
    n = block.width
    each_prime = grid.points * (30 + n + n**3 // 300) + max(grid.lengths) ** 2 // 2
    # With many variables the formulas have far fewer terms than the grid has points.
    has_few_variables = sum(length > 2 for length in grid.lengths) <= 2 < max(grid.lengths)
    each_product = 2 + grid.points // 200 if has_few_variables else 2
    return each_prime * grid.primes_needed <= n * n * len(block.rows) // 3 * each_product
