"""A rational eigenvalue gets the methods that let it stand in for a Python number."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import fmpq

from jordan_fast._expressions.balls import sharpened, to_complex
from jordan_fast._expressions.precise import acb, precision
from jordan_fast._linalg.types import Scalar
from jordan_fast._notation.typesetting import number_latex

_NUMERIC = re.compile(r".*?(?:\.([0-9]+)([eEfFgGn%]?)|[eEfFgGn%])")
_OPERATIONS = ("add", "sub", "mul", "truediv", "pow")
_DOUBLE_DIGITS = 15


def formatted(value: object, ball_at: Callable[[int], acb], specification: str) -> str:
    """Format a number as a float or a complex one if the specification asks so, or else as text."""
    if (match := _NUMERIC.fullmatch(specification)) is None:
        return format(str(value), specification)
    digits, rounded = int(match[1] or 0), to_complex(sharpened(ball_at, 64))
    if rounded.imag or digits <= _DOUBLE_DIGITS:
        return format(rounded if rounded.imag else rounded.real, specification)
    digits += 30 + len(f"{rounded.real:.0f}")
    return format(
        Decimal(sharpened(ball_at, 4 * digits).real.mid().str(digits, radius=False)), specification
    )


class RationalNumber(fmpq):
    """A RationalNumber is an `fmpq` with the methods that an irrational eigenvalue has."""

    @property
    def real(self) -> RationalNumber:
        return self

    @property
    def imag(self) -> RationalNumber:
        return RationalNumber(0)

    @property
    def is_real(self) -> bool:
        return True

    def conjugate(self) -> RationalNumber:
        return self

    def __abs__(self) -> RationalNumber:
        return RationalNumber(abs(self.p), self.q)

    def __format__(self, specification: str) -> str:
        def ball_at(bits: int) -> acb:
            with precision(bits):
                return acb(self)

        if specification.endswith("d") and self.q == 1:
            return format(int(self.p), specification)
        return formatted(self, ball_at, specification)

    def _repr_latex_(self) -> str:
        return f"${number_latex(self)}$"

    def __reduce__(self) -> tuple[type[RationalNumber], tuple[int, int]]:
        return RationalNumber, (int(self.p), int(self.q))

    __hash__ = fmpq.__hash__


def _with_python_numbers(name: str) -> Callable[[RationalNumber, object], object]:
    """Wrap an operator of `fmpq`, which by itself mixes with no float and no Fraction."""

    def method(self: RationalNumber, other: object) -> object:
        if isinstance(other, float | complex | Fraction):
            return getattr(Fraction(int(self.p), int(self.q)), name)(other)
        found = getattr(fmpq, name)(fmpq(self), fmpq(other) if isinstance(other, fmpq) else other)
        return RationalNumber(found) if type(found) is fmpq else found

    return method


if not TYPE_CHECKING:
    for _name in ("lt", "le", "gt", "ge", "eq", "ne"):
        setattr(RationalNumber, f"__{_name}__", _with_python_numbers(f"__{_name}__"))
    for _name in (f"__{r}{name}__" for name in _OPERATIONS for r in ("", "r")):
        setattr(RationalNumber, _name, _with_python_numbers(_name))


def as_eigenvalue(value: Scalar) -> Scalar:
    return RationalNumber(value) if type(value) is fmpq else value
