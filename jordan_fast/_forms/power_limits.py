"""This module finds the limits of A^k and of exp(A t), and why a root of A may not exist."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._domains.numbers.regions import side_of_imaginary_axis, side_of_unit_circle
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._expressions.balls import rounded
from jordan_fast._forms.eigenvalues import roots_of
from jordan_fast._forms.left_chains import left_inverse
from jordan_fast._forms.markov import is_settling_chain, warn_of_rounded_sums
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.restriction import dense_of
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.sparse_product import product
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.errors import excerpt


class Process(NamedTuple):
    name: str
    fixed: int  # the eigenvalue whose part stays
    side: Callable[[Scalar], int]


POWERS = Process("A^k", 1, side_of_unit_circle)
FLOW = Process("exp(A t)", 0, side_of_imaginary_axis)


def limit(matrix: Operator, settings: Settings, process: Process, sign: int) -> Matrix:
    """Return the limit as k or t goes to `sign` times infinity: the projection on what stays."""
    return dense_of(product(*limit_factors(matrix, settings, process, sign)))


def limit_factors(
    matrix: Operator, settings: Settings, process: Process, sign: int
) -> tuple[Sparse, Sparse]:
    """Return the right and the left chains of what stays. Their product is the limit."""
    field = matrix.field
    field.require_complex("a limit needs complex numbers; leave out the modulus")
    if field.parameters:
        raise InputError(
            f"whether {process.name} has a limit depends on the parameters; give values"
        )
    warn_of_rounded_sums(matrix, process.fixed)
    fixed = field.poly([-process.fixed, 1])
    if sign < 0 or settings.charpoly is not None or not is_settling_chain(matrix, process.fixed):
        _check_the_spectrum(driver.structure(matrix, settings), field, process, sign)
    found = driver.some_chains(matrix, [fixed], settings._replace(charpoly=None))
    return found.P, left_inverse(found)


def _check_the_spectrum(chains: Sequence[Chain], field: Field, process: Process, sign: int) -> None:
    fixed = field.poly([-process.fixed, 1])
    for factor, own in by_factor(chains):
        if factor == fixed and chains[own[0]].size > 1:
            raise InputError(
                f"{process.name} has no limit: the eigenvalue {process.fixed} has a block of size "
                f"{chains[own[0]].size}, so it grows without bound"
            )
        for value in roots_of(field, factor) if factor != fixed else ():
            if (side := process.side(value) * sign) >= 0:
                near = rounded(lambda bits, value=value: ball(value, bits))  # type: ignore[misc]
                raise InputError(
                    f"{process.name} has no limit: the part of the eigenvalue "
                    f"{excerpt(str(value))}, about {near if near.imag else near.real:.6g}, "
                    + ("grows without bound" if side else "oscillates for ever")
                )


def no_primary_root(chains: Sequence[Chain], order: int) -> InputError | None:
    """Return the error for a root that does not exist, or None.

    A root's block of size l for 0 gives A `order` blocks whose sizes differ by at most one.
    """
    sizes = [c.size for c in chains if c.factor.degree() == 1 and c.factor[0] == 0]
    if not sizes or sizes[0] == 1:
        return None
    padded = sizes + [0] * (-len(sizes) % order if order <= 2 * len(sizes) else len(sizes))
    groups = [padded[k : k + order] for k in range(0, len(padded), order)]
    root = "square root" if order == 2 else f"root of order {order}"
    blocks = f"f is singular at the eigenvalue 0, whose blocks are {sizes[:20]}"
    if all(group[0] - group[-1] <= 1 for group in groups):
        return InputError(
            f"A has a {root}, but no primary one, which is a polynomial in A and is what f(A) "
            f"means: {blocks}. Build one from jordan_form(A), by "
            f"weaving each {order} chains into one"
        )
    return InputError(
        f"A has no {root} at all: {blocks}, and they do not fall into "
        f"groups of {order} that differ by at most one"
    )
