"""Resultants in x, by Collins's modular method where there is one other variable.

python-flint's own can take minutes there, in one call that nothing interrupts. Here the other
variable is given enough values modulo a prime, the resultants of the images are interpolated, and
primes are taken until they outweigh a bound on the coefficients. So the result is exact.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count, islice

from flint import fmpz, fmpz_mpoly, nmod_mat, nmod_poly

from jordan_fast._linalg.modular.bounds import BoundedIntegers
from jordan_fast._linalg.modular.embeddings import reduction_bits, split_roots
from jordan_fast._linalg.modular.multimodular import lift_images
from jordan_fast._linalg.modular.primes import descending_primes
from jordan_fast._runtime import tuning
from jordan_fast._runtime.time_limits import checkpoint, stoppable

Table = list[list[int]]  # entry [i][j] is the coefficient of x^i y^j, for the other variable y

_PRIMES_BELOW = 2**62


def discriminant(f: fmpz_mpoly) -> fmpz_mpoly:
    """Return the discriminant in the first variable, up to its sign."""
    if _variable_to_interpolate(f, f) is None:
        return f.discriminant(0)
    degree = f.degrees()[0]
    leading = {(0, *powers[1:]): c for powers, c in f.terms() if powers[0] == degree}
    return resultant(f, f.derivative(0)) / f.context().from_dict(leading)


def resultant(f: fmpz_mpoly, g: fmpz_mpoly) -> fmpz_mpoly:
    """Return the resultant in the first variable."""
    y = _variable_to_interpolate(f, g)
    if y is None:
        return f.resultant(g, 0)
    first, second = _table(f, y), _table(g, y)
    degree = _degree_bound(first, second)
    primes = descending_primes(_PRIMES_BELOW)
    images = ((p, image_modulo(first, second, degree, p)) for p in primes)
    return _in_variable(f, y, _lifted(images, degree + 1, _coefficient_bits(first, second)))


def reduced_resultant(
    f: fmpz_mpoly, g: fmpz_mpoly, y: int, theta: int, modulus: Sequence[int]
) -> fmpz_mpoly:
    """Return the resultant's remainder by the monic polynomial of an algebraic variable, theta.

    That takes only its roots, modulo the primes that have them all. So those must not be rare.
    """
    first, second = (
        _table(h.context().from_dict({e: abs(c) for e, c in h.terms()}).subs({theta: 1}), y)
        for h in (f, g)
    )
    degree, r = _degree_bound(first, second), len(modulus) - 1
    in_theta = int(g.degrees()[0] * f.degrees()[theta] + f.degrees()[0] * g.degrees()[theta])
    bits = _coefficient_bits(first, second) + reduction_bits(modulus, in_theta)

    def image(p: int) -> list[int] | None:
        if not (roots := split_roots(modulus, p)):
            return None
        values, known = [], dict[str, list[int] | None]()  # conjugates that fix f and g agree
        for root in roots:
            tables = (_table(h.subs({theta: root}), y) for h in (f, g))
            ours, theirs = ([[c % p for c in row] for row in table] for table in tables)
            if (len(ours), len(theirs)) != (len(first), len(second)):
                return None
            if (key := str((ours, theirs))) not in known:
                known[key] = image_modulo(ours, theirs, degree, p)
            if (value := known[key]) is None:
                return None
            values.append(value)
        powers = nmod_mat([[pow(root, k, p) for k in range(r)] for root in roots], p)
        return list(map(int, powers.solve(nmod_mat(values, p)).entries()))

    images = ((p, image(p)) for p in stoppable(descending_primes(_PRIMES_BELOW)))
    lifted = iter(_lifted(images, r * (degree + 1), bits))
    parts = [_in_variable(f, y, islice(lifted, degree + 1)) for _ in range(r)]
    return sum((part * f.context().gen(theta) ** k for k, part in enumerate(parts)), f * 0)


def _lifted(images: Iterable[tuple[int, list[int] | None]], length: int, bits: int) -> list[fmpz]:
    """Return integers of so many bits from their residues. A prime that has none is passed over."""
    batches = ([(p, 0, residues)] for p, residues in images if residues is not None)
    integers = lift_images(batches, lambda _: BoundedIntegers(length, bits))
    assert integers is not None  # the primes of one word outweigh any bound that fits in memory
    return integers


def _in_variable(like: fmpz_mpoly, y: int, coefficients: Iterable[fmpz]) -> fmpz_mpoly:
    before, after = [0] * y, [0] * (like.context().nvars() - y - 1)
    return like.context().from_dict({(*before, j, *after): c for j, c in enumerate(coefficients)})


def _variable_to_interpolate(f: fmpz_mpoly, g: fmpz_mpoly) -> int | None:
    """Return the number of the one other variable; None if there are more, or f and g are short."""
    degrees = list(zip(f.degrees(), g.degrees(), strict=True))
    others = [k for k in range(1, len(degrees)) if max(degrees[k]) > 0]
    is_large = f.degrees()[0] * g.degrees()[0] >= tuning.MODULAR_RESULTANT_DEGREES
    return others[0] if len(others) == 1 and is_large else None


def _table(f: fmpz_mpoly, y: int) -> Table:
    table = [[0] * (int(f.degrees()[y]) + 1) for _ in range(int(f.degrees()[0]) + 1)]
    for powers, c in f.terms():
        table[powers[0]][powers[y]] = int(c)
    return table


def _degree_bound(first: Table, second: Table) -> int:
    """Bound the resultant's degree in y, for polynomials of the degrees m and n in x.

    Putting y^s x for x multiplies the resultant by y^(s m n), and Sylvester's rows bound the degree
    of that. Any s will do: 1 gives at most Bezout's bound, and the roots' growth may give less.
    """
    m, n = len(first) - 1, len(second) - 1
    ours, theirs = (
        [(i, max(j for j, c in enumerate(row) if c)) for i, row in enumerate(table) if any(row)]
        for table in (first, second)
    )

    def bound(s: Fraction) -> Fraction:
        f, g = (max(j + s * i for i, j in corners) for corners in (ours, theirs))
        return n * f + m * g - s * m * n

    slopes = {Fraction(0), Fraction(1)}
    for *lower, (top, height) in (ours, theirs):  # the edge that ends at the highest power of x
        slopes.add(max((Fraction(j - height, top - i) for i, j in lower), default=Fraction(0)))
    return max(0, math.floor(min(map(bound, slopes))))


def _coefficient_bits(first: Table, second: Table) -> int:
    """Bound the resultant's coefficients by the lengths of the rows of Sylvester's matrix.

    Each entry counts as the sum of its absolute coefficients. Hadamard's bound then holds for
    every coefficient of the determinant, as Goldstein and Graham showed.
    """
    ours, theirs = (sum(sum(map(abs, row)) ** 2 for row in table) for table in (first, second))
    return ((len(second) - 1) * ours.bit_length() + (len(first) - 1) * theirs.bit_length() + 1) // 2


def image_modulo(first: Table, second: Table, degree: int, p: int) -> list[int] | None:
    """Return the resultant's degree + 1 coefficients modulo p; None if p lowers a degree in x."""
    leading = nmod_poly(first[-1], p) * nmod_poly(second[-1], p)
    if leading.is_zero():
        return None
    points = list(islice((a for a in count() if leading(a)), degree + 1))  # nor may a point
    values = []
    for f, g in zip(_at_points(first, points, p), _at_points(second, points, p), strict=True):
        checkpoint()
        values.append(int(f.resultant(g)))
    image = _interpolated(points, values, p)
    return [int(image[j]) for j in range(degree + 1)]


def _at_points(table: Table, points: list[int], p: int) -> list[nmod_poly]:
    """Return the polynomial in x modulo p, at each value of y."""
    powers = nmod_mat([[pow(a, j, p) for j in range(len(table[0]))] for a in points], p)
    return [nmod_poly(row, p) for row in (powers * nmod_mat(table, p).transpose()).tolist()]


def _interpolated(points: list[int], values: list[int], p: int) -> nmod_poly:
    """Return the polynomial of least degree with these values, by Lagrange's formula.

    With M the product of the x - a, it is the sum of value / M'(a) * M / (x - a). Each level of
    the tree multiplies neighbours in pairs, and an odd one at the end moves up as it is.
    """
    tree = [[nmod_poly([-a, 1], p) for a in points]]
    while len(tree[-1]) > 1:
        level = tree[-1]
        products = [level[i] * level[i + 1] for i in range(0, len(level) - 1, 2)]
        tree.append(products + level[2 * len(products) :])
    # Remainders down the tree end in the constants M'(a).
    slopes = [tree[-1][0].derivative()]
    for level in reversed(tree[:-1]):
        slopes = [slopes[i // 2] % node for i, node in enumerate(level)]
    # Sums up the tree: each is the numerator of its fractions over its node.
    sums = [nmod_poly([int(v / slope[0])], p) for v, slope in zip(values, slopes, strict=True)]
    for level in tree[:-1]:
        pairs = range(0, len(level) - 1, 2)
        merged = [sums[i] * level[i + 1] + sums[i + 1] * level[i] for i in pairs]
        sums = merged + sums[2 * len(merged) :]
    return sums[0]
