"""The checks of a power A^k = r(A), and of its way through the proved Frobenius form A P = P F.

A matrix R that commutes with F is fixed by what it does to the first vector of each companion
block. r(F) takes that of the block of g to the coefficients of r modulo g. So those columns show
that R is r(F), and then X P = P R shows that X is r(A). Both equations are tried on random rows.
"""

from __future__ import annotations

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import starts_of
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Poly
from jordan_fast._proof.audit import random_rows
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable


def power_of_a_residue(base: Poly, exponent: int, modulus: Poly) -> Poly:
    """Return a positive power of a reduced polynomial, by a loop that no search uses."""
    result = base
    for bit in stoppable(f"{exponent:b}"[1:]):
        result = result * result % modulus
        if bit == "1":
            result = result * base % modulus
    return result


def check_remainder(field: Field, remainder: Poly, k: int, minpoly: Poly) -> None:
    """Check that a polynomial r is x^k modulo A's minimal polynomial, so that r(A) is A^k."""
    if remainder != power_of_a_residue(field.poly([0, 1]) % minpoly, k, minpoly):
        raise Refuted("a power of x modulo the minimal polynomial is wrong")


def check_power(form: Decomposition, remainder: Poly, in_the_basis: Matrix, power: Matrix) -> None:
    """Check that `in_the_basis` is r(F) and that `power` is r(A), for the remainder r."""
    field, n = form.matrix.field, form.matrix.n
    for chain, start in stoppable(zip(form.chains, starts_of(form.chains), strict=False)):
        own = list((remainder % chain.factor).coeffs())
        column = [0] * start + own + [0] * (n - start - len(own))
        if field.submatrix(in_the_basis, range(n), [start]) != field.matrix(n, 1, column):
            raise Refuted("a power of a companion block is wrong")
    probe = random_rows(field, n)
    if exact.product(probe, in_the_basis, form.J) != exact.product(probe, form.J, in_the_basis):
        raise Refuted("a power of the Frobenius form does not commute with it")
    if exact.product(probe, power, form.P) != exact.product(probe, form.P, in_the_basis):
        raise Refuted("a power was carried to the standard basis wrongly")
