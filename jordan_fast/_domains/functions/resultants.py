"""Resultants in x are found modulo primes where there is one other variable.

python-flint's own can take minutes there, in one call that nothing interrupts.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count, islice, pairwise

from flint import fmpz, fmpz_mpoly, fmpz_poly, nmod_mat, nmod_poly

from jordan_fast._runtime import tuning


def discriminant(f: fmpz_mpoly) -> fmpz_mpoly:
    """Return the discriminant in the first variable, up to its sign."""
    if _suits_primes(f, f) is None:
        return f.discriminant(0)
    degree = f.degrees()[0]
    leading = {(0, *powers[1:]): c for powers, c in f.terms() if powers[0] == degree}
    return resultant(f, f.derivative(0)) / f.context().from_dict(leading)


def resultant(f: fmpz_mpoly, g: fmpz_mpoly) -> fmpz_mpoly:
    """Return the resultant in the first variable."""
    if (k := _suits_primes(f, g)) is None:
        return f.resultant(g, 0)
    (m, s), (n, t) = ((int(h.degrees()[0]), int(h.degrees()[k])) for h in (f, g))
    degree = min(m * t + n * s, int(f.total_degree() * g.total_degree()))
    tables = [_table(h, k) for h in (f, g)]
    # Goldstein and Graham's bound: Hadamard's, on the sums of each entry's absolute coefficients.
    squares = [sum(sum(map(abs, row)) ** 2 for row in table) for table in tables]
    bits = (n * squares[0].bit_length() + m * squares[1].bit_length()) // 2 + 2
    found, modulus = [fmpz(0)] * (degree + 1), fmpz(1)
    for p in _primes():
        if modulus.bit_length() > bits:
            break
        if (image := _image(tables, degree, p)) is not None:
            step = (image - nmod_poly(fmpz_poly(found), p)) * pow(int(modulus % p), -1, p)
            found = [x + modulus * int(step[i]) for i, x in enumerate(found)]
            modulus *= p
    before, after = [0] * k, [0] * (f.context().nvars() - k - 1)
    balanced = (x - modulus if 2 * x > modulus else x for x in found)
    return f.context().from_dict({(*before, i, *after): x for i, x in enumerate(balanced)})


def _suits_primes(f: fmpz_mpoly, g: fmpz_mpoly) -> int | None:
    """Return the one other variable, unless there are several or the resultant is small."""
    others = [k for k, pair in enumerate(zip(f.degrees(), g.degrees())) if k and max(pair) > 0]
    is_large = f.degrees()[0] * g.degrees()[0] >= tuning.MODULAR_RESULTANT_DEGREES
    return others[0] if len(others) == 1 and is_large else None


def _table(f: fmpz_mpoly, k: int) -> list[list[int]]:
    """Return the coefficients, in a row for each power of x."""
    table = [[0] * (int(f.degrees()[k]) + 1) for _ in range(int(f.degrees()[0]) + 1)]
    for powers, c in f.terms():
        table[powers[0]][powers[k]] = int(c)
    return table


def _primes() -> Iterator[int]:
    return (p for p in range(2**62 - 1, 0, -2) if fmpz(p).is_prime())


def _image(tables: list[list[list[int]]], degree: int, p: int) -> nmod_poly | None:
    """Return the resultant modulo p, or None if p lowers a degree in x."""
    leading = math.prod(nmod_poly(table[-1], p) for table in tables)
    if not isinstance(leading, nmod_poly) or leading.degree() < 0:
        return None
    points = list(islice((a for a in count() if leading(a)), degree + 1))
    polys = []
    for table in tables:
        powers = nmod_mat([[pow(a, j, p) for j in range(len(table[0]))] for a in points], p)
        polys.append(
            [nmod_poly(row, p) for row in (powers * nmod_mat(table, p).transpose()).tolist()]
        )
    values = [int(f.resultant(g)) for f, g in zip(*polys, strict=True)]
    return _interpolated(points, values, p)


def _interpolated(points: list[int], values: list[int], p: int) -> nmod_poly:
    """Apply Lagrange's formula, on a tree of products."""
    tree = [[nmod_poly([-a, 1], p) for a in points]]
    while len(level := tree[-1]) > 1:
        tree.append(
            [a * b for a, b in islice(pairwise(level), 0, None, 2)] + level[len(level) & ~1 :]
        )
    weights = [tree[-1][0].derivative()]
    for level in reversed(tree[:-1]):
        weights = [weights[i // 2] % node for i, node in enumerate(level)]
    sums = [nmod_poly([int(value / w[0])], p) for value, w in zip(values, weights, strict=True)]
    for level in tree[:-1]:
        pairs = range(0, len(level) - 1, 2)
        sums = [sums[i] * level[i + 1] + sums[i + 1] * level[i] for i in pairs] + sums[
            len(level) & ~1 :
        ]
    return sums[0]
