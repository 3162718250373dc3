"""These functions do for several matrices what `verify` does for one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack

from jordan_fast._api.lists import Matrices
from jordan_fast._input.arguments import MatrixLike, ReadOptions, reading_of
from jordan_fast._input.several import (
    check_same_shapes,
    check_square,
    common_dense_matrices,
    common_matrices,
    named_family,
    paired_lists,
    read_modules,
)
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.pencil import Pencil
from jordan_fast._runtime.time_limits import bounded
from jordan_fast._verification.several import (
    are_intertwiners,
    is_drazin_inverse,
    is_joint_form,
    is_kronecker_form,
)


@bounded
def verify_kronecker_form(
    A: MatrixLike, B: MatrixLike, S: MatrixLike, T: MatrixLike, **options: Unpack[ReadOptions]
) -> bool:
    """Tell whether S and T are invertible, and S (A - s B) T is a Kronecker form.

    Args:
        A: A matrix of any shape, of exact numbers or formulas, in any container.
        B: Another of the same shape.
        S: The claimed transformation of the rows.
        T: The claimed transformation of the columns.
        **options: `modulus`, `field`, `parameters`, `floats` and `timeout`, as for `jordan_form`.

    Returns:
        True only if the four parts stand as in `kronecker_form`. Within a part, the blocks may
        stand in any order.

    Raises:
        InputError: A matrix or an option cannot be read, A and B differ in shape, or the claim
            cannot be judged, as for `verify`.

    Examples:
        >>> verify_kronecker_form([[3, 0]], [[0, 3]], [["1/3"]], [[0, 1], [1, 0]])
        True
    """
    reading = reading_of(options, ReadOptions)
    field, (a, b, s, t) = common_dense_matrices({"A": A, "B": B, "S": S, "T": T}, reading)
    check_same_shapes({"A": (a.nrows(), a.ncols()), "B": (b.nrows(), b.ncols())})

    def pencil_field() -> EntryField:
        return common_dense_matrices({"A": A, "B": B}, reading)[0]

    return is_kronecker_form(field, Pencil(a, b), s, t, pencil_field)


@bounded
def verify_joint_form(
    matrices: Iterable[MatrixLike],
    P: MatrixLike,
    forms: Iterable[MatrixLike],
    **options: Unpack[ReadOptions],
) -> bool:
    """Tell whether matrices commute, P is invertible, and each A P is P times A's form.

    Args:
        matrices: One or more square matrices of one size.
        P: The claimed change of basis.
        forms: The claimed P^-1 A P of each matrix.
        **options: `modulus`, `field`, `parameters`, `floats` and `timeout`, as for `jordan_form`.

    Returns:
        True only if the forms are also upper triangular, and block diagonal by parts of which no
        two have the same eigenvalues.

    Raises:
        InputError: A matrix or an option cannot be read, the matrices differ in size, or the claim
            cannot be judged, as for `verify`.

    Examples:
        >>> verify_joint_form([[[0, 1], [1, 0]]], [[1, 1], [1, -1]], [[[1, 0], [0, -1]]])
        True
    """
    reading, sources = reading_of(options, ReadOptions), named_family("matrices", matrices)
    operators = common_matrices(sources, reading, on_one_space=True)
    check_same_shapes({name: (each.n, each.n) for name, each in zip(sources, operators)})
    return is_joint_form(operators, P, named_family("forms", forms), reading)


@bounded
def verify_intertwiners(
    A: Matrices, B: Matrices, basis: Iterable[MatrixLike], **options: Unpack[ReadOptions]
) -> bool:
    """Tell whether some matrices are a basis of the X with A X = X B.

    Args:
        A: A square matrix of exact numbers or formulas, in any container, or a list of them.
        B: Another of any size, or as long a list. For a centralizer it is A again.
        basis: The claimed matrices.
        **options: `modulus`, `field`, `parameters`, `floats` and `timeout`, as for `jordan_form`.

    Returns:
        True only if each is a solution, they are independent, and none is missing.

    Raises:
        InputError: A matrix or an option cannot be read, or the claim cannot be judged, as for
            `verify`.

    Examples:
        >>> verify_intertwiners([[2, 1], [0, 2]], [[2]], [[[5], [0]]])
        True
    """
    lists = paired_lists(A, B) or [{"A": A}, {"B": B}]
    claimed = named_family("basis", basis, least=0)
    return are_intertwiners(*read_modules(lists, reading_of(options, ReadOptions), claimed))


@bounded
def verify_drazin_inverse(A: MatrixLike, X: MatrixLike, **options: Unpack[ReadOptions]) -> bool:
    """Tell whether A X = X A and X A X = X, and A - A X A is nilpotent.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        X: The claimed Drazin inverse.
        **options: `modulus`, `field`, `parameters`, `floats` and `timeout`, as for `jordan_form`.

    Returns:
        True only if all three hold exactly.

    Raises:
        InputError: A matrix or an option cannot be read, or the claim cannot be judged, as for
            `verify`.

    Examples:
        >>> verify_drazin_inverse([[2, 2], [0, 0]], [["1/2", 0], [0, 0]])
        False
    """
    field, (a, x) = common_dense_matrices({"A": A, "X": X}, reading_of(options, ReadOptions))
    check_square({"A": a})
    return is_drazin_inverse(field, a, x)
