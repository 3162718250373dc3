"""Time the questions about several matrices, each beside the obvious route on python-flint.

python benchmarks/several.py [SEED]
"""

import sys
from functools import partial

from flint import fmpq_mat, fmpz_mat
from suite import inputs

# isort: split
import cliffs
import models
import pencils
import textbook

import jordan_fast as jf


def identity(n):
    return fmpq_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])


def shifted_form(A, B):
    """Return the basis of (A - c B)^-1 B, which tells a regular pencil's blocks."""
    shift = next(c for c in range(A.nrows() + 1) if (A - c * B).det())
    return textbook.basis(fmpq_mat(A - shift * B).solve(fmpq_mat(B)))


def toeplitz_ranks(A, B, largest):
    """Return the ranks that tell the column indices, and nothing else about the pencil."""
    (m, n), a, b = (A.nrows(), A.ncols()), A.tolist(), B.tolist()

    def toeplitz(count):
        rows = [[0] * (n * count) for _ in range(m * (count + 1))]
        for k in range(count):
            for i in range(m):
                rows[k * m + i][k * n : k * n + n] = a[i]
                rows[k * m + m + i][k * n : k * n + n] = b[i]
        return fmpz_mat(rows)

    return [toeplitz(count).rank() for count in range(1, largest + 2)]


def sylvester_kernel(A):
    """Solve A X = X A as a system in n^2 unknowns."""
    n, rows = A.nrows(), A.numer_denom()[0].tolist()
    system = fmpz_mat(n * n, n * n)
    for i, j, k in ((i, j, k) for i in range(n) for j in range(n) for k in range(n)):
        system[i * n + j, k * n + j] += rows[i][k]
        system[i * n + j, i * n + k] -= rows[k][j]
    return system.nullspace()


def by_powers(A):
    """Return the Drazin inverse A^k Y, where A^(2k + 1) Y = A^k, as an echelon form."""
    power = A
    while (following := power * A).rank() < power.rank():
        power = following
    rows = zip((following * power).tolist(), power.tolist())
    return fmpq_mat([left + right for left, right in rows]).rref()


def combination_form(matrices):
    """Bring every matrix into the basis of one combination of them."""
    P = textbook.basis(sum((k * A for k, A in enumerate(matrices[1:], 2)), matrices[0]))
    return [P.solve(A * P) for A in matrices]


def _pencil(n, infinite, seed):
    finite = inputs.family("paper", n - sum(infinite), seed).numer_denom()[0]
    return pencils.planted((), finite.tolist(), infinite, (), seed)


def regular(infinite, n=200, seed=0):
    A, B = map(fmpq_mat, _pencil(n, infinite, seed))
    # A matrix that is similar to the finite part, and hidden as well as the pencil's is.
    pair = _pencil(n - sum(infinite), (), seed)
    finite = fmpq_mat(pair[1]).solve(fmpq_mat(pair[0]))
    return lambda: jf.kronecker_form(A, B).blocks, lambda: tuple(jf.rational_jordan_form(finite))


def regular_with_both(seed=0):
    A, B = _pencil(60, (3, 2, 1), seed)

    def ours():
        form = jf.kronecker_form(A, B)
        return form.S, form.T

    return ours, lambda: shifted_form(A, B)


def singular(seed=0):
    finite = pencils.jordan_matrix([(2, 20), (2, 10), (-1, 30)])
    A, B = pencils.planted((0, 3, 5, 7), finite, (6, 4), (0, 4, 8), seed)
    return lambda: jf.kronecker_form(A, B).S, lambda: toeplitz_ranks(A, B, 7)


def oblong(seed=0):
    A, B = pencils.random_pencil(40, 44, seed)
    return lambda: jf.kronecker_form(A, B).T, lambda: toeplitz_ranks(A, B, 10)


def joint(family, n, seed=0):
    A = inputs.family(family, n, seed)
    matrices = [A * A, A * A * A - 2 * A, A]
    return lambda: jf.joint_form(matrices).P, lambda: combination_form(matrices)


def dimension(seed=0):
    A = inputs.family("paper", 200, seed)
    return lambda: len(jf.centralizer(A)), lambda: tuple(jf.rational_jordan_form(A))


def whole_centralizer(seed=0):
    A = inputs.family("paper", 20, seed)
    return lambda: list(jf.centralizer(A)), lambda: sylvester_kernel(A)


def drazin(masses, rival, seed=0):
    A = models.descriptor(masses, seed)
    return lambda: jf.drazin_inverse(A), lambda: rival(A)


# Each makes two jobs from a seed: ours, and the one to compare it with.
RACES = {
    "regular 200: the form of its finite part": partial(regular, ()),
    "regular 200, index 5: the form of its finite part": partial(regular, (5, 3, 1, 1)),
    "regular 60, S and T: shift and invert": regular_with_both,
    "singular 100, S: Toeplitz ranks": singular,
    "random 40 x 44, T: Toeplitz ranks": oblong,
    "joint, defective 100: one combination": partial(joint, "paper", 100),
    "joint, irrational 60: one combination": partial(joint, "algebraic", 60),
    "joint, irreducible 40: one combination": partial(joint, "dense", 40),
    "len(centralizer) 200: the form": dimension,
    "centralizer 20: n^2 unknowns": whole_centralizer,
    "Drazin 201: one inverse": partial(drazin, 100, lambda A: (A + identity(A.nrows())).inv()),
    "Drazin 61: powers": partial(drazin, 30, by_powers),
}

if __name__ == "__main__":
    for name, race in RACES.items():
        ours, theirs = map(cliffs.seconds, race(seed=int((*sys.argv[1:], 0)[0])))
        print(f"{name:52}{ours:8.3f} s{theirs:8.3f} s{theirs / ours:8.2f}x", flush=True)
