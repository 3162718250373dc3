"""This module holds similarity, and the Jordan-Chevalley decomposition."""

from __future__ import annotations

from functools import partial
from typing import Unpack

from jordan_fast._api.lists import Matrices, read_lists
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms import similarity as similar
from jordan_fast._forms.jordan_chevalley import jordan_chevalley as split_off_nilpotent
from jordan_fast._forms.modules.isomorphism import are_isomorphic, are_similar, isomorphism
from jordan_fast._input.arguments import MatrixLike, Options, read_job, reading_of, settings_of
from jordan_fast._input.several import common_matrices
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.time_limits import bounded
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.wrapping import handed_out, handed_out_copy


def _read_pair(A: Matrices, B: Matrices, options: Options) -> list[tuple[Operator, Settings]]:
    first, second = common_matrices({"A": A, "B": B}, reading_of(options))
    settings = settings_of(first, options)
    return [(first, settings), (second, settings._replace(charpoly=None))]


@bounded
def is_similar(A: Matrices, B: Matrices, **options: Unpack[Options]) -> bool:
    """Tell whether A S = S B for some invertible S over the field of the entries.

    For matrices of integers that field is Q. Whether S and its inverse can both have whole entries,
    which is similarity over Z, is another question, and this does not answer it.

    Args:
        A: A square matrix of exact numbers or formulas, in any container. Or a list of them, of
            one size, which need not commute; one S must then serve every pair A[k], B[k].
        B: Another, or as long a list. All are compared over the field that they generate.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        True or False. Either is proved; with parameters, for their general values.

    Raises:
        InputError: A, B or an option cannot be read.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> is_similar([[1, 1], [0, 1]], [[1, 0], [0, 1]])
        False
    """
    if (lists := read_lists(A, B, options)) is not None:
        return are_isomorphic(*lists)
    (first, settings), (second, _) = _read_pair(A, B, options)
    return are_similar(first, second, settings)


@bounded
def similarity(A: Matrices, B: Matrices, **options: Unpack[Options]) -> Matrix | None:
    """Return an invertible S with A S = S B, over the field of the entries.

    For matrices of integers that field is Q, and S need not have the determinant 1 or -1.
    Similarity over Z is another question, and this does not answer it.

    Args:
        A: A square matrix of exact numbers or formulas, in any container. Or a list of them, of
            one size, which need not commute; one S must then serve every pair A[k], B[k].
        B: Another, or as long a list. All are compared over the field that they generate.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        S, over the field of the entries; or None if there is none.

    Raises:
        InputError: A, B or an option cannot be read.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> similarity([[1, 0], [0, 2]], [[2, 0], [0, 1]])
        [0, 1]
        [1, 0]
    """
    if (lists := read_lists(A, B, options)) is not None:
        found = isomorphism(*lists)
    else:
        first, (other, settings) = _read_pair(A, B, options)
        decompose = partial(driver.decompose, settings=settings)
        found = similar.similarity(driver.decompose(*first), other, decompose)
    return None if found is None else handed_out(found)


@bounded
def jordan_chevalley(A: MatrixLike, **options: Unpack[Options]) -> tuple[Matrix, Matrix]:
    """Return A as the sum of a semisimple and a nilpotent matrix that commute.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        `S, N`, over the field of the entries.

    Raises:
        InputError: A or an option cannot be read. A `LimitError` if it is past a limit.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> jordan_chevalley([[5, 4], [-1, 1]])[0]
        [3, 0]
        [0, 3]
    """
    matrix, settings = read_job(A, options)
    semisimple, nilpotent = split_off_nilpotent(driver.decompose(matrix, settings))
    axes = matrix.labels, matrix.labels
    return handed_out_copy(semisimple, axes), Matrix._of(nilpotent, axes)
