"""Check the packed fields against the same fields unpacked."""

import random
from contextlib import contextmanager

import numpy as np
import structured
from structured_checks import pattern_over

import jordan_fast as jf
from jordan_fast._domains.finite.galois import field_of_order
from jordan_fast._input.finite import numbered_matrix
from jordan_fast._kernels import packed_ring
from jordan_fast._runtime import tuning

ORDERS = (2, 3, 4, 8, 256, 2**16)
SHAPES = ("random", "triangular", "repeated", "low rank", *structured.FAMILIES)


@contextmanager
def packed_from(rows):
    before, tuning.PACKED_ROWS = tuning.PACKED_ROWS, rows
    try:
        yield
    finally:
        tuning.PACKED_ROWS = before


@contextmanager
def on_path(name):
    before = packed_ring.bit_path()
    packed_ring.use_bit_path(name)
    try:
        yield
    finally:
        packed_ring.use_bit_path(before)


def matrix_of(order, shape, n, seed):
    field, rng = field_of_order(order), np.random.default_rng(seed)
    if shape in structured.FAMILIES:
        return pattern_over(field, shape, n, seed)
    numbers = rng.integers(0, order, (n, n))
    if shape == "triangular":
        numbers = np.triu(numbers * (rng.random((n, n)) < 0.1), 1) + np.diag(numbers[0] % 2)
    elif shape == "low rank":
        numbers[n // 8 :] = 0
    elif shape == "repeated":  # several chains of each size, for factors that are not linear
        d = int(rng.integers(2, 6))
        links = np.diag(rng.integers(0, 2, max(n // d - 1, 0)), 1)
        numbers = np.kron(np.eye(len(links), dtype=int), numbers[:d, :d])
        numbers += np.kron(links, np.eye(min(d, n), dtype=int))
    order = rng.permutation(len(numbers))
    return numbered_matrix(numbers[order][:, order], field)


def answers(A):
    form = jf.rational_jordan_form(A)
    return (
        tuple(form),
        tuple(jf.frobenius_form(A)),
        jf.jordan_structure(A),
        jf.jordan_structure(A, certify=False),
        jf.jordan_chains(A),
        jf.jordan_chains(A, form.blocks[-1].factor),
    )


def check_packed(order, shape, n, seed=0):
    A = matrix_of(order, shape, n, seed)
    with packed_from(1):
        found = answers(A)
    with packed_from(10**9):
        assert found == answers(A), (order, shape, n, seed)


def check_seeded_packing(seed):
    rng = random.Random(seed)
    order = rng.choice(ORDERS)
    n = rng.choice((4, 9, 31, 33, 63, 64, 65, 129)[: 8 if order < 8 else 4])
    with on_path(rng.choice(packed_ring.bit_paths())):
        check_packed(order, rng.choice(SHAPES), n, seed)
