"""python-flint cannot pickle its matrices, polynomials and residues, so `register` teaches it.

That changes `copyreg` for the whole process. It stays because programs rely on it: they send such
matrices to their workers, and get back blocks, eigenvalues and polynomials of these types. A type
that no public function takes or returns does not belong here.
"""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Sequence
from typing import SupportsInt, TypeVar

import flint
import numpy as np
from numpy.typing import NDArray

from jordan_fast._domains.finite.contexts import Description, context_of, describe
from jordan_fast._domains.finite.galois import galois_field
from jordan_fast._domains.finite.prime import modulus_of
from jordan_fast._kernels import conversion

T = TypeVar("T")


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


def _integers(sizes: NDArray[np.int32], words: NDArray[np.uint64]) -> flint.fmpz_mat:
    matrix = flint.fmpz_mat(*sizes.shape)
    conversion.unpack(matrix, range(len(sizes)), sizes, words)
    return matrix


def _ints(values: Sequence[SupportsInt]) -> list[int]:
    return [int(value) for value in values]


def _register(
    kind: type[T], reducer: Callable[[T], tuple[Callable[..., T], tuple[object, ...]]]
) -> None:
    copyreg.dispatch_table.setdefault(kind, reducer)  # a program's own comes first


def register() -> None:
    _register(flint.fmpz_mat, lambda m: (_integers, conversion.pack(m)))
    _register(flint.fmpq_poly, lambda f: (flint.fmpq_poly, (f.coeffs(),)))
    _register(flint.fmpq_mat, lambda m: (flint.fmpq_mat, (m.nrows(), m.ncols(), m.entries())))
    _register(flint.nmod, lambda x: (flint.nmod, (int(x), x.modulus())))
    _register(flint.nmod_poly, lambda f: (flint.nmod_poly, (_ints(f.coeffs()), f.modulus())))
    _register(
        flint.nmod_mat,
        lambda m: (flint.nmod_mat, (m.nrows(), m.ncols(), _ints(m.entries()), m.modulus())),
    )
    _register(flint.fq_default, lambda x: (_element, (describe(context_of(x)), _ints(x.to_list()))))
    _register(
        flint.fq_default_poly, lambda f: (_galois_poly, (describe(context_of(f[0])), f.coeffs()))
    )
    _register(flint.fmpz_mod, lambda x: (_scalar, (int(x), modulus_of(x))))
    _register(flint.fmpz_mod_poly, lambda f: (_polynomial, (_ints(f.coeffs()), int(f.modulus()))))
    _register(
        flint.fmpz_mod_mat,
        lambda m: (_matrix, (m.nrows(), m.ncols(), _ints(m.entries()), int(m.modulus()))),
    )
