"""Anyone's P and J are checked with plain exact products and ranks, and without the search's
kernels.

J is read back into the blocks that it appears to have, and built again from them. If the two agree,
it is a rational Jordan form, and A P = P J with independent columns does the rest.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Readable
from jordan_fast._proof.factors import Irreducibles, divides
from jordan_fast._runtime.errors import Refuted


def read_blocks(field: Field, form: Matrix) -> list[Chain]:
    """Return the blocks that J is made of, with any monic polynomials for factors."""
    n, start = form.nrows(), 0
    chains: list[Chain] = []
    while start < n:
        # A companion block runs as far as the ones below its diagonal. Its last column gives f.
        end = start + 1
        while end < n and form[end, end - 1] == 1:
            end += 1
        factor = field.poly([*(-form[i, end - 1] for i in range(start, end)), 1])
        # A 1 at the top right of the pair joins the block to an equal one before it.
        is_repeat = bool(chains) and chains[-1].factor == factor
        if is_repeat and form[start - factor.degree(), end - 1] == 1:
            chains[-1] = Chain(chains[-1].factor, chains[-1].size + 1)
        else:
            chains.append(Chain(factor, 1))
        start = end
    expected = block_matrix(field, chains)
    if expected != form:
        differ = (a != b for a, b in zip(expected.entries(), form.entries(), strict=True))
        i, j = divmod(next(k for k, is_wrong in enumerate(differ) if is_wrong), n)
        raise Refuted(f"row {i + 1}, column {j + 1} of J fits no Jordan or companion block")
    return chains


def check_similar(field: Field, matrix: Matrix, basis: Matrix, form: Matrix) -> None:
    """Check that A P = P J, and that the columns of P are independent."""
    if not exact.are_equal_products((matrix, basis), (basis, form)):
        raise Refuted("A P differs from P J")
    if not field.has_independent_rows(basis.transpose()):
        raise Refuted("P is singular")


def check_jordan_form(field: Field, matrix: Matrix, basis: Matrix, form: Matrix) -> list[Chain]:
    """Return the blocks of J, or raise Refuted unless it is a rational Jordan form of A."""
    chains = read_blocks(field, form)
    irreducibles = Irreducibles(field)
    for chain in chains:
        irreducibles.check_irreducible(chain.factor)
    check_similar(field, matrix, basis, form)
    return chains


def check_frobenius_form(field: Field, matrix: Matrix, basis: Matrix, form: Matrix) -> list[Chain]:
    """Return the blocks of J, or raise Refuted unless it is the Frobenius form of A."""
    chains = read_blocks(field, form)
    check_invariant_factors(chains)
    check_similar(field, matrix, basis, form)
    return chains


def check_invariant_factors(chains: Sequence[Chain]) -> None:
    """Raise Refuted unless each block is one companion matrix, which divides the next."""
    are_companions = all(chain.size == 1 for chain in chains)
    if not are_companions or not all(divides(a.factor, b.factor) for a, b in pairwise(chains)):
        raise Refuted("J is not a Frobenius form")


def check_exact_inverse(field: Field, basis: Matrix, inverse: Matrix) -> None:
    """Check an inverse by the whole product."""
    if exact.product(basis, inverse) != field.identity(basis.nrows()):
        raise Refuted("the inverse of P is wrong")


def check_worked_products(
    image: Readable, expected: Readable, pairing: Readable, identity: Readable
) -> None:
    """Check A P = P J and Q P = I, from the four sides.

    The caller multiplies, since each column of its P may lie in a field of its own.
    """
    if image != expected or pairing != identity:
        raise Refuted("the worked chains are no Jordan basis")
