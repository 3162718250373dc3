"""Joint forms of commuting families, beside the form of one combination and one solve."""

from functools import partial
from itertools import product

from commuting_families import FAMILIES
from flint import fmpq_mat, nmod_mat

import jordan_fast as jf

MODULI = (None, 2, 65521)
LARGEST_OVER_Q = 200  # beyond, the rival's solve takes minutes
# The rival neither proves its answer nor lists the conjugates, and it ignores nilpotent parts.
# Over a finite field those take most of the time, so there it runs more often.
RUNS_OVER_Q, RUNS_MODULO_P = 3, 15


def by_hand(matrices, matrix_of, runs):
    """Write the images of one combination's generators in its chains."""
    for _ in range(runs):
        combination = sum((k * A for k, A in enumerate(matrices[1:], 2)), matrices[0])
        form = jf.rational_jordan_form(combination)
        P = form.P
        starts = matrix_of([[P[i, block.start] for block in form.blocks] for i in range(P.nrows())])
        images = zip(*((A * starts).tolist() for A in matrices))
        P.solve(matrix_of([[x for part in row for x in part] for row in images]))


def parts(matrices):
    return jf.joint_form(matrices).parts


def race(family, n, modulus):
    """Return our job and the rival's."""
    matrix_of = (lambda rows: nmod_mat(rows, modulus)) if modulus else fmpq_mat
    matrices = [matrix_of(A.tolist()) for A in FAMILIES[family](n)]
    runs = RUNS_MODULO_P if modulus else RUNS_OVER_Q
    return partial(parts, matrices), partial(by_hand, matrices, matrix_of, runs)


def races(n):
    for family, modulus in product(FAMILIES, MODULI):
        if modulus or n <= LARGEST_OVER_Q:
            ours, theirs = race(family, n, modulus)
            field = f"GF({modulus})" if modulus else "Q"
            yield f"{family} {n} over {field}, joint parts", ours, {"forms and solves": theirs}
