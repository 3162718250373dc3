"""These functions answer questions about two or more matrices."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack

from jordan_fast import InputError
from jordan_fast._api.lists import Matrices, read_lists
from jordan_fast._engine import driver
from jordan_fast._forms import drazin
from jordan_fast._forms.commutation import seem_to_commute
from jordan_fast._forms.intertwiners import Homomorphisms
from jordan_fast._forms.joint import joint_spaces
from jordan_fast._forms.modules.homomorphisms import CommonHomomorphisms
from jordan_fast._input.arguments import MatrixLike, Options, read_job, reading_of, settings_of
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.several import (
    check_same_shapes,
    common_matrices,
    named_family,
)
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof.joint import noncommuting_pair
from jordan_fast._results.intertwiners import Intertwiners
from jordan_fast._results.joint import JointForm
from jordan_fast._runtime.time_limits import bounded
from jordan_fast._values.matrix import Matrix


@bounded
def joint_form(matrices: Iterable[MatrixLike], **options: Unpack[Options]) -> JointForm:
    """Return one basis in which commuting matrices are all triangular, or diagonal if they can be.

    Args:
        matrices: One or more square matrices of one size, which commute with each other.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`. `charpoly` is that of the first matrix.

    Returns:
        A `JointForm`, which unpacks as `P, forms`. With parameters, it holds for their general
        values.

    Raises:
        InputError: A matrix or an option cannot be read, the sizes differ, or two of the matrices
            do not commute. The message names them.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> found = joint_form([[[0, 2], [1, 0]], [[1, 2], [1, 1]]])
        >>> [part.eigenvalues for part in found.parts]
        [(-sqrt(2), 1 - sqrt(2)), (sqrt(2), 1 + sqrt(2))]
    """
    sources = named_family("matrices", matrices)
    operators = common_matrices(sources, reading_of(options), on_one_space=True)
    check_same_shapes({name: (each.n, each.n) for name, each in zip(sources, operators)})
    field, exact = operators[0].field, [each.exact for each in operators]
    if not seem_to_commute(field, exact) and (pair := noncommuting_pair(field, exact)):
        raise InputError(
            "matrices[{}] and matrices[{}] do not commute, so they have no joint form; "
            "check their entries, or leave one out".format(*pair)
        )
    if (settings := settings_of(operators[0], options)).charpoly is not None:
        driver.structure(operators[0], settings)  # it is refused if it is wrong
    settings = settings._replace(charpoly=None)
    spaces = joint_spaces(
        field, exact, lambda matrix: driver.decompose(operator_of(field, matrix), settings)
    )
    return JointForm(field, exact, spaces)


@bounded
def intertwiners(A: Matrices, B: Matrices, **options: Unpack[Options]) -> Intertwiners:
    """Return a basis of the matrices X with A X = X B.

    Args:
        A: A square matrix of exact numbers or formulas, in any container. Or a list of them, of
            one size, which need not commute; X must then serve every pair A[k], B[k].
        B: Another of any size, or as long a list. All are read over the field that they generate.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`. `charpoly` is that of A or A[0].

    Returns:
        An `Intertwiners`, a sequence. For one pair its `len` is known at once, and each X is built
        when it is read. With parameters, it holds for their general values.

    Raises:
        InputError: A, B or an option cannot be read.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> basis = intertwiners([[2, 1], [0, 2]], [[2]])
        >>> len(basis), basis[0].tolist()
        (1, [[1], [0]])
    """
    if (lists := read_lists(A, B, options)) is not None:
        return Intertwiners(CommonHomomorphisms(*lists))
    first, second = common_matrices({"A": A, "B": B}, reading_of(options))
    return Intertwiners(Homomorphisms(first, second, settings_of(first, options)))


@bounded
def centralizer(A: Matrices, **options: Unpack[Options]) -> Intertwiners:
    """Return a basis of the matrices that commute with A.

    Args:
        A: A square matrix of exact numbers or formulas, in any container. Or a list of them, of
            one size, which need not commute; the basis is then of what commutes with them all.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        An `Intertwiners`, a sequence. For one matrix its `len` is known at once, and each member
        is built when it is read. With parameters, it holds for their general values.

    Raises:
        InputError: A or an option cannot be read. A `LimitError` if it is past a limit.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> len(centralizer([[3, 1, -1], [0, 2, 0], [1, 1, 1]]))
        5
        >>> len(centralizer([[[0, 1], [1, 0]], [[1, 0], [0, -1]]]))
        1
    """
    if (lists := read_lists(A, A, options)) is not None:
        return Intertwiners(CommonHomomorphisms(*lists))
    matrix = exact_matrix(A, reading_of(options))
    settings = settings_of(matrix, options)
    return Intertwiners(Homomorphisms(matrix, matrix, settings))


@bounded
def drazin_inverse(A: MatrixLike, **options: Unpack[Options]) -> Matrix:
    """Return the matrix that inverts A away from the eigenvalue 0, and is zero on its chains.

    It is the inverse if A has one, and the group inverse if no block at 0 is larger than 1.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A dense matrix over the field of the entries.

    Raises:
        InputError: A or an option cannot be read. A `LimitError` if it is past a limit.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> drazin_inverse([[2, 2], [0, 0]])
        [1/2, 1/2]
        [  0,   0]
    """
    matrix, settings = read_job(A, options)
    return Matrix._of(drazin.drazin_inverse(matrix, settings), (matrix.labels, matrix.labels))
