"""These functions set, work and mark exercises."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import SupportsIndex, TypeVar, Unpack

from jordan_fast._input.arguments import (
    Eigenvalue,
    MatrixLike,
    Options,
    ReadOptions,
    read_job,
    reading_of,
)
from jordan_fast._input.entries import Entry
from jordan_fast._results.spectrum import Block
from jordan_fast._runtime.time_limits import bounded
from jordan_fast._teaching import exercises
from jordan_fast._teaching.explanation import Explanation
from jordan_fast._teaching.lesson import Detail, Method, Sequel, work_through
from jordan_fast._values.dense_matrices import RationalMatrix, rational_matrix
from jordan_fast._verification.diagnosis import Form, faults, faults_of_form

Key = TypeVar("Key", bound=Eigenvalue)


def random_matrix(
    blocks: Mapping[Key, Iterable[int] | int] | Iterable[tuple[Eigenvalue, int] | Block],
    *,
    seed: SupportsIndex | str | None = None,
) -> RationalMatrix:
    """Return a rational matrix with small entries and the given Jordan blocks.

    It is triangular only if it must be: for a multiple of the identity.

    Args:
        blocks: {eigenvalue: sizes}, pairs (eigenvalue, size), or the `blocks` of a result. An
            eigenvalue may be a fraction; an irrational or complex number, which brings its
            conjugates; or an irreducible polynomial, such as "x^2 + 1".
        seed: An integer or a string. The same seed gives the same matrix.

    Returns:
        An `fmpq_mat`, of integers if the eigenvalues are algebraic integers.

    Raises:
        InputError: No rational matrix has these blocks, or the seed cannot be used.

    Examples:
        >>> A = random_matrix({2: [3, 1], 5: [2]}, seed=1)
        >>> [(b.eigenvalue, b.size) for b in jordan_form(A).blocks]
        [(2, 3), (2, 1), (5, 2)]
    """
    return rational_matrix(exercises.planted(blocks, seed))


@bounded
def explain(
    A: MatrixLike,
    start: Iterable[Entry] | None = None,
    *,
    method: Method = "paper",
    detail: Detail = "brief",
    then: Sequel | None = None,
    **options: Unpack[Options],
) -> Explanation:
    """Work out the Jordan form of A step by step, in exact arithmetic.

    Args:
        A: A square matrix of at most 40 rows, over any field.
        start: The first start vector. The default is all ones.
        method: "paper" builds chains by multiplying a vector, as the library does. "kernels" is
            the textbook's way: a table of ranks, kernels of powers, and chains from the top.
        detail: "full" also shows the determinant's expansion and each row operation, for at most
            12 rows.
        then: "exp" goes on to exp(A t), and "power" to A^k.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        An `Explanation`, to print or to write as Markdown or LaTeX.

    Raises:
        InputError: A or an option cannot be read. A `LimitError` if it is past a limit.

    Examples:
        >>> [step.name for step in explain([[5, 4], [-1, 1]], method="kernels").steps]
        ['given', 'eigenvalues', 'method', 'kernels', 'ranks', 'chain', 'summary', 'result']
    """
    return work_through(*read_job(A, options), method, start, options.get("floats"), detail, then)


@bounded
def verify(
    A: MatrixLike,
    P: MatrixLike,
    J: MatrixLike,
    *,
    form: Form | None = None,
    **options: Unpack[ReadOptions],
) -> bool:
    """Tell whether J is a Jordan form, P is invertible and A P = P J.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        P: The claimed change of basis.
        J: The claimed form. Its blocks may stand in any order.
        form: "jordan", "rational", "real" or "frobenius". Without it, either of the first two
            passes.
        **options: `modulus`, `field`, `parameters`, `floats` and `timeout`, as for `jordan_form`.

    Returns:
        True only if all three hold exactly. `diagnose` says which does not.

    Raises:
        InputError: A matrix or an option cannot be read, or the claim hangs on whether a number
            such as log(4) - 2*log(2) is zero, which cannot be decided.

    Examples:
        >>> verify([[1, 2], [0, 1]], [[2, 0], [0, 1]], [[1, 1], [0, 1]])
        True
    """
    return not any(faults(A, P, J, form, reading_of(options, ReadOptions), with_hints=False))


@bounded
def diagnose(
    A: MatrixLike,
    P: MatrixLike | None,
    J: MatrixLike,
    *,
    form: Form | None = None,
    **options: Unpack[ReadOptions],
) -> list[str]:
    """Tell what is wrong with a claimed P and J.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        P: The claimed change of basis, or None to mark J alone.
        J: The claimed form. Its blocks may stand in any order.
        form: "jordan", "rational", "real" or "frobenius". Without it, either of the first two
            passes.
        **options: `modulus`, `field`, `parameters`, `floats` and `timeout`, as for `jordan_form`.

    Returns:
        A sentence for each condition of `verify` that fails, saying where; none if all hold. If J
        has the wrong eigenvalues or block sizes, further sentences say which. For J alone
        there are none only if it has the right shape and is similar to A.

    Raises:
        InputError: A matrix or an option cannot be read, or the claim hangs on whether a number
            such as log(4) - 2*log(2) is zero, which cannot be decided.

    Examples:
        >>> diagnose([[1, 2], [0, 1]], None, [[1, 0], [0, 1]], form="jordan")
        ['The block sizes are wrong: for 1, J has 1, 1, and A needs 2.']
        >>> diagnose([[1, 2], [0, 1]], [[2, 0], [0, 1]], [[1, 1], [0, 1]], form="jordan")
        []
    """
    reading = reading_of(options, ReadOptions)
    if P is None:
        return faults_of_form(A, J, form, reading)
    return list(faults(A, P, J, form, reading, with_hints=True))
