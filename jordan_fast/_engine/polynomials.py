"""The characteristic and the minimal polynomial of a dense matrix, in steps that can be stopped.

Both follow from the sizes of the blocks. But those need the irreducible factors, and factoring is a
call that cannot be split, which over a large finite field takes longer than all the rest. There one
checked Krylov form gives the characteristic polynomial, and only its repeated part is factored.
"""

from __future__ import annotations

from collections.abc import Iterable
from operator import attrgetter
from typing import cast

from flint import nmod_poly

from jordan_fast._engine import driver
from jordan_fast._engine.evidence.krylov import krylov_polynomials
from jordan_fast._engine.planner import new_job
from jordan_fast._engine.settings import Settings
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import Factors
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import DenseOperator
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.krylov import KrylovPolynomials
from jordan_fast._proof.request import Request, Want, Which


def characteristic_polynomial(matrix: DenseOperator) -> Poly:
    """Return the characteristic polynomial of a matrix over Q or GF(p)."""
    if matrix.field.characteristic:
        return _krylov_form(matrix).charpoly
    chains = driver.structure(matrix)
    return matrix.field.product_of_powers((chain.factor, chain.size) for chain in chains)


def minimal_polynomial(matrix: DenseOperator) -> Poly:
    """Return the minimal polynomial of a matrix over Q or GF(p)."""
    field = matrix.field
    if not field.characteristic:
        return field.product_of_powers(_largest_blocks(driver.structure(matrix)))
    form = _krylov_form(matrix)
    if len(form.polynomials) == 1:  # one vector generates the whole space
        return form.charpoly
    _, parts = cast(nmod_poly, form.charpoly).factor_squarefree()  # fmpz_mod_poly's is alike
    simple: Factors = [(monic(part), 1) for part, power in parts if power == 1]
    repeated = [factor for part, power in parts if power > 1 for factor, _ in field.factor(part)]
    chains = driver.sizes_of(matrix, repeated) if repeated else []
    return field.product_of_powers(simple + _largest_blocks(chains))


def _krylov_form(matrix: DenseOperator) -> KrylovPolynomials:
    with must_hold():
        return next(krylov_polynomials(new_job(matrix, Request(Want.SIZES, Which.ALL), Settings())))


def _largest_blocks(chains: Iterable[Chain]) -> Factors:
    """Return each factor once, with the size of its largest block."""
    ascending = sorted(chains, key=attrgetter("size"))
    largest = {tuple(chain.factor.coeffs()): (chain.factor, chain.size) for chain in ascending}
    return list(largest.values())
