"""Check anyone's P and J with plain exact products and ranks, and without the kernels."""

from __future__ import annotations

from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._runtime.errors import Refuted


def read_blocks(field: Field, form: Matrix) -> list[Chain]:
    """Return the blocks that J is made of, with any monic polynomials for factors."""
    n, start = form.nrows(), 0
    chains: list[Chain] = []
    while start < n:
        end = start + 1
        while end < n and form[end, end - 1] == 1:
            end += 1
        factor = field.poly([*(-form[i, end - 1] for i in range(start, end)), 1])
        if chains and chains[-1].factor == factor and form[2 * start - end, end - 1] == 1:
            chains[-1] = Chain(chains[-1].factor, chains[-1].size + 1)
        else:
            chains.append(Chain(factor, 1))
        start = end
    if (expected := block_matrix(field, chains)) != form:
        differ = (a != b for a, b in zip(expected.entries(), form.entries(), strict=True))
        i, j = divmod(next(k for k, is_wrong in enumerate(differ) if is_wrong), n)
        raise Refuted(f"row {i + 1}, column {j + 1} of J fits no Jordan or companion block")
    return chains


def check_similar(field: Field, matrix: Matrix, basis: Matrix, form: Matrix) -> None:
    """Check that A P = P J, and that the columns of P are independent."""
    if matrix * basis != basis * form:
        raise Refuted("A P differs from P J")
    if not field.has_independent_rows(basis.transpose()):
        raise Refuted("P is singular")


def check_jordan_form(field: Field, matrix: Matrix, basis: Matrix, form: Matrix) -> list[Chain]:
    chains = read_blocks(field, form)
    irreducibles = Irreducibles(field)
    for chain in chains:
        irreducibles.check_irreducible(chain.factor)
    check_similar(field, matrix, basis, form)
    return chains
