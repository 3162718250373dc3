"""The checks of roots and logarithms.

Which classes of roots there are follows from the proved sizes of A's blocks. That there is none is
decided twice: by the count, and here by a criterion that counts nothing.

Over a finite field a root is raised to its power. Over the complex numbers it is a combination of
matrices C B R, for the chains C of an eigenvalue and their rows R of the inverse. Each block B is
checked by its defining equation, and C, R and each product on random rows.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import Chain, block_matrix
from jordan_fast._linalg.field import Extension, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.types import Matrix, Scalar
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


def check_existence(sizes: Sequence[int], degrees: Collection[int], weave: int, total: int) -> None:
    """Check that the blocks of an eigenvalue t have classes of roots just if they have any root.

    `degrees` are those of the solutions of y^k = t. Over the reals and over a finite field, the
    least divides the others. So a solution of that degree can serve wherever any can.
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
