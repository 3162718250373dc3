"""Circuits and mechanical systems E x' = A x of known index, as n and the nonzeros of A and E."""

import random
from collections import Counter
from fractions import Fraction

from flint import fmpq_mat
from pencils import canonical, jordan_matrix

import jordan_fast as jf


def sparse_pair(n, A, E, **options):
    return jf.SparseMatrix(n, n, A, **options), jf.SparseMatrix(n, n, E, **options)


def _couple(matrix, a, b, value):
    for i, j, sign in ((a, a, 1), (b, b, 1), (a, b, -1), (b, a, -1)):
        matrix[i, j] += sign * value


def mesh(side, capacitors, seed=0):
    """A mesh of resistors with one voltage source, and capacitors that are:

    "few": at every seventh node, but not at the source. The index is 1.
    "floating": along each row, and nowhere to ground. The index is 1.
    "coupled": along every edge and to ground. The source closes a loop, so the index is 2.
    """
    rng, A, E, nodes = random.Random(seed), Counter(), Counter(), side * side
    for a in range(nodes):
        for b in [a + 1] * (a % side < side - 1) + [a + side] * (a + side < nodes):
            _couple(A, a, b, Fraction(-10, rng.choice([10, 22, 33, 47, 68])))
            if capacitors == "coupled" or (capacitors == "floating" and b == a + 1):
                _couple(E, a, b, Fraction(rng.choice([10, 22, 47]), 10**12))
        if capacitors == "coupled" or (capacitors == "few" and a % 7 == 3):
            E[a, a] += Fraction(rng.choice([10, 22, 47]), 10**12)
    A[nodes, 0], A[0, nodes] = 1, -1
    return nodes + 1, dict(A), dict(E)


def with_sources(n, A, E, nodes):
    """The same circuit, with a further voltage source from each of these nodes to ground."""
    A = A | {(n + k, a): 1 for k, a in enumerate(nodes)}
    return n + len(nodes), A | {(a, n + k): -1 for k, a in enumerate(nodes)}, E


def masses_with_rods(count, rods, consistent_mass=False, seed=0):
    """A chain of masses and springs, in which rigid rods join some pairs. The index is 3."""
    rng, K, M = random.Random(seed), Counter({(0, 0): 1}), Counter()
    for a in range(count):
        M[a, a] += rng.randint(3, 9)
        if a:
            _couple(K, a - 1, a, rng.randint(1, 9))
            M[a - 1, a] = M[a, a - 1] = int(consistent_mass)
    A = {(a, count + a): 1 for a in range(count)} | {(count + i, j): -x for (i, j), x in K.items()}
    E = {(a, a): 1 for a in range(count)} | {(count + i, count + j): x for (i, j), x in M.items()}
    ends = rng.sample(range(count), 2 * rods)
    for k in range(rods):
        for a, sign in ((ends[2 * k], 1), (ends[2 * k + 1], -1)):
            A[2 * count + k, a], A[count + a, 2 * count + k] = sign, -sign
    return 2 * count + rods, A, E


def hidden_blocks(scale, seed=0, by_inverses=False, zeros=0):
    """A singular pencil with blocks of every kind, between two dense matrices of digits."""
    finite = jordan_matrix([(3, 6 * scale), (3, 4 * scale), (-1, scale)])
    columns, rows = [0] * zeros + [scale, 4 * scale], [0] * zeros + [2 * scale, 3 * scale]
    (m, n), *sides = canonical(columns, finite, [4 * scale], rows)
    rng = random.Random(seed)
    left, right = (fmpq_mat(k, k, [rng.randint(-2, 2) for _ in range(k * k)]) for k in (m, n))
    if by_inverses:
        left, right = left.inv(), right.inv()
    plain = (fmpq_mat(m, n, [x.get(divmod(k, n), 0) for k in range(m * n)]) for x in sides)
    return [left * side * right for side in plain]
