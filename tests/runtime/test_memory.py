"""The gate for memory counts digits, and what handles large matrices passes it."""

import pickle
import random
import subprocess
import sys
import threading
from pathlib import Path

import flint
import pytest
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mod_mat, nmod_mat

from jordan_fast._kernels import flint_layout
from jordan_fast._kernels.runtime import Cancellation, headroom
from jordan_fast._kernels.weights import digit_bytes, matrix_bytes
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.limits import check_weight, keeping_headroom
from jordan_fast._values.wrapping import handed_out_copy

LONG_PRIME = 2**255 - 19


@pytest.fixture(params=[True, False], ids=["direct", "public"])
def border(request):
    was_direct = flint_layout.is_direct()
    flint_layout.use_direct(request.param)
    yield
    flint_layout.use_direct(was_direct)


@pytest.mark.parametrize(
    ("number", "size"),
    [
        (0, 0),
        (2**62 - 1, 0),
        (1 - 2**62, 0),
        (2**62, 79),
        (-(2**62), 79),
        (2**64, 80),
        (-(2**799), 172),
    ],
)
def test_digits_are_weighed_wherever_they_lie(border, number, size):
    fractions = [fmpq(number), fmpq(1, number or 1), fmpq(number, 3**505) if size else 0]
    in_fractions = 3 * size + 172 if size else 0
    assert digit_bytes([number, fmpz(number), "no number"]) == 2 * size
    assert digit_bytes(fractions) == in_fractions
    assert matrix_bytes(fmpz_mat([[0, 1, 2], [3, 4, number]])) == 6 * 8 + size
    assert matrix_bytes(fmpq_mat([[0, 1, 2], fractions])) == 6 * 16 + in_fractions


def test_residues_are_weighed_by_their_modulus(border):
    assert matrix_bytes(nmod_mat(2, 3, [-1] * 6, 2**64 - 59)) == 6 * 8
    assert matrix_bytes(fmpz_mod_mat(2, 3, [-1] * 6, flint.fmpz_mod_ctx(LONG_PRIME))) == 6 * 111


def test_headroom_lasts_through_a_method_an_attribute_and_a_task():
    def after_the_gate(*_):
        check_weight(2**20)
        return headroom()

    class Result:
        value = cached_property(after_the_gate)

    @keeping_headroom
    def in_another_thread():
        _ = Result().value  # within a job, an attribute leaves its headroom to that job
        cancellation, seen = Cancellation(), []

        def task():
            with cancellation:
                seen.append(headroom())
            seen.append(headroom())

        other = threading.Thread(target=task)
        other.start()
        other.join()
        return seen

    assert keeping_headroom(after_the_gate)() == Result().value == 2**21
    assert in_another_thread() == [2**21, 0]
    assert headroom() == 0


KINDS = {
    "short integers": fmpq_mat,
    "long integers": lambda whole: fmpq_mat(whole * 3**50),
    "fractions": lambda whole: fmpq_mat(whole * 3**50) / 10**30,
    "word residues": lambda whole: nmod_mat(whole, 2**64 - 59),
    "long residues": lambda whole: fmpz_mod_mat(whole, flint.fmpz_mod_ctx(LONG_PRIME)),
}


@pytest.mark.parametrize("shape", [(0, 2), (2, 0), (1, 1), (3, 2), (90, 100)])
@pytest.mark.parametrize("kind", KINDS)
def test_text_and_pickles_that_are_made_in_steps(border, kind, shape):
    rng = random.Random(1)
    entries = [rng.randint(-9, 9) ** rng.randint(1, 4) for _ in range(shape[0] * shape[1])]
    plain = KINDS[kind](fmpz_mat(*shape, entries))
    ours = handed_out_copy(plain)
    assert (str(ours), repr(ours)) == (str(plain), repr(plain))
    for matrix in (plain, ours):
        copy = pickle.loads(pickle.dumps(matrix))
        assert (type(copy), str(copy)) == (type(matrix), str(plain))
        assert copy == matrix


UNDER_CAPS = """
import os, pickle, resource, sys, flint, numpy, jordan_fast as jf
from chaos_workloads import TooSlow, within_cpu
from jordan_fast._values.wrapping import handed_out
jf.verify([[1]], [[1]], [[1]])
rows, identity = [[3**1900] * 200] * 200, numpy.eye(200, dtype=int)  # 17 MiB in python-flint
A = handed_out(flint.fmpq_mat(rows))
M = handed_out(flint.fmpz_mod_mat([[-1] * 450] * 450, flint.fmpz_mod_ctx(2**255 - 19)))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
for work in sys.argv[1:]:
    for mebibytes in (10, 14, 28, 45):
        if os.fork() == 0:
            used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + (mebibytes << 20),) * 2)
            try:
                within_cpu(0.3, lambda: eval(work))
            except (MemoryError, TooSlow):
                pass
            os._exit(0)
        assert os.wait()[1] == 0, (work, mebibytes)
"""


@pytest.mark.needs("a memory cap")
def test_long_entries_under_a_cap_do_not_end_the_process():
    works = """A*A A+A A.T A[1:,:] str(A) A.tolist() pickle.dumps(A) M+M jf.within(99,M.inv)
        jf.verify(identity,A,identity) jf.jordan_form(rows)""".split()
    path = f"import sys; sys.path.insert(0, {str(Path(__file__).parents[1])!r})"
    command = [sys.executable, "-c", path + UNDER_CAPS, *works]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
