"""Where the eigenvalues of a real matrix lie: on which half of the real axis, or off it."""

from __future__ import annotations

from enum import Enum, auto

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.functions import declared
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.extension import FunctionExtension
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._domains.functions.signs import has_parameters, sign
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, is_real
from jordan_fast._expressions import tree
from jordan_fast._expressions.writing import to_text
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
    if isinstance(field, FunctionField) and field.ring.constants.is_real:
        if all(map(declared.signs_of_tree, field.generators)):  # as sqrt(a) is, for a positive a
            return True
    raise InputError(
        "it cannot be told whether A is real; write its entries without complex numbers, and "
        "declare positive the parameters that stand under a root"
    )


def real_places(field: Field, factor: Poly) -> list[tuple[int, Place]]:
    """Return the number and the place of each root of a real irreducible polynomial other than x.

    Of a complex pair only one is listed.
    """
    if factor.degree() == 1:
        return [(0, _half_axis(-factor[0]))]
    extension = field.adjoin(factor)
    if isinstance(extension, FunctionExtension) and factor.degree() == 2:
        return _places_by_vieta(extension)
    try:
        roots = extension.real_roots()
    except InputError as error:
        shown = excerpt(to_text(tree.shown_polynomial(factor)))
        raise InputError(
            f"a real answer depends on where the roots of {shown} lie, which is not "
            "worked out beside parameters or constants such as pi; give those rational values"
        ) from error
    return [
        (i, Place.PAIRED if is_paired else _half_axis(extension.conjugate(extension.generator, i)))
        for i, is_paired in stoppable(roots)
    ]


def _places_by_vieta(field: FunctionExtension) -> list[tuple[int, Place]]:
    """Return the places of the roots of a quadratic, whose coefficients tell more than they do."""
    product, mean = field.modulus[0], -field.modulus[1] / 2
    outside, inside = field.radical  # root 0 is mean - outside * sqrt(inside)
    if known_sign(product) != -1 and _half_axis(inside) is Place.NEGATIVE:
        return [(1, Place.PAIRED)]
    if _half_axis(product) is Place.NEGATIVE:
        return [(0, _half_axis(-outside)), (1, _half_axis(outside))]
    return [(0, _half_axis(mean)), (1, _half_axis(mean))]


def _half_axis(value: Scalar) -> Place:
    known = known_sign(value)
    if known is None:
        raise InputError(
            f"a real answer depends on the sign of {excerpt(str(value))}, which cannot be told; "
            "give the parameters values, or write A in symbols whose declared signs decide it, "
            'such as sympy.Symbol("a", positive=True)'
        )
    return Place.POSITIVE if known > 0 else Place.NEGATIVE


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
