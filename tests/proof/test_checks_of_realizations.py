"""Each check in the proofs about two sides refutes a claim that all the others let pass."""

from collections import Counter

import numpy as np
import pytest
from flint import fmpq, fmpq_poly
from flint import fmpq_mat as M

from jordan_fast._domains.functions.quotients import Divisors, Quotient
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._functions.sides import read_sides
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.reading import Reading
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._proof import realizations, residues, transfer
from jordan_fast._runtime.errors import Refuted


def sparse(rows):
    return Sparse.of_dense(QQ, M(rows), range(len(rows[0])))


def system(A, left, right):
    return read_sides(A, exact_matrix(A, Reading(parameters="a")), left, right, {})


SHEAR, X = [[1, 1], [0, 1]], fmpq_poly([0, 1])
FORMULA = system([["a"]], 0, 0)
RING = FORMULA.field.ring
DIVISORS = Divisors(RING)
OVER_ZERO = Quotient(DIVISORS, RING.one, fmpq(1), Counter([DIVISORS.number_of(RING.zero)]))


def residue(value):
    factor = FORMULA.field.poly([-FORMULA.matrix.exact[0, 0], 1])
    return FORMULA.field, FORMULA, [residues.Residues(factor, [{0: [value]}])], [1]


CLAIMS = {
    "a side touches": (
        realizations.check_closed,
        (sparse(SHEAR), sparse([[0], [1]]), np.array([0])),
    ),
    "a side reaches": (
        realizations.check_closed,
        (sparse(SHEAR), sparse([[0], [1]]), np.array([1])),
    ),
    "does not act as A": (
        realizations.check_quotient,
        (system(SHEAR, 0, 1), M([[1, 0]]), M([[1]]), M([[1]])),
    ),
    "lost a part of a side": (
        realizations.check_quotient,
        (system(SHEAR, 0, 1), M([[0, 1]]), M([[1]]), M([[1]])),
    ),
    "seen from the left": (realizations.check_minimal, (system(SHEAR, 1, 1),)),
    "reached from the right": (realizations.check_minimal, (system(SHEAR, 0, 0),)),
    "does not annihilate": (transfer.check_annihilated, (M([[0, 1]]),)),
    "powers of A between": (
        transfer.check_partial_fractions,
        (system(SHEAR, 0, 1), [(X - 1, [M([[0]]), M([[2]])])]),
    ),
    "does not give the powers": (
        residues.check_residues_between,
        residue(DIVISORS.whole(RING.one * 2)),
    ),
    "two sides divides by zero": (residues.check_residues_between, residue(OVER_ZERO)),
    "a division by": (
        transfer.check_division,
        (system(SHEAR, 0, 1).matrix, M([[1, 1]]), X, M([[1, 0]])),
    ),
    "wrong value": (
        transfer.check_rational_value,
        ([sparse([[1, 0]]), sparse(SHEAR), sparse([[0], [1]])], X**0, X, sparse([[1]])),
    ),
}


@pytest.mark.parametrize("message", CLAIMS)
def test_a_false_claim_is_refuted(message):
    check, arguments = CLAIMS[message]
    with pytest.raises(Refuted, match=message):
        check(*arguments)
