"""Families of commuting matrices from the literature, each of about a given size, as integers."""

import math
import random
from itertools import combinations, product

import numpy as np


def _shift(n):
    return np.roll(np.eye(n, dtype=int), 1, 0)


def _companion(degree, source):
    matrix = np.eye(degree, dtype=int, k=-1)
    matrix[:, -1] = [source.randint(-3, 3) or 1 for _ in range(degree)]
    return matrix


def _symmetric(n, source):
    upper = np.triu([[source.choice((-1, 0, 0, 1)) for _ in range(n)] for _ in range(n)])
    return upper + upper.T


def _on_two_factors(first, second):
    return [
        np.kron(first, np.eye(len(second), dtype=int)),
        np.kron(np.eye(len(first), dtype=int), second),
    ]


def new_forms(n, seed=0):
    """The first matrix is cyclic, as a Hecke operator of a prime level is."""
    T = _symmetric(n, random.Random(seed))
    return [T, T @ T - 2 * T, T @ T @ T + T]


def old_forms(n, seed=0):
    """Each form comes twice, and only the last matrix, U_q, tells the two apart."""
    T, one = _symmetric(n // 2, random.Random(seed)), np.eye(n // 2, dtype=int)
    twice = [np.kron(np.eye(2, dtype=int), M) for M in (T @ T - T, T, T @ T + 3 * T)]
    return [*twice, np.block([[T, one], [-11 * one, 0 * one]])]


def repeated_forms(n, seed=0):
    """No matrix tells the copies of a form apart."""
    return old_forms(n, seed)[:-1]


def points(n, seed=0):
    """Multiplication by x and y, modulo f(x) and g(y): neither variable separates."""
    source, side = random.Random(seed), math.isqrt(n)
    x, y = _on_two_factors(_companion(side, source), _companion(side + 1, source))
    return [x, y]


def double_points(n, seed=0):
    """Multiplication by x + y and x y + x^2, modulo f(x) and y^2."""
    x, y = _on_two_factors(_companion(n // 2, random.Random(seed)), np.eye(2, dtype=int, k=1))
    return [x + y, x @ y + x @ x]


def torus(n, seed=0):
    side = math.isqrt(n)
    return _on_two_factors(_shift(side), _shift(side + seed % 3))


def johnson(n, seed=0):
    """The association scheme of the triples from a set."""
    size = next(v for v in range(6, 99) if math.comb(v + 1, 3) > n)
    triples = [set(triple) for triple in combinations(range(size), 3)]
    shared = np.array([[len(a & b) for b in triples] for a in triples])
    return [(shared == k).astype(int) for k in (3, 2, 1, 0)]


def dihedral_classes(n, seed=0):
    """Multiplication by the classes of rotations of a polygon, in the algebra that they span."""
    count, order = n // 2, 2 * (n // 2) - 1
    matrices = np.zeros((count, count, count), int)
    for i, j in product(range(count), repeat=2):
        for k in ((a + b) % order for a in {i, -i} for b in {j, -j}):
            if k < count:
                matrices[i, k, j] += 1
    return list(matrices)


FAMILIES = {
    family.__name__: family
    for family in (
        new_forms,
        old_forms,
        repeated_forms,
        points,
        double_points,
        torus,
        johnson,
        dihedral_classes,
    )
}
