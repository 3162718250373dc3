"""Each check in the proofs about pencils refutes a claim that all the others let pass."""

import pytest
from flint import fmpq_mat, fmpq_poly
from flint import fmpq_mat as M

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.matching import Cover
from jordan_fast._linalg.pencil import Embedding, Partition, Pencil, StoredPencil, WongChains
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._proof import matrix_polynomials, pencils
from jordan_fast._runtime.errors import Refuted

ONE, ZERO, N, E = M([[1, 0], [0, 1]]), M(2, 2), M([[0, 1], [0, 0]]), M([[1, 0], [0, 0]])
FIRST, X = M([[1], [0]]), fmpq_poly([0, 1])

CLAIMS = {
    "do not give its blocks": (
        pencils.check_embedding,
        (QQ, Pencil(ONE, ZERO), Embedding(Partition(infinite=[2]), ONE, ONE)),
    ),
    "columns of the blocks are dependent": (
        pencils.check_embedding,
        (QQ, Pencil(ONE, ZERO), Embedding(Partition(infinite=[1, 1]), E, E)),
    ),
    "does not give A": (pencils.check_finite_part, (QQ, N, E, ONE)),
    "meets the other blocks": (pencils.check_finite_part, (QQ, E, ONE, E)),
    "A C differs": (pencils.check_invariant_basis, (Pencil(N, ONE), ONE, E)),
    "coordinates in the finite part": (pencils.check_coordinates, (QQ, M([[1, 1]]), ONE)),
    "not the polynomial's companion": (
        matrix_polynomials.check_companion_pencil,
        (QQ, [M([[2]]), M([[3]]), M([[1]])], StoredPencil(M([[0, 1], [-3, -2]]), ONE)),
    ),
    "do not divide": (
        matrix_polynomials.check_smith_form,
        (QQ, [X, X**0, X], 2, [Chain(X, 1), Chain(X, 1)]),
    ),
    "lacks an elementary divisor": (
        matrix_polynomials.check_smith_form,
        (QQ, [X + 1], 1, [Chain(X, 1)]),
    ),
    "not just the elementary": (
        matrix_polynomials.check_smith_form,
        (QQ, [X**2], 1, [Chain(X, 1)]),
    ),
    "not a pair": (matrix_polynomials.check_jordan_pair, ([E, ONE], ONE, N)),
    "chains of X are dependent": (
        matrix_polynomials.check_independent_chains,
        (QQ, M([[0, 1]]), [Chain(X, 2)]),
    ),
    # The four columns span the plane, but both eigenvectors of i lie on one line.
    "of X are dependent": (
        matrix_polynomials.check_independent_chains,
        (QQ, M([[1, 0, 0, -1], [0, 1, 1, 0]]), [Chain(X**2 + 1, 1)] * 2),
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


def sparse(matrix):
    return Sparse.of_dense(QQ, matrix, range(matrix.ncols()))


in_either_storage = pytest.mark.parametrize("stored", [M, sparse])


@in_either_storage
@pytest.mark.parametrize(
    ("reason", "A", "B", "vectors", "columns", "infinite"),
    [
        ("chains of the pencil are dependent", ZERO, ZERO, E, [0, 0], []),
        ("where A takes its neighbour", ONE, ZERO, ONE, [], [2]),
        ("does not start in the kernel", ONE, ZERO, ONE, [0, 0], []),
        ("images of the chains are dependent", ZERO, ZERO, ONE, [1], []),
        ("further chains", ONE, N, M([[1, 0]]), [], [1]),
        ("further chains", ONE, ZERO, M([[1, 0]]), [], [1]),
    ],
)
def test_false_chains(stored, reason, A, B, vectors, columns, infinite):
    pencil, claim = (
        StoredPencil(stored(A), stored(B)),
        WongChains(stored(vectors), columns, infinite),
    )
    with pytest.raises(Refuted, match=reason):
        pencils.check_wong_chains(QQ, pencil, claim)


@in_either_storage
@pytest.mark.parametrize(
    ("reason", "basis"),
    [("do not meet", M([[1, 1]])), ("too few", M(0, 2)), ("are dependent", M([[0, 0]]))],
)
def test_false_starts(stored, reason, basis):
    pencils.check_consistent_starts(QQ, stored(M([[1, 0]])), stored(M([[0, 1]])))
    with pytest.raises(Refuted, match=reason):
        pencils.check_consistent_starts(QQ, stored(M([[1, 0]])), stored(basis))


NONE, UPPER, LOWER = M(0, 2), M([[1, 0]]), M([[0, 1]])
SHIFT = M([[0, 1, 0], [0, 0, 1], [0, 0, 0]])


@in_either_storage
@pytest.mark.parametrize(
    ("reason", "A", "B", "cokernel", "heads"),
    [
        ("cokernel of B", M([[0, 1], [1, 0]]), E, UPPER, NONE),  # B does not take it to zero
        ("cokernel of B", ONE, ONE, M(1, 2), NONE),  # dependent
        ("cokernel of B", ONE, ZERO, LOWER, UPPER),  # too few
        ("heads of the longer", ONE, N, LOWER, NONE),
        ("heads of the longer", ONE, E, LOWER, LOWER),
        ("heads of the longer", ONE, E, LOWER, M(1, 2)),
        ("third vector", SHIFT**0, SHIFT, M([[0, 0, 1]]), M([[1, 0, 0]])),
        ("third vector", E, E, LOWER, LOWER),  # a zero column and a zero row
    ],
)
def test_a_false_low_index(stored, reason, A, B, cokernel, heads):
    pencils.check_low_index(QQ, StoredPencil(stored(ONE), stored(N)), stored(LOWER), stored(UPPER))
    pencil = StoredPencil(stored(A), stored(B))
    with pytest.raises(Refuted, match=reason):
        pencils.check_low_index(QQ, pencil, stored(cokernel), stored(heads))


@pytest.mark.parametrize(
    ("reason", "B", "covers"),
    [
        ("outside the cover", ONE, [Cover([0, 0], [])]),
        ("entries cancel", M([[1, 1], [1, 1]]), [Cover([0, 1], [])]),
        ("may go on", N, [Cover([0], [])]),
    ],
)
def test_a_false_structural_index(reason, B, covers):
    pencil = StoredPencil(*(Sparse.of_dense(QQ, side, range(2)) for side in (ONE, B)))
    with pytest.raises(Refuted, match=reason):
        pencils.check_structural_index(QQ, pencil, covers)
