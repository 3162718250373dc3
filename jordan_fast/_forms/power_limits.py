"""The limits of A^k and of exp(A t) are spectral projectors, if they exist.

The part of one eigenvalue stays as it is: 1 for A^k, and 0 for exp(A t). There is a limit exactly
if that eigenvalue has blocks of size 1 only, and the parts of all the others die away. The limit is
then the projector of that eigenvalue, which needs only its own chains.

For A = [[1/2, 1/2], [0, 1]], the part of 1/2 dies away, and A^k tends to [[0, 1], [0, 1]].
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._domains.numbers.regions import side_of_imaginary_axis, side_of_unit_circle
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._expressions.balls import rounded
from jordan_fast._forms import declared_limits
from jordan_fast._forms.eigenvalues import roots_of
from jordan_fast._forms.left_chains import left_inverse
from jordan_fast._forms.markov import is_settling_chain, warn_of_rounded_sums
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.operator import Operator
from jordan_fast._proof import guarded
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint


class Process(NamedTuple):
    """A family of functions of A that may have a limit."""

    name: str
    fixed: int  # the eigenvalue whose part stays
    side: Callable[[Scalar], int]  # -1 if an eigenvalue's part dies, 1 if it grows, and else 0


POWERS = Process("A^k", 1, side_of_unit_circle)
FLOW = Process("exp(A t)", 0, side_of_imaginary_axis)


def limit(matrix: Operator, settings: Settings, process: Process, sign: int) -> Matrix:
    """Return the n x n limit as k or t goes to `sign` times infinity, or raise InputError."""
    return guarded.dense_copy(guarded.product(*limit_factors(matrix, settings, process, sign)))


def limit_factors(
    matrix: Operator, settings: Settings, process: Process, sign: int, is_as_given: bool = True
) -> tuple[Sparse, Sparse]:
    """Return an n x r and an r x n matrix whose product is the limit, or raise InputError.

    They are the right and the left eigenvectors of the eigenvalue that stays. Only a matrix that
    `is_as_given` by the user is examined for sums that look rounded.
    """
    field = matrix.field
    field.require_complex("a limit needs complex numbers; leave out the modulus")
    if is_as_given:
        warn_of_rounded_sums(matrix, process.fixed)
    # A Markov chain needs no eigenvalues. But a polynomial that was supplied must be checked.
    may_skip_the_spectrum = sign > 0 and settings.charpoly is None
    if field.parameters:
        if settings.charpoly is not None:
            driver.structure(matrix, settings)
        declared_limits.require_a_limit(matrix, process.name, process.fixed, sign)
    elif not (may_skip_the_spectrum and is_settling_chain(matrix, process.fixed)):
        _refuse_without_a_limit(driver.structure(matrix, settings), field, process, sign)
    fixed_factor = field.poly([-process.fixed, 1])
    staying = driver.some_chains(matrix, [fixed_factor], settings._replace(charpoly=None))
    return staying.P, left_inverse(staying)


def _refuse_without_a_limit(
    chains: Sequence[Chain], field: Field, process: Process, sign: int
) -> None:
    """Raise InputError for the first eigenvalue whose part does not settle."""
    fixed_factor = field.poly([-process.fixed, 1])
    for factor, numbers in by_factor(chains):
        if factor == fixed_factor:
            if (largest := chains[numbers[0]].size) > 1:
                raise InputError(
                    f"{process.name} has no limit: the eigenvalue {process.fixed} has a block of "
                    f"size {largest}, so it grows without bound"
                )
            continue
        for eigenvalue in roots_of(field, factor):
            checkpoint()
            growth = process.side(eigenvalue) * sign
            if growth >= 0:
                near = rounded(partial(ball, eigenvalue))
                fate = "grows without bound" if growth > 0 else "oscillates for ever"
                raise InputError(
                    f"{process.name} has no limit: the part of the eigenvalue "
                    f"{excerpt(str(eigenvalue))}, about {near if near.imag else near.real:.6g}, "
                    f"{fate}"
                )
