"""A problem is a request, with what a glance at the matrix shows: its size, field and pattern.

The planner's choice reads the matrix only through this record and the `Survey`. Each fact is
measured only where some rule asks for it, so that a tiny matrix pays for almost none.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpz_mat, nmod_mat

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._engine.evidence.candidate import Inquiry
from jordan_fast._engine.settings import Settings
from jordan_fast._kernels.components import strong_components, weak_components
from jordan_fast._linalg.field import CoordinateField, EntryField
from jordan_fast._linalg.restriction import has_a_long_denominator
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.choice import dense_kind
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.blocks import small_component
from jordan_fast._proof.request import Request, Want, Which
from jordan_fast._runtime import conventions, tuning
from jordan_fast._runtime.conventions import Convention
from jordan_fast._runtime.limits import MAX_SIZE

_TEST_PRIME = 2**31 - 1  # if it is unlucky, a matrix only takes a slower route
_MOST_DENSE_ROWS = 4000  # of a sparse matrix that is made dense for the sake of its denominators
# Sparse sequences lift n bits for each bit of the common denominator, and dense steps lift the
# product of the rows' own. A bit of the first costs as much as so many of the second.
_SEQUENCE_BITS = 30


class Problem(NamedTuple):
    request: Request
    field: EntryField
    n: int
    has_parameters: bool
    has_workers: bool  # the caller has given an executor
    has_charpoly: bool  # the caller has given the characteristic polynomial
    nonzeros: int  # exact if at most one entry in eight; n^2 if they were not counted

    # These are measured from SPARSE_SOLVER_ROWS rows, or with parameters.
    is_sparse: bool = False
    is_interpolable: bool = False  # with parameters: all the factors are known, and a grid suits
    is_packed: bool = False  # the dense matrix would be held in planes of bits
    large_nodes: int = 0  # the rows of a sparse matrix in its large strong components
    has_unlike_denominators: bool = False  # for a structure, if most rows are in those components
    is_direct_sum: bool = False  # of triangular parts, none with over half of the rows

    # These are measured over Q, up to NULLSPACE_MOST_ROWS rows.
    bits: int | None = None  # of the longest entry of B = D A
    has_long_entries: bool = False  # so long that python-flint beats the primes
    is_squarefree: bool = False  # the polynomial; up to NULLSPACE_ROWS rows

    @property
    def is_structure(self) -> bool:
        """Tell whether the request is for the block sizes of every factor."""
        return self.request.want is Want.SIZES and self.request.factors is Which.ALL

    @property
    def is_over_a_prime_field(self) -> bool:
        return not self.has_parameters and self.field.degree == 1

    def convention(self, wanted: Sequence[Poly] | None) -> Convention:
        """Return the rule that picks the generators of these factors, which may be unknown yet."""
        want, factors, _ = self.request
        if want is Want.SIZES or want is Want.LEFT_CHAINS:
            return Convention.ANY
        if factors is Which.ALL or not self.is_over_a_prime_field:
            return Convention.RATIONAL_FORM
        if self.nonzeros > conventions.most_nonzeros_for_elimination(self.n):
            return Convention.RATIONAL_FORM
        degree = max((factor.degree() for factor in wanted or ()), default=0)
        if conventions.allows_elimination(self.n, degree):
            return Convention.ELIMINATION
        return Convention.RATIONAL_FORM


def problem_of(inquiry: Inquiry, settings: Settings) -> Problem:
    """Return the problem of a job, in about one pass over its matrix."""
    request, field, n = inquiry.request, inquiry.field, inquiry.n
    has_parameters = not isinstance(field, CoordinateField)
    has_workers, has_charpoly = settings.executor is not None, settings.charpoly is not None
    problem = Problem(request, field, n, has_parameters, has_workers, has_charpoly, n * n)
    if has_parameters:
        return problem if request.given is None else _with_density(problem, inquiry)
    if n >= min(tuning.SPARSE_SOLVER_ROWS, conventions.ELIMINATION_ROWS):
        problem = _with_pattern(_with_density(problem, inquiry), inquiry)
        if problem.convention(request.given) is Convention.ELIMINATION:
            return problem
    is_rational = field.degree == 1 and not field.characteristic
    if is_rational and n <= tuning.NULLSPACE_MOST_ROWS and not has_workers:
        return _with_entries(problem, inquiry)
    return problem


def _with_density(problem: Problem, inquiry: Inquiry) -> Problem:
    n = problem.n
    nonzeros = inquiry.matrix.count_nonzeros(n * n // 8)
    is_sparse = n > MAX_SIZE or tuning.SPARSE_SOLVER_RATIO * nonzeros <= n * n
    problem = problem._replace(nonzeros=nonzeros, is_sparse=is_sparse)
    if problem.has_parameters and inquiry.exact_factors is not None:
        return problem._replace(is_interpolable=suits_interpolation(inquiry.matrix))
    return problem


def suits_interpolation(matrix: Operator) -> bool:
    """Tell whether a matrix with parameters is large and dense, and has only one or two."""
    n, field = matrix.n, matrix.field
    assert isinstance(field, FunctionField)
    if n < tuning.INTERPOLATED_BASIS_ROWS or len(field.generators) > 2:
        return False
    return 4 * matrix.count_nonzeros(n * n // 4) >= n * n


def _with_pattern(problem: Problem, inquiry: Inquiry) -> Problem:
    request, field, n = problem.request, problem.field, problem.n
    if not problem.is_sparse:
        return problem  # no estimate will be compared with a sparse solver's
    problem = problem._replace(is_packed=dense_kind(field, n) is PackedOperator)
    if problem.is_structure or request.factors is Which.REPEATED:
        entries = inquiry.sparse.entries
        sizes = np.bincount(strong_components(entries.starts, entries.rows))
        large_nodes = int(sizes[sizes > small_component(field)].sum())
        is_mostly_large = problem.is_structure and n <= min(2 * large_nodes, _MOST_DENSE_ROWS)
        is_unlike = is_mostly_large and _has_unlike_denominators(entries)
        return problem._replace(large_nodes=large_nodes, has_unlike_denominators=is_unlike)
    is_whole_form = request.want is Want.CHAINS and request.factors is Which.ALL
    if is_whole_form and problem.is_over_a_prime_field and n >= tuning.DIRECT_SUM_ROWS:
        is_thin = tuning.SPARSE_SOLVER_RATIO * problem.nonzeros <= n * n  # even if n is huge
        return problem._replace(is_direct_sum=is_thin and _is_direct_sum(inquiry.sparse.entries))
    return problem


def _has_unlike_denominators(matrix: Sparse) -> bool:
    """Tell whether the common denominator is much of the product of the rows' own."""
    bits = max((x.q.bit_length() for x in matrix.values if type(x) is fmpq), default=0)
    least_bits = max(
        matrix.height * bits // _SEQUENCE_BITS, 2 * bits, tuning.SHORT_DENOMINATOR_BITS
    )
    return bits > 0 and has_a_long_denominator(matrix, least_bits)


def _is_direct_sum(matrix: Sparse) -> bool:
    n, starts, rows = matrix.height, matrix.starts, matrix.rows
    is_triangular = int(strong_components(starts, rows).max()) == n - 1  # each node is one
    return is_triangular and 2 * int(np.bincount(weak_components(starts, rows)).max()) <= n


def _with_entries(problem: Problem, inquiry: Inquiry) -> Problem:
    matrix = inquiry.dense
    assert isinstance(matrix, ScaledOperator)
    # Primes see the short lines. Their rival for a structure does too, so there B decides.
    bits = matrix.bits if problem.is_structure else matrix.line_bits
    has_long_entries = bits >= tuning.NULLSPACE_BITS_BY_ROWS * matrix.n**2
    is_squarefree, is_small = False, matrix.n <= tuning.NULLSPACE_ROWS
    if not has_long_entries and is_small and matrix.n > tuning.NULLSPACE_DEFECTIVE_ROWS:
        if matrix.line_bits == matrix.bits:
            is_squarefree = _is_squarefree_modulo_a_prime(matrix.coefficients[0])
    return problem._replace(
        bits=matrix.bits, has_long_entries=has_long_entries, is_squarefree=is_squarefree
    )


def _is_squarefree_modulo_a_prime(matrix: fmpz_mat) -> bool:
    charpoly = nmod_mat(matrix, _TEST_PRIME).charpoly()
    return charpoly.gcd(charpoly.derivative()).degree() == 0
