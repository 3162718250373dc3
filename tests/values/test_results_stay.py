"""Nothing that is done to a matrix changes the result that it came from."""

import copy
import pickle

import flint
import numpy as np
import pytest
import workloads
from kinds import CUBIC, GAUSSIAN
from planting import PAPER

import jordan_fast as jf

pytestmark = pytest.mark.usefixtures("border")


def planted(n):
    return workloads.make("many_eigenvalues", n)[0]


RESULTS = {
    "small": lambda: jf.jordan_form(PAPER),
    "large": lambda: jf.jordan_form(planted(70)),
    "long entries": lambda: jf.rational_jordan_form(workloads.make("paper", 70)[0] * 2**70),
    "GF(7)": lambda: jf.jordan_form(planted(10), modulus=7),
    "packed": lambda: jf.jordan_form(planted(70), modulus=2),
    "large prime": lambda: jf.jordan_form(planted(10), modulus=2**89 - 1),
    "real": lambda: jf.real_jordan_form([[1, -2], [2, 1]]),
    "Gaussian": lambda: jf.rational_jordan_form(GAUSSIAN),
    "roots": lambda: jf.jordan_form(CUBIC),
    "parameters": lambda: jf.jordan_form([["a", 1], [0, 2]], parameters="a"),
    "Frobenius": lambda: jf.frobenius_form(PAPER),
    "explained": lambda: jf.explain([[2, 1], [0, 3]]),
    "pencil": lambda: jf.kronecker_form([[2, 1], [0, 3]], [[1, 1], [0, 0]]),
    "joint": lambda: jf.joint_form([[[2, 1], [0, 3]]]),
}


def matrices(result, names="P J F S T A B"):
    return {name: getattr(result, name) for name in names.split() if hasattr(type(result), name)}


def write_unbound(M):
    base = type(M).__bases__[-1]
    if base.__module__.startswith("flint"):
        base.__setitem__(M, (0, M.ncols() - 1), base.__getitem__(M, (0, M.ncols() - 1)) + 1)
    else:
        type(M).__setitem__(M, (0, 0), M[0, 0] + 1)


def write_a_column(M):
    M[:, 0] = [x + 1 for x in M[:, 0]]


@pytest.mark.parametrize("write", [write_unbound, write_a_column])
@pytest.mark.parametrize("kind", RESULTS)
def test_a_write_changes_nothing_else(kind, write):
    expected, result = matrices(RESULTS[kind]()), RESULTS[kind]()
    for _ in range(2):  # the first read may get the result's own matrix, and the second a copy
        for name, M in matrices(result).items():
            write(M)
            assert M != expected[name]
    assert matrices(result) == expected == matrices(pickle.loads(pickle.dumps(result)))
    if hasattr(type(result), "P_inv") and kind != "long entries":
        write(result.P_inv)
        assert result.P * result.P_inv == result.P**0


@pytest.mark.parametrize("kind", ["small", "large", "GF(7)"])
def test_reducing_in_place_changes_nothing_else(kind):
    expected = RESULTS[kind]().P
    for reduce in (lambda P: P.rref(True), lambda P: type(P).__bases__[-1].rref(P, True)):
        form = RESULTS[kind]()
        reduce(P := form.P)
        assert P == P**0 and form.P == expected


def test_a_change_to_any_word_of_a_lent_matrix_is_seen():
    expected = RESULTS["long entries"]().P
    i, j = max(np.ndindex(expected.shape), key=lambda place: abs(expected[place]))
    entry = flint.fmpq(expected[i, j])
    changes = [entry + 2**k for k in range(0, entry.p.bit_length() + 64, 301)]
    for changed in (*changes, -entry, entry / (2**127 - 1)):
        form = RESULTS["long entries"]()
        flint.fmpq_mat.__setitem__(form.P, (i, j), changed)
        assert form.P[i, j] == entry


def test_a_lent_matrix_that_is_unchanged_is_not_computed_again(caplog):
    form = RESULTS["large"]()
    P = form.P
    with caplog.at_level("INFO", "jordan_fast"):
        assert form.P == P
    assert not caplog.records


def test_a_loop_that_copies_a_large_matrix_is_warned_of():
    form = RESULTS["large"]()
    with pytest.warns(RuntimeWarning, match="read it once"):
        assert sum(form.J[i, j] for i in range(10) for j in range(70)) != 0


def test_a_form_is_immutable_and_owns_its_matrix():
    A = flint.fmpq_mat(PAPER)
    form = jf.jordan_form(A)
    with pytest.raises(AttributeError):
        form.P = A
    with pytest.warns(RuntimeWarning, match="thrown away"):
        A[0, 0] = form.charpoly[0] = 99
    assert pickle.loads(pickle.dumps(form)) == form == jf.jordan_form(PAPER)


@pytest.mark.parametrize("kind", ["small", "GF(7)", "large prime", "Gaussian", "roots"])
def test_copies_are_independent(kind):
    P = RESULTS[kind]().P
    P[0, 0] += 1
    for duplicate in (copy.copy(P), copy.deepcopy(P), P.copy(), +P, P[:, :], P.T.T, P**1, P + 0):
        duplicate[0, 0] += 1
        assert duplicate != P
    form = jf.rational_jordan_form(P) if kind != "roots" else None
    before = form and pickle.dumps(form)
    P[0, 0] += 1
    assert before == (form and pickle.dumps(form))


@pytest.mark.parametrize("modulus", [None, 7, 2**89 - 1])
def test_python_flint_takes_it_for_its_own(modulus):
    P, J = jf.rational_jordan_form([[5, 4, 1], [-1, 1, 2], [0, 0, 2]], modulus=modulus)
    base = type(P).__bases__[-1]
    plain = base(P)
    assert type(plain) is base and plain == P and P.repr() == plain.repr()
    assert (repr(P), str(P)) == (repr(plain), str(plain))
    assert plain * J == P * J == plain * base(J) and plain.solve(J) == P.solve(J)
    assert P.charpoly() == plain.charpoly() and P.minpoly() == plain.minpoly()
    assert plain * P[0, 0] == P * plain[0, 0] and plain[0, 0] + P[0, 0] == 2 * P[0, 0]
