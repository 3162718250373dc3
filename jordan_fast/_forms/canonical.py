"""The proved decomposition that each canonical form is laid out from, in the basis asked for."""

from __future__ import annotations

from jordan_fast import InputError
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._operators.operator import Operator
from jordan_fast._proof.decomposition import Decomposition


def jordan_decomposition(
    matrix: Operator, settings: Settings, kind: str, basis: str | None = None
) -> Decomposition:
    """Return the rational form from which the "jordan", "rational" or "real" one follows."""
    if basis not in (None, "default", "small", "orthogonal"):
        raise InputError(f'basis= must be "default", "small" or "orthogonal", not {basis!r}')
    if kind == "real" and not matrix.field.is_real:
        raise InputError(
            "the real Jordan form needs real entries, written without complex numbers or roots of "
            "parameters, and no modulus; use the Jordan form"
        )
    if basis == "small":
        return _with_a_small_basis(matrix, settings)
    if basis == "orthogonal":
        return _with_an_orthogonal_basis(matrix, settings, kind)
    decomposition = driver.decompose(matrix, settings)
    decomposition.allow_loans(driver.decompose)  # P depends on A alone
    return decomposition


def _with_a_small_basis(matrix: Operator, settings: Settings) -> Decomposition:
    from jordan_fast._forms.lattice_reduction import reduced_basis  # few calls need it

    if matrix.field is not QQ:
        raise InputError('basis="small" needs rational entries and no modulus; leave it out')
    return reduced_basis(driver.decompose(matrix, settings), settings)


def _with_an_orthogonal_basis(matrix: Operator, settings: Settings, kind: str) -> Decomposition:
    from jordan_fast._forms.gram_schmidt import (
        normal,  # few calls need it
        orthogonal_basis,  # few calls need it
    )

    decomposition = driver.decompose(normal(matrix), settings)
    if kind == "rational" and any(chain.factor.degree() > 1 for chain in decomposition.chains):
        raise InputError(
            "a companion block has no orthogonal columns; use the Jordan or the real form"
        )
    return orthogonal_basis(decomposition)


def frobenius_decomposition(matrix: Operator, settings: Settings) -> Decomposition:
    from jordan_fast._forms.frobenius import frobenius  # few calls need it

    return frobenius(matrix, driver.generators(matrix, settings))
