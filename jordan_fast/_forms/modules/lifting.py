"""The solutions of every A_k X = X B_k over Q are found modulo primes.

Each prime is spun afresh. With a solution written as one long row, their reduced echelon basis does
not depend on how they were found, and so it can be lifted. An unlucky prime has more solutions, or
later pivots. Only the exact check ends the search, and one prime bounds the dimension.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from flint import fmpq_mat, fmpz_mat, nmod_mat
from numpy.typing import NDArray

from jordan_fast import LimitError
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.modules.spinning import Decompose, RandomSolutions, solutions
from jordan_fast._kernels import conversion
from jordan_fast._linalg.exact_gauss_jordan import array_of, reduced_form
from jordan_fast._linalg.exact_integers import joined_rows
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._linalg.modular.vector_reconstruction import Reconstruction
from jordan_fast._linalg.presentations import Modules
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.homomorphisms import (
    Bound,
    check_dimension,
    check_independent,
    check_solutions,
)
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.limits import check_matrix

_SPARE_PRIMES = 1

Shape = tuple[int, ...]  # the dimension and then the pivots, all negated
Image = tuple[NDArray[np.int32], Bound]  # the echelon basis, and its evidence


def rational_basis(modules: Modules, decompose: Decompose) -> list[Matrix]:
    """Return the proved echelon basis of the solutions over Q, each made of coprime integers."""
    basis = lift_images(_images(modules, decompose), lambda shape: _Lift(modules, shape))
    if basis is None:
        raise LimitError("the primes ran out before the numbers in the answer were found")
    return basis


def likely_dimension(modules: Modules, decompose: Decompose) -> int:
    """Guess the dimension of the solutions over Q from one prime, with no basis and no proof."""
    draws = RandomSolutions(*next(_reductions(modules)), decompose)
    next(draws)
    return draws.freedom


def _reductions(modules: Modules) -> Iterator[tuple[EntryField, Modules]]:
    """Yield the matrices modulo each prime that divides no denominator."""
    is_one = modules.target is modules.source
    given = [*modules.source] if is_one else [*modules.target, *modules.source]
    cleared, count = [QQ.to_coefficients(matrix) for matrix in given], len(modules.source)
    for prime in descending_primes():
        if not all(denominator % prime for _, denominator in cleared):
            continue
        field = prime_field(prime)
        residues = [field.from_coefficients(*matrix) for matrix in cleared]
        sides = (residues, residues) if is_one else (residues[:count], residues[count:])
        yield field, Modules(*sides)


def _images(modules: Modules, decompose: Decompose) -> Iterator[list[tuple[int, Shape, Image]]]:
    """Yield the echelon basis modulo each prime, one to a batch."""
    for field, residues in _reductions(modules):
        prime, (found, bound) = field.characteristic, solutions(field, residues, decompose)
        check_matrix(len(found), math.prod(modules.shape))
        rows = np.zeros((len(found), math.prod(modules.shape)), np.int32)
        pivots: list[int] = []
        if found:
            form = reduced_form(np.stack([_flattened(X) for X in found]), prime)
            rows[range(len(found)), form.pivots], rows[:, form.free] = 1, form.weights
            pivots = form.pivots.tolist()
        yield [(prime, tuple(-k for k in (len(found), *pivots)), (rows, bound))]


def _flattened(matrix: Matrix) -> NDArray[np.generic]:
    assert isinstance(matrix, nmod_mat)
    return array_of(matrix).ravel()


class _Lift:
    """This lifts the echelon basis of one shape, and settles only once that is proved."""

    def __init__(self, modules: Modules, shape: Shape) -> None:
        self._modules, self._places = modules, [divmod(-k, modules.shape[1]) for k in shape[1:]]
        self._rows = Reconstruction(len(self._places), _SPARE_PRIMES)

    def add(self, prime: int, image: Image) -> None:
        self._prime, (self._residues, self._bound) = prime, image
        self._rows.add(prime, self._residues)

    def settle(self) -> list[Matrix] | None:
        if (guess := self._guess()) is None:
            return None
        basis: list[Matrix] = [fmpq_mat(solution) for solution in guess]
        try:
            check_solutions(self._modules, basis)
        except Refuted:
            self._rows.reject()
            return None
        with must_hold():
            check_independent(QQ, basis, self._places)
            check_dimension(QQ, self._modules, self._bound, len(basis))
        return basis

    def _guess(self) -> list[fmpz_mat] | None:
        (m, n), prime = self._modules.shape, self._prime
        if len(self._rows.primes) == 1:  # small whole numbers are common, and need no second
            balanced = (self._residues.astype(np.int64) + prime // 2) % prime - prime // 2
            if np.abs(balanced).max(initial=0) < math.isqrt(prime):
                return [conversion.from_array(row.reshape(m, n)) for row in balanced]
        if (rows := self._rows.settle()) is None:
            return None
        return [_reshaped(row, m, n) for row in rows]


def _reshaped(row: fmpz_mat, m: int, n: int) -> fmpz_mat:
    column = row.transpose()
    parts = (conversion.take_rows(column, range(i * n, i * n + n)).transpose() for i in range(m))
    return joined_rows(parts, m, n)
