"""Pencils and matrix polynomials, beside the few lines on python-flint that answer as much."""

import random
from functools import partial

import descriptor_models as models
import papers
from flint import fmpq_mat

import jordan_fast as jf


def rounds_of_constraints(A, E):
    """Return the index, as the number of rounds in which the constraints on a start grow."""
    n, constraints, index = A.nrows(), [], 0
    while True:
        rows = fmpq_mat(E.tolist() + constraints)
        kernel, nullity = rows.transpose().numer_denom()[0].nullspace()
        if nullity == len(constraints):
            return index
        weights = fmpq_mat([[kernel[i, j] for i in range(n)] for j in range(nullity)])
        constraints, index = (weights * A).tolist(), index + 1


def index_of(A, E):
    return jf.kronecker_form(A, E).index


def both_sides(A, B):
    form = jf.kronecker_form(A, B)
    return form.S, form.T


def inverses(matrix, count):
    return [matrix.inv() for _ in range(count)]


def pair_of(terms):
    return jf.polynomial_form(terms).X[0, 0]


def linearized_by_hand(K, C, M):
    n, lower = K.nrows(), M.solve(fmpq_mat([a + b for a, b in zip(K.tolist(), C.tolist())]))
    upper = [[int(j == n + i) for j in range(2 * n)] for i in range(n)]
    return jf.jordan_form(fmpq_mat(upper + (-lower).tolist())).P[0, 0]


def digits(n, rng):
    return fmpq_mat(n, n, [rng.randint(-2, 2) for _ in range(n * n)])


def systems(n):
    side = round(n**0.5)
    yield "power grid", papers.power_grid(side)
    for capacitors in ("few", "floating", "coupled"):
        yield f"mesh with {capacitors} capacitors", models.mesh(side, capacitors)
    yield "masses with rods", models.masses_with_rods(n // 2, n // 20)
    yield "masses with rods, consistent mass", models.masses_with_rods(n // 2, n // 20, True)


def races(n):
    for name, system in systems(n):
        pair = models.sparse_pair(*system)
        rival = partial(rounds_of_constraints, *(fmpq_mat(x.to_dense().tolist()) for x in pair))
        yield f"{name} {n}, index", partial(index_of, *pair), {"Wong's sequence": rival}
    rng, scale, size = random.Random(n), max(1, n // 90), n // 6
    pair = models.hidden_blocks(scale + 1)
    rivals = {"50 inverses": partial(inverses, digits(pair[0].nrows(), rng), 50)}
    yield f"singular pencil {pair[0].nrows()}, S and T", partial(both_sides, *pair), rivals
    terms = [digits(size, rng) for _ in range(3)]
    rivals = {"its linearization": partial(linearized_by_hand, *terms)}
    yield f"quadratic problem {size}, X", partial(pair_of, terms), rivals
