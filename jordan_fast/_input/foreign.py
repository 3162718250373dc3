"""These protocols say what is used of other libraries' objects. Only type checkers load them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol


class SymPyNumber(Protocol):
    args: tuple[SymPyNumber, ...]
    is_Add: bool
    is_Mul: bool
    is_Rational: bool
    p: int
    q: int


class LongFloat(Protocol):
    """SymPy, mpmath and gmpy2 all give a sign, a mantissa, an exponent and a count of bits."""

    _mpf_: tuple[int, int, int, int]

    def __float__(self) -> float: ...


class Domain(Protocol):
    """This is a domain of SymPy's polynomials."""

    is_FiniteField: bool

    def characteristic(self) -> int: ...
    def to_sympy(self, element: object) -> object: ...


class SymPyExpression(Protocol):
    free_symbols: Iterable[object]

    def as_poly(self, *symbols: object) -> SymPyPolynomial | None: ...


class SymPyPolynomial(Protocol):
    def all_coeffs(self) -> list[object]: ...
