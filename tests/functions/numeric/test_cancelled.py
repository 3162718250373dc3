"""Entries of an exponential that cancel to zero are proved so, and not chased with precision."""

from itertools import product

import numpy as np
import scipy.linalg
from flint import fmpq_mat

from jordan_fast import numeric
from jordan_fast._functions.numeric import direct
from jordan_fast._functions.numeric.cancelled import _SHIFT, cancelled
from jordan_fast._linalg.modular.primes import descending_primes

EVERY = np.ones((4, 4), bool)


def test_the_marks_are_the_entries_that_vanish_in_every_power():
    for a, b, c, d, e in product((-1, 0, 1), repeat=5):
        A = np.array([[0, 1, a, 0], [0, b, 0, c], [0, 0, d, 1], [e, 0, 0, 0]])
        zeros = np.all([np.linalg.matrix_power(A, k) == 0 for k in range(8)], axis=0)
        assert (cancelled(fmpq_mat(A.tolist()), None, EVERY) == zeros).all()


def test_the_prime_alone_marks_nothing():
    A = np.eye(4, k=1, dtype=int) * next(iter(descending_primes()))
    assert (cancelled(fmpq_mat(A.tolist()), None, EVERY) == np.tri(4, k=-1, dtype=bool)).all()
    assert not cancelled(fmpq_mat(4, 4) ** 0 * _SHIFT, None, EVERY).any()


def test_a_cancelled_entry_takes_no_second_precision(monkeypatch):
    precisions, series = [], direct._scaled_and_squared

    def counted(balls, bits):
        precisions.append(bits)
        return series(balls, bits)

    monkeypatch.setattr(direct, "_scaled_and_squared", counted)
    A = np.array([[1, 1, -1, 0], [0, 2, 0, 1], [0, 0, 2, 1], [0, 0, 0, 3]])
    found = numeric.expm(A, 1)
    assert found[0, 3] == 0 and len(precisions) == 1
    np.testing.assert_allclose(found, scipy.linalg.expm(A), atol=1e-12)
