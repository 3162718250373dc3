"""One rule at every size: what a result hands out is a copy."""

import copy
import operator
import pickle
import sys

import flint
import pytest
import workloads
from planting import PAPER

import jordan_fast as jf
from jordan_fast._values import copy_on_write
from jordan_fast._values.handed_out import copy_of

pytestmark = pytest.mark.usefixtures("border")


def form_of(kind):
    if kind == "real":
        return jf.real_jordan_form([[1, -2], [2, 1]])
    if kind == "explained":
        return jf.explain(PAPER)
    if kind == "gaussian":
        return jf.rational_jordan_form([["I", 1], [2, 3]])
    n, modulus = kind
    return jf.jordan_form(workloads.make("many_eigenvalues", n)[0], modulus=modulus)


KINDS = [
    (10, None),
    (130, None),
    (10, 7),
    (130, 7),
    (10, 2**89 - 1),
    "real",
    "gaussian",
    "explained",
]


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize("name", ["P", "J", "P_inv"])
def test_a_write_changes_nothing_else(kind, name):
    form, expected = form_of(kind), getattr(form_of(kind), name)
    first, second = getattr(form, name), getattr(form, name)
    first[0, 0] = getattr(form, name)[0, 1] = expected[0, 0] + expected[0, 1] + 1
    assert first != expected == second == getattr(form, name)
    second[1, 1] += 1
    del first, second
    assert getattr(form, name) == expected
    assert form.P * form.P_inv == form.P**0


@pytest.mark.parametrize("modulus", [None, 7, 2**89 - 1])
def test_reducing_in_place_is_a_write(modulus):
    form = jf.jordan_form(PAPER, modulus=modulus)
    assert next(iter(form)).rref(True)[0] == form.P**0 != form.P


def test_a_form_is_immutable_and_owns_its_matrix():
    A = flint.fmpq_mat(PAPER)
    form = jf.jordan_form(A)
    with pytest.raises(AttributeError):
        form.P = A
    A[0, 0] = form.charpoly[0] = 99
    assert pickle.loads(pickle.dumps(form)) == form == jf.jordan_form(PAPER)


def test_reading_entries_one_by_one_makes_no_copies():
    form = jf.jordan_form(PAPER)
    held = form.P
    assert len({id(form.P) for _ in range(10)} - {id(held)}) == 1


@pytest.mark.parametrize("modulus", [None, 7, 2**89 - 1])
def test_it_behaves_as_python_flints_own(modulus):
    P, J = jf.rational_jordan_form([[5, 4, 1], [-1, 1, 2], [0, 0, 2]], modulus=modulus)
    plain, whole = copy_of(P), flint.fmpz_mat(3, 3, range(9))

    def outcome(function, *arguments):
        try:
            return repr(function(*arguments))
        except TypeError:
            return "refused"

    for function in (operator.add, operator.sub, operator.mul, operator.truediv, operator.eq):
        for other, as_plain in [(J, copy_of(J)), *((x, x) for x in (copy_of(J), whole, 3, "3"))]:
            assert outcome(function, P, other) == outcome(function, plain, as_plain)
            assert outcome(function, other, P) == outcome(function, as_plain, plain)
    for function in (copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))):
        assert function(P) == plain
    assert P.repr() == plain.repr()


@pytest.mark.parametrize("count", [lambda item: 1, None])
def test_reads_are_copies_where_reference_counts_say_nothing(monkeypatch, count):
    with monkeypatch.context() as interpreter:
        interpreter.delattr(sys, "getrefcount")
        if count is not None:
            interpreter.setattr(sys, "getrefcount", count, raising=False)
        monkeypatch.setattr(copy_on_write, "_UNSHARED", copy_on_write._unshared_count())
        form = jf.jordan_form(PAPER)
        first, second = form.P, form.P
        first[0, 0] += 1
        assert first != second == form.P


def test_a_copy_of_one_of_our_own_matrices_is_independent():
    form = jf.rational_jordan_form([["I", 1], [2, 3]])
    duplicate = copy.copy(form.P)
    duplicate[0, 0] += 1
    assert duplicate != form.P == pickle.loads(pickle.dumps(form.P))
