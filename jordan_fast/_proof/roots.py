"""The checks of roots and logarithms.

Which classes of roots there are follows from the proved sizes of A's blocks. That there is none is
decided twice: by the count, and here by a criterion that counts nothing. Both rest on the solutions
of y^k = t, for each eigenvalue t. Over a finite field those are checked by t's power residue
symbol, and over the reals by a ball around t.

Over a finite field a root is raised to its power. Over the complex numbers it is a combination of
matrices C B R, for the chains C of an eigenvalue and their rows R of the inverse. Each block B is
checked by its defining equation, and C, R and each product on random rows.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions.roots import precisions
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import power_modulo, scaled
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.field import CoordinateField, Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._proof.audit import random_rows
from jordan_fast._runtime.errors import Refuted
from jordan_fast._runtime.time_limits import stoppable


def pieces(size: int, weave: int) -> list[int]:
    """Return the descending sizes of the blocks in the power `weave` of a nilpotent block.

    >>> pieces(7, 3), pieces(2, 3)
    ([3, 2, 2], [1, 1])
    """
    return [(size - start - 1) // weave + 1 for start in range(min(size, weave))]


def fall_into_groups(sizes: Sequence[int], weave: int) -> bool:
    """Tell whether descending sizes are the `pieces` of some blocks.

    They are, just if each `weave` of them in turn differ by at most one, with zeros at the end.
    """
    for start in range(0, len(sizes), weave):
        last = start + weave - 1
        smallest = sizes[last] if last < len(sizes) else 0
        if sizes[start] - smallest > 1:
            return False
    return True


def check_finite_solutions(
    field: Field, factor: Poly, k: int, highest: int, counts: Mapping[int, int], weave: int
) -> None:
    """Check the irreducible factors of y^k - t over K(t), for a root t of a factor other than x.

    `counts` has their number for each degree to `highest`, and `weave` is their multiplicity.
    Let K(t) have Q elements, and let g_d = gcd(k, Q^d - 1). By Euler's criterion, its extension of
    degree d has g_d solutions if t^((Q^d - 1) / g_d) = 1, and otherwise none. Each of those powers
    is one of the power residue symbol t^((Q - 1) / g_1), which is a g_1-th root of unity.
    """
    p, rest = field.characteristic, k
    while rest % p == 0:
        rest //= p
    if rest * weave != k:
        raise Refuted("the solutions of y^k = t have another multiplicity")
    q = p**field.degree
    size = q ** factor.degree()
    first = math.gcd(k, size - 1)
    if (q - 1) % first == 0:  # then the symbol is that of t's norm, which is far cheaper
        norm = field.poly([factor[0] * (-1) ** factor.degree()])
        symbol = power_modulo(norm, (q - 1) // first, factor)
    else:
        symbol = power_modulo(field.poly([0, 1]), (size - 1) // first, factor)
    for degree in stoppable(range(1, highest + 1)):
        units = size**degree - 1
        common = math.gcd(k, units)
        exponent = units * first // (common * (size - 1)) % first
        is_solvable = power_modulo(symbol, exponent, factor) == field.poly([1])
        claimed = sum(d * count for d, count in counts.items() if degree % d == 0)
        if claimed != (common if is_solvable else 0):
            raise Refuted("y^k = t has another number of solutions")


def check_signs(field: Field, factor: Poly, signs: Mapping[int, int]) -> None:
    """Check where the roots of a real irreducible polynomial other than x lie.

    `signs` has 1 or -1 for the number of each real root, and 0 for each root above the real axis.
    The signs of formulas are not checked.
    """
    if sum(1 if sign else 2 for sign in signs.values()) != factor.degree():
        raise Refuted("the real roots and the pairs are not all the roots")
    if not isinstance(field, CoordinateField):
        return
    extension = field.adjoin(factor) if factor.degree() > 1 else None
    for number, sign in stoppable(signs.items()):
        root = -factor[0] if extension is None else extension.conjugate(extension.generator, number)
        if not _has_sign(root, sign):
            raise Refuted("an eigenvalue lies elsewhere")


def _has_sign(root: Scalar, sign: int) -> bool:
    """Tell whether a ball bears out a claim of `check_signs`, for a number that is not zero."""
    for bits in precisions():
        enclosure = ball(root, bits)
        if not enclosure.imag.contains(0):
            return sign == 0 and enclosure.imag > 0
        # A real root's ball has no height. Any other may need more bits to leave the axis.
        if not enclosure.real.contains(0) and (sign or enclosure.imag.is_zero()):
            return sign == (1 if enclosure.real > 0 else -1)
    raise AssertionError("unreachable")


def check_existence(sizes: Sequence[int], degrees: Collection[int], weave: int, total: int) -> None:
    """Check that the `total` of classes is above 0 just if an eigenvalue's sizes can be grouped.

    `degrees` are those of the solutions of y^k = t, and `weave` is their multiplicity. Both must be
    known to be right. Over the reals and over a finite field, the least degree divides the others.
    So a solution of that degree can serve wherever any can.
    """
    least = min(degrees, default=len(sizes) + 1)
    are_repeated = all(count % least == 0 for count in Counter(sizes).values())
    if (total > 0) != (are_repeated and fall_into_groups(sizes[::least], weave)):
        raise Refuted("the count of the roots disagrees with the sizes of the blocks")


def check_class(sizes: Sequence[int], blocks: Iterable[tuple[int, int]], weave: int) -> None:
    """Check that blocks of X, each a degree and a size, give blocks of A with these sizes."""
    found = [piece for degree, size in blocks for piece in pieces(size, weave) * degree]
    if Counter(found) != Counter(sizes):
        raise Refuted("the blocks of a root do not give those of A")


def check_root(root: Matrix, k: int, matrix: Matrix) -> None:
    """Check that X^k = A."""
    if exact.power(root, k) != matrix:
        raise Refuted("the power of a root is not the matrix")


def check_nilpotent_root(field: Field, root: Matrix, k: int, sizes: Sequence[int]) -> None:
    """Check that X^k has nilpotent Jordan blocks of these sizes along its diagonal."""
    x = field.poly([0, 1])
    check_root(root, k, block_matrix(field, [Chain(x, size) for size in sizes]))


def check_scalar_root(root: Scalar, k: int, value: Scalar) -> None:
    """Check that y^k = t."""
    if root**k != value:
        raise Refuted("the power of a root is not the eigenvalue")


def check_root_series(t: Scalar, k: int, series: Sequence[Scalar]) -> None:
    """Check the first terms of Y = (1 + z / t)^(1/k), by Y(0) = 1 and k (t + z) Y' = Y."""
    slopes = _times_the_derivative(t, series)
    if series[0] != 1 or any(slope * k != term for slope, term in zip(slopes, series)):
        raise Refuted("the series of a root is wrong")


def check_logarithm_series(t: Scalar, series: Sequence[Scalar]) -> None:
    """Check the first terms of Y = log(1 + z / t), by Y(0) = 0 and (t + z) Y' = 1."""
    slopes = _times_the_derivative(t, series)
    if series[0] or any(slope != (0 if m else 1) for m, slope in enumerate(slopes)):
        raise Refuted("the series of a logarithm is wrong")


def _times_the_derivative(t: Scalar, series: Sequence[Scalar]) -> list[Scalar]:
    """Return (t + z) Y', which is known to one term less than Y is."""
    return [series[m + 1] * t * (m + 1) + series[m] * m for m in stoppable(range(len(series) - 1))]


def check_pairs(sizes: Sequence[int]) -> None:
    """Check that the chains come in pairs of one size, so that a turn of each commutes with A."""
    if sizes[::2] != sizes[1::2]:
        raise Refuted("two chains of unlike sizes are paired")


def check_chains(
    base: Field,
    extension: Extension | None,
    matrix: Matrix,
    t: Scalar,
    sizes: Sequence[int],
    columns: Matrix,
    rows: Matrix,
) -> None:
    """Check A C = C J, R A = J R and R C = I on random rows, for the blocks J of an eigenvalue t.

    C and R are over the extension, if there is one. Kernels have copied and multiplied them since
    the form was proved.
    """
    x = base.poly([0, 1])
    shift = block_matrix(base, [Chain(x, size) for size in sizes])
    probe = random_rows(base, matrix.nrows())
    sums = _probed(extension, probe, columns)
    image = _probed(extension, exact.product(probe, matrix), columns)
    if image != scaled(sums, t) + exact.product(sums, shift):
        raise Refuted("the columns of an eigenvalue are no chains")
    probe = random_rows(base, sum(sizes))
    sums = _probed(extension, probe, rows)
    shifted = _probed(extension, exact.product(probe, shift), rows)
    if exact.product(sums, matrix) != scaled(sums, t) + shifted:
        raise Refuted("the rows of an eigenvalue are no left chains")
    if exact.product(sums, columns).entries() != probe.entries():
        raise Refuted("the rows of an eigenvalue are not dual to its columns")


def check_in_the_basis(
    base: Field, extension: Extension | None, factors: Sequence[Matrix], product: Matrix
) -> None:
    """Check a product on random rows. Its matrices are over the extension, if there is one."""
    probe = random_rows(base, product.nrows())
    first = _probed(extension, probe, factors[0])
    if exact.product(first, *factors[1:]) != _probed(extension, probe, product):
        raise Refuted("a block was carried to the standard basis wrongly")


def _probed(extension: Extension | None, probe: Matrix, matrix: Matrix) -> Matrix:
    """Return the product of some rows over the base with a matrix over the extension."""
    if extension is None:
        return exact.product(probe, matrix)
    return FieldMatrix.of(matrix).__rmul__(probe)
