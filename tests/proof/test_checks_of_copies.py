"""A wrong part, stack or image of a matrix is refused, and so is a wrong change of storage."""

import numpy as np
import pytest
from flint import fmpq_mat, nmod_mat

import jordan_fast as jf
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._kernels import conversion
from jordan_fast._linalg import subspaces
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.joint import JointComponent
from jordan_fast._linalg.packed import conversion as packed_conversion
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof import copies, joint, matrix_polynomials
from jordan_fast._runtime.errors import Refuted

FIELDS = [QQ, prime_field(2), prime_field(2**61 - 1)]


def matrix_over(field, m, n):
    return field.matrix(m, n, np.random.default_rng(m).integers(0, 2, m * n).tolist() or None)


def spoil(monkeypatch, owner, name):
    honest = getattr(owner, name)

    def faulty(*arguments):
        matrix = honest(*arguments) * 1
        matrix[0, 1] += 1
        return matrix

    monkeypatch.setattr(owner, name, faulty)


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("n", [0, 3, 120])
def test_honest_copies_pass(field, n):
    A, rows, columns = matrix_over(field, n, n), range(1, n), range(n)[::-1]
    assert copies.submatrix(field, A, rows, columns) == subspaces.submatrix(field, A, rows, columns)
    assert copies.side_by_side(field, [A, A * A]) == subspaces.side_by_side(field, [A, A * A])
    assert copies.modular_image(field, A) == field.modular_image(A)


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_a_wrong_part_or_stack(field, monkeypatch):
    A = matrix_over(field, 120, 120)
    spoil(monkeypatch, subspaces, "submatrix")
    spoil(monkeypatch, subspaces, "stacked")
    with pytest.raises(Refuted, match="copied wrongly"):
        copies.submatrix(field, A, range(1, 120))
    with pytest.raises(Refuted, match="stacked wrongly"):
        copies.stacked(field, [A, A])


@pytest.mark.parametrize("A", [fmpq_mat(2, 2), matrix_over(QQ, 5, 5)])
def test_wrong_whole_numbers(A, monkeypatch):
    spoil(monkeypatch, conversion, "whole_numbers")
    with pytest.raises(Refuted, match="reduced wrongly"):
        copies.modular_image(QQ, A)
    with pytest.raises(jf.ProofError, match="changed while it was stored"):
        operator_of(QQ, A)


def test_a_wrong_unpacking(monkeypatch):
    matrix = nmod_mat(np.eye(64, dtype=int).tolist(), 3)
    operator = operator_of(prime_field(3), matrix, is_input=True)
    spoil(monkeypatch, packed_conversion, "unpacked")
    with pytest.raises(jf.ProofError, match="changed while it was unpacked"):
        _ = operator.exact


def test_no_rank_is_taken_of_a_wrong_stack(monkeypatch):
    """The columns are dependent, and the copy would make them independent."""
    n = 12
    columns = QQ.identity(n)
    columns[0, 0], columns[1, 1], columns[0, 1] = 0, 0, 1
    spoil(monkeypatch, subspaces, "stacked")
    with pytest.raises(Refuted, match="stacked wrongly"):
        matrix_polynomials.check_independent_chains(QQ, columns, [Chain(QQ.poly([0, 1]), 1)] * n)
    zero = QQ.matrix(n, n)
    with pytest.raises(Refuted, match="stacked wrongly"):
        joint.check_joint_form(QQ, [zero], [JointComponent(QQ, None, columns, [zero])])
