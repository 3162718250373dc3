"""Let the python-flint types that results are made of be pickled; python-flint does not."""

from __future__ import annotations

import copyreg
from collections.abc import Callable
from typing import Any

import flint

from jordan_fast._exact.fields import modulus_of


def _scalar(value: int, p: int) -> Any:
    return flint.fmpz_mod_ctx(p)(value)


def _polynomial(coefficients: list[Any], p: int) -> Any:
    return flint.fmpz_mod_poly_ctx(p)(coefficients)


def _matrix(rows: int, columns: int, entries: list[int], p: int) -> Any:
    return flint.fmpz_mod_mat(rows, columns, entries, flint.fmpz_mod_ctx(p))


def _ints(values: list[Any]) -> list[int]:
    return [int(value) for value in values]


def register() -> None:
    reducers: dict[type, Callable[[Any], Any]] = {
        flint.fmpq_poly: lambda f: (flint.fmpq_poly, (f.coeffs(),)),
        flint.fmpq_mat: lambda m: (flint.fmpq_mat, (m.nrows(), m.ncols(), m.entries())),
        flint.nmod: lambda x: (flint.nmod, (int(x), x.modulus())),
        flint.nmod_poly: lambda f: (flint.nmod_poly, (_ints(f.coeffs()), f.modulus())),
        flint.nmod_mat: lambda m: (
            flint.nmod_mat,
            (m.nrows(), m.ncols(), _ints(m.entries()), m.modulus()),
        ),
        flint.fmpz_mod: lambda x: (_scalar, (int(x), modulus_of(x))),
        flint.fmpz_mod_poly: lambda f: (_polynomial, (_ints(f.coeffs()), int(f.modulus()))),
        flint.fmpz_mod_mat: lambda m: (
            _matrix,
            (m.nrows(), m.ncols(), _ints(m.entries()), int(m.modulus())),
        ),
    }
    for kind, reducer in reducers.items():
        copyreg.dispatch_table.setdefault(kind, reducer)
