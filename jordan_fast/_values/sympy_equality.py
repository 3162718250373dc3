"""One of our numbers is compared with an expression of SymPy's, which may have several roots."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from flint import fmpq

from jordan_fast import InputError
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.trees import TreeNumber
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.formal_zero import is_formally_zero
from jordan_fast._input.decimals import read_float
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.types import Scalar
from jordan_fast._notation.sympy_trees import sympy_to_node, to_sympy

if TYPE_CHECKING:
    import sympy

_BALL_BITS = 128


def equals_expression(element: Scalar, expression: sympy.Expr) -> bool:
    """Balls and the roots' own equations settle most cases, and SymPy is asked about the rest."""
    if expression.is_Rational:
        return bool(element == fmpq(int(expression.p), int(expression.q)))
    if expression.is_Float:
        return bool(element == _as_typed(expression))
    if isinstance(element, fmpq | AlgebraicNumber) and expression.is_number:
        with suppress(InputError):  # it is not plainly algebraic, or needs too many digits
            return TreeNumber(element) == sympy_to_node(expression, _as_typed)
    difference = (to_sympy(element) - expression).as_expr()
    if difference.is_number:
        with suppress(InputError):
            node = sympy_to_node(difference, _as_typed)
            enclosure = enclose(node, {}, _BALL_BITS)
            if enclosure.is_finite():  # so no denominator is zero
                if not enclosure.contains(0):
                    return False
                if is_formally_zero(node):
                    return True
    is_zero = difference.expand().equals(0)
    if is_zero is None and difference.is_number:
        raise InputError(f"whether {difference} is zero cannot be decided; simplify it")
    return bool(is_zero)


def is_written_as(root: Element, expression: sympy.Expr) -> bool:
    """Compare an eigenvalue outside a finite field with a polynomial in its generator's name."""
    terms = (to_sympy(root) - expression).expand().as_coefficients_dict()
    return all(c % root._field.characteristic == 0 for c in terms.values())


def _as_typed(number: sympy.Expr) -> fmpq:
    """Read a short float as it was typed, and a long one as its binary value."""
    try:
        return fmpq(read_float(float(number), None))
    except InputError:
        return fmpq(*float(number).as_integer_ratio())
