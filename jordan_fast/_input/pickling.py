"""python-flint cannot pickle its matrices, polynomials and residues, so `register` teaches it.

That changes `copyreg` for the whole process. It stays because programs rely on it: they send such
matrices to their workers, and get back blocks, eigenvalues and polynomials of these types. A type
that no public function takes or returns does not belong here.

A small matrix is the list of its entries. A large one is packed into arrays, since pickle would
keep several objects for each entry, and python-flint would rebuild it without the gate for memory.
"""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Sequence
from typing import SupportsInt, TypeAlias, TypeVar

import flint
import numpy as np
from numpy.typing import NDArray

from jordan_fast._domains.finite.contexts import Description, context_of, describe
from jordan_fast._domains.finite.galois import galois_field
from jordan_fast._domains.finite.prime import modulus_of
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._kernels import conversion
from jordan_fast._kernels.weights import matrix_bytes
from jordan_fast._linalg.long_residues import long_residues
from jordan_fast._runtime.limits import check_matrix, check_memory, check_weight, keeping_headroom
from jordan_fast._runtime.time_limits import stoppable

T = TypeVar("T")
Reduced: TypeAlias = tuple[Callable[..., T], tuple[object, ...]]

_LARGE_BYTES = 2**16
_PICKLED_COPIES = 5  # the arrays, their bytes, and the stream as it grows


def _scalar(value: int, p: int) -> flint.fmpz_mod:
    return flint.fmpz_mod_ctx(p)(value)


def _polynomial(coefficients: list[int], p: int) -> flint.fmpz_mod_poly:
    return flint.fmpz_mod_poly_ctx(p)([*coefficients])


def _matrix(rows: int, columns: int, entries: list[int], p: int) -> flint.fmpz_mod_mat:
    return flint.fmpz_mod_mat(rows, columns, entries, flint.fmpz_mod_ctx(p))


def _element(field: Description, coordinates: list[int]) -> flint.fq_default:
    return galois_field(*field).element(coordinates)


def _galois_poly(field: Description, coefficients: list[flint.fq_default]) -> flint.fq_default_poly:
    return galois_field(*field).poly(coefficients)


@keeping_headroom
def _integers(sizes: NDArray[np.int32], words: NDArray[np.uint64]) -> flint.fmpz_mat:
    check_matrix(*sizes.shape)
    matrix = flint.fmpz_mat(*sizes.shape)
    conversion.unpack(matrix, range(len(sizes)), sizes, words)
    return matrix


def _reduced_integers(matrix: flint.fmpz_mat) -> Reduced[flint.fmpz_mat]:
    check_memory(_PICKLED_COPIES * matrix_bytes(matrix))
    return _integers, conversion.pack(matrix)


@keeping_headroom
def _fractions(numerators: flint.fmpz_mat, denominators: flint.fmpz_mat | None) -> flint.fmpq_mat:
    """Divide two matrices entry by entry. None stands for denominators of 1."""
    if denominators is None:
        return QQ.from_coefficients([numerators])
    check_weight(matrix_bytes(numerators) + matrix_bytes(denominators))
    matrix = flint.fmpq_mat(numerators.nrows(), numerators.ncols())
    for i in stoppable(range(matrix.nrows())):
        for j in range(matrix.ncols()):
            matrix[i, j] = flint.fmpq(numerators[i, j], denominators[i, j])
    return matrix


@keeping_headroom
def _reduced_fractions(matrix: flint.fmpq_mat) -> Reduced[flint.fmpq_mat]:
    height, width, weight = matrix.nrows(), matrix.ncols(), matrix_bytes(matrix)
    if weight < _LARGE_BYTES:
        return flint.fmpq_mat, (height, width, matrix.entries())
    check_weight(weight)
    if conversion.fraction_bits(matrix)[1] == 1:
        return _fractions, (QQ.to_coefficients(matrix)[0][0], None)
    numerators, denominators = flint.fmpz_mat(height, width), flint.fmpz_mat(height, width)
    for i in stoppable(range(height)):
        for j in range(width):
            entry = matrix[i, j]
            numerators[i, j], denominators[i, j] = entry.p, entry.q
    return _fractions, (numerators, denominators)


def _word_residues(integers: flint.fmpz_mat, modulus: int) -> flint.nmod_mat:
    check_weight(matrix_bytes(integers))
    return flint.nmod_mat(integers, modulus)


@keeping_headroom
def _long_residues(integers: flint.fmpz_mat, modulus: int) -> flint.fmpz_mod_mat:
    check_weight(matrix_bytes(integers))
    return long_residues(integers, flint.fmpz_mod_ctx(modulus))


@keeping_headroom
def _reduced_residues(
    matrix: flint.nmod_mat | flint.fmpz_mod_mat,
) -> Reduced[flint.nmod_mat | flint.fmpz_mod_mat]:
    is_word, modulus = isinstance(matrix, flint.nmod_mat), int(matrix.modulus())
    if (weight := matrix_bytes(matrix)) < _LARGE_BYTES:
        listed = matrix.nrows(), matrix.ncols(), _ints(matrix.entries()), modulus
        return flint.nmod_mat if is_word else _matrix, listed
    check_weight(weight)
    integers = conversion.from_residues(matrix)
    return _word_residues if is_word else _long_residues, (integers, modulus)


def _ints(values: Sequence[SupportsInt]) -> list[int]:
    return [int(value) for value in values]


def _register(kind: type[T], reducer: Callable[[T], Reduced[object]]) -> None:
    copyreg.dispatch_table.setdefault(kind, reducer)  # a program's own comes first


def register() -> None:
    _register(flint.fmpz_mat, _reduced_integers)
    _register(flint.fmpq_poly, lambda f: (flint.fmpq_poly, (f.coeffs(),)))
    _register(flint.fmpq_mat, _reduced_fractions)
    _register(flint.nmod, lambda x: (flint.nmod, (int(x), x.modulus())))
    _register(flint.nmod_poly, lambda f: (flint.nmod_poly, (_ints(f.coeffs()), f.modulus())))
    _register(flint.nmod_mat, _reduced_residues)
    _register(flint.fq_default, lambda x: (_element, (describe(context_of(x)), _ints(x.to_list()))))
    _register(
        flint.fq_default_poly, lambda f: (_galois_poly, (describe(context_of(f[0])), f.coeffs()))
    )
    _register(flint.fmpz_mod, lambda x: (_scalar, (int(x), modulus_of(x))))
    _register(flint.fmpz_mod_poly, lambda f: (_polynomial, (_ints(f.coeffs()), int(f.modulus()))))
    _register(flint.fmpz_mod_mat, _reduced_residues)
