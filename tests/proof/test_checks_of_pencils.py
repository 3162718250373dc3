"""Each check in the proofs about pencils refutes a claim that all the others let pass."""

import pytest
from flint import fmpq_mat
from flint import fmpq_mat as M

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg.pencil import Embedding, Partition, Pencil
from jordan_fast._proof import pencils
from jordan_fast._runtime.errors import Refuted

ONE, ZERO, N, E = M([[1, 0], [0, 1]]), M(2, 2), M([[0, 1], [0, 0]]), M([[1, 0], [0, 0]])
FIRST, SECOND, NOTHING = M([[1], [0]]), M([[0], [1]]), Embedding(Partition(), M(2, 0), M(2, 0))

CLAIMS = {
    "do not give its blocks": (
        pencils.check_embedding,
        (QQ, Pencil(ONE, ZERO), Embedding(Partition(infinite=[2]), ONE, ONE)),
    ),
    "chains of the pencil are dependent": (
        pencils.check_embedding,
        (QQ, Pencil(ONE, ZERO), Embedding(Partition(infinite=[1, 1]), E, E)),
    ),
    "do not fill": (
        pencils.check_reduction,
        (QQ, Pencil(ONE, ZERO), Embedding(Partition(infinite=[1]), FIRST, FIRST), NOTHING),
    ),
    "S is not the inverse": (pencils.check_left_factor, (QQ, ONE, ONE * 2)),
    "S must be 2 x 2": (pencils.check_kronecker_form, (QQ, Pencil(N, ONE), M([[1, 0]]), FIRST)),
    "S or T is singular": (pencils.check_kronecker_form, (QQ, Pencil(N, ONE), ZERO, ONE)),
    "not a Kronecker form": (pencils.check_kronecker_form, (QQ, Pencil(N, ONE + N), ONE, ONE)),
    "reducible": (pencils.check_kronecker_form, (QQ, Pencil(N.transpose(), ONE), ONE, ONE)),
}


@pytest.mark.parametrize("reason", CLAIMS)
def test_a_false_claim(reason):
    check, arguments = CLAIMS[reason]
    with pytest.raises(Refuted, match=reason):
        check(*arguments)


@pytest.mark.parametrize("place", [(0, 0), (1, 1), (2, 0), (3, 1)])
def test_rows_that_were_changed_wrongly(place):
    matrix, change = fmpq_mat([[1, 2], [3, 4], [5, 6], [7, 8]]), fmpq_mat([[0, 1], [2, 0]])
    changed = fmpq_mat([[1, 2], [5, 6], [6, 8], [7, 8]])
    pencils.check_changed_rows(QQ, matrix, 1, change, changed)
    changed[place] += 1
    for rows in (change, fmpq_mat(0, 0)):
        with pytest.raises(Refuted, match="finite part of S or T"):
            pencils.check_changed_rows(QQ, matrix, 1, rows, changed)
