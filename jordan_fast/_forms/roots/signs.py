"""Where the eigenvalues of a real matrix lie: on which half of the real axis, or off it."""

from __future__ import annotations

from enum import Enum, auto

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.functions import declared
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.signs import has_parameters, sign
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, is_real
from jordan_fast._expressions import tree
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import stoppable


class Place(Enum):
    """What matters of an eigenvalue, for the solutions of y^k = t and exp(y) = t."""

    ZERO = auto()
    POSITIVE = auto()
    NEGATIVE = auto()
    PAIRED = auto()  # off the real axis, where it stands for its complex conjugate too
    ANYWHERE = auto()  # but for 0, when X need not be real


def has_real_entries(matrix: Operator) -> bool:
    """Tell whether a matrix is real, as the powers and the exponential of a real X are.

    Parameters count as real. Raises InputError where the question has no meaning or no answer.
    """
    field = matrix.field
    field.require_complex("a finite field has no real numbers; leave out the modulus, or real=")
    if field.is_real:
        return True
    if isinstance(field, CoordinateField):
        if not all(map(is_real, stoppable(matrix.exact.entries()))):
            return False
    raise InputError(
        "it cannot be told whether A is real; write its entries without complex numbers or roots "
        "of parameters, and give no field= that has them"
    )


def real_places(field: Field, factor: Poly) -> list[tuple[int, Place]]:
    """Return the number and the place of each root of a real irreducible polynomial other than x.

    Of a complex pair only one is listed.
    """
    if factor.degree() == 1:
        return [(0, _half_axis(-factor[0]))]
    extension = field.adjoin(factor)
    try:
        roots = extension.real_roots()
    except InputError as error:
        raise _undecided(f"which roots of {excerpt(str(factor))} are real") from error
    return [
        (i, Place.PAIRED if is_paired else _half_axis(extension.conjugate(extension.generator, i)))
        for i, is_paired in stoppable(roots)
    ]


def _half_axis(eigenvalue: Scalar) -> Place:
    known = known_sign(eigenvalue)
    if known is None:
        raise _undecided(f"the sign of the eigenvalue {excerpt(str(eigenvalue))}")
    return Place.POSITIVE if known > 0 else Place.NEGATIVE


def _undecided(question: str) -> InputError:
    return InputError(
        f"a real answer depends on {question}, which cannot be told; give the parameters values, "
        'or declare their signs, as with sympy.Symbol("a", positive=True)'
    )


def known_sign(value: Scalar) -> int | None:
    """Return 1 or -1 for a value that is not zero; None if it is not known to be real and which.

    A formula may be zero at special values of its parameters.
    """
    if isinstance(value, fmpq | AlgebraicNumber):
        if not is_real(value):
            return None
        return 1 if value > 0 else -1
    if not isinstance(value, RationalFunction):
        signs = declared.signs_of_tree(tree.node_of(value))
    elif (signs := declared.signs_of(value)) == declared.REAL and not has_parameters(value):
        return sign(value)  # which tries sharper balls
    nonzero = (signs or declared.REAL) - declared.ZERO
    return min(nonzero) if len(nonzero) == 1 else None
