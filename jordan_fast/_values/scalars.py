"""The classes of scalars: one for each kind of field. Those of python-flint stay base classes."""

from __future__ import annotations

import gc
import math
from collections.abc import Callable
from typing import Generic, NoReturn, TypeVar, cast

import flint
import numpy as np
from flint import fmpq, fmpq_poly
from flint.utils.flint_exceptions import DomainError
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._domains.finite import extension as finite
from jordan_fast._domains.finite.contexts import context_of
from jordan_fast._domains.functions import elements as functions
from jordan_fast._domains.numbers import algebraic
from jordan_fast._domains.numbers.compounds import Compound
from jordan_fast._expressions.precise import bare
from jordan_fast._linalg import types as core
from jordan_fast._linalg.extension import Element
from jordan_fast._notation.sympy_trees import load_sympy
from jordan_fast._runtime.float_range import SMALLEST, overflow_error, warn_of_underflow
from jordan_fast._runtime.limits import check_digits
from jordan_fast._values.callers import check_taken_as_real, needs_floats
from jordan_fast._values.domain import COMPLEX, Domain
from jordan_fast._values.polynomials import AnyPolynomial
from jordan_fast._values.scalar import Exact, Scalar

Held = TypeVar("Held", bound=core.Scalar)


class _Complex(Scalar):
    """A complex number that is real divides with a remainder, as Python's numbers do."""

    __slots__ = ()

    @property
    def __array__(self) -> Callable[..., NDArray[np.generic]]:
        """Round an item of a list only for the functions that cannot take an array of objects."""
        if not needs_floats() or not self._domain.can_be_rounded:
            raise AttributeError("__array__")
        return lambda dtype=None, copy=None: np.array(self._rounded(), dtype)

    def __floordiv__(self, other: Exact) -> int:
        return int(math.floor(self / other))  # noqa: RUF046

    def __rfloordiv__(self, other: int) -> int:
        return int(math.floor(other / self))  # noqa: RUF046

    def __mod__(self, other: Exact) -> Scalar:
        return self - self // other * other

    def __rmod__(self, other: int) -> Scalar:
        return other - other // self * self

    def __divmod__(self, other: Exact) -> tuple[int, Scalar]:
        return self // other, self % other


class RationalNumber(_Complex, fmpq):  # type: ignore[misc]
    """A rational number is python-flint's `fmpq`, with all that an irrational one has."""

    __slots__ = ()
    index = 0  # among the roots of `minpoly`

    @property
    def _plain(self) -> fmpq:
        return fmpq(self)

    @property
    def _domain(self) -> Domain:
        return COMPLEX

    @property
    def minpoly(self) -> AnyPolynomial:
        """Return x minus this number."""
        return AnyPolynomial._of(fmpq_poly([-self._plain, 1]))

    def _part(self, name: str) -> Scalar:
        return RationalNumber(0 if name == "im" else abs(self._plain) if name == "Abs" else self)

    def __complex__(self) -> complex:
        numerator = int(self.p)
        try:
            value = numerator / int(self.q)
        except OverflowError:
            raise overflow_error() from None
        if numerator and abs(value) < SMALLEST:
            warn_of_underflow()
        return complex(value)

    def __eq__(self, other: object) -> bool:
        if type(other) is int:  # the usual test of an entry, which must stay quick
            return fmpq.__eq__(self, other)
        return Scalar.__eq__(self, other)

    def __bool__(self) -> bool:
        return self.p != 0

    __hash__ = fmpq.__hash__

    def __round__(self, ndigits: int | None = None) -> fmpq | flint.fmpz:  # type: ignore[override]
        if ndigits is None:
            return round(self._plain)
        check_digits(4 * abs(ndigits))  # it takes that power of 10
        return RationalNumber(round(self._plain, ndigits))

    round = __round__

    def as_integer_ratio(self) -> tuple[int, int]:
        """Return the numerator and the denominator, as Python's integers."""
        return int(self.p), int(self.q)

    def sqrt(self) -> RationalNumber:
        """Return the square root, if that is rational."""
        try:
            return RationalNumber(fmpq.sqrt(self))
        except DomainError:
            raise DomainError(
                "this number has no rational square root; use x ** Fraction(1, 2), which is exact, "
                "or round a list first, as numpy.array(x, complex) does"
            ) from None

    def __reduce__(self) -> tuple[object, ...]:
        return RationalNumber, (int(self.p), int(self.q))


class _InAFiniteField(Scalar):
    __slots__ = ()
    _flint: type

    @property
    def _plain(self) -> core.Scalar:
        return cast(core.Scalar, self._flint.__mul__(self, 1))  # type: ignore[operator]

    def sqrt(self) -> Scalar:
        """Return a square root within the field."""
        return Scalar._of(cast(flint.nmod, self._plain).sqrt())

    def __mod__(self, modulus: int) -> int:
        field = self._domain.finite
        if field is None or modulus != field.characteristic:
            raise TypeError(f"this is an element of {field}; take int() of it first")
        return int(self)


class WordResidue(_InAFiniteField, flint.nmod):  # type: ignore[misc]
    __slots__ = ()
    _flint = flint.nmod


class LongResidue(_InAFiniteField, flint.fmpz_mod):  # type: ignore[misc]
    __slots__ = ()
    _flint = flint.fmpz_mod


class GaloisElement(_InAFiniteField, flint.fq_default):  # type: ignore[misc]
    __slots__ = ()
    _flint = flint.fq_default

    def __int__(self) -> int:
        constant, *others = self.to_list()
        if any(others):
            raise ValueError(f"{self} is no integer; to_list() has its coordinates")
        return int(constant)


class _Holder(Scalar, Generic[Held]):
    """A scalar of a field that python-flint lacks holds the core's element."""

    __slots__ = ("_element",)

    def __init__(self, element: Held) -> None:
        self._element = element

    @property
    def _plain(self) -> Held:
        return self._element

    def coeffs(self) -> list[Scalar]:
        """Return the coefficients of 1, t, t^2, ..., where t generates this number's field."""
        element = self._element._value if isinstance(self._element, Compound) else self._element
        if not isinstance(element, Element):
            raise TypeError("this number is not written in the generator of a field")
        return [Scalar._of(coefficient) for coefficient in element.coeffs()]


class _Irrational(_Complex):
    """Its integer parts are exact, where Python would go through a float."""

    __slots__ = ()

    def __floor__(self) -> int:
        whole = int(self)
        return whole - (self < whole)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __trunc__(self) -> int:
        return int(self)

    def __round__(self, digits: int | None = None) -> float:
        if digits is not None:
            return round(float(self), digits)
        nearest = math.floor(above := self + fmpq(1, 2))
        return nearest - nearest % 2 if above == nearest else nearest

    @property
    def __array_interface__(self) -> NoReturn:
        """NumPy looks for this in each item of a list, and asks nothing else of it."""
        check_taken_as_real(lambda: self.is_real)
        raise AttributeError("__array_interface__")

    def sqrt(self) -> float | complex:
        """Return `numpy.sqrt` of this number, which is rounded. NumPy asks this of a list."""
        return cast("float | complex", np.sqrt(self._rounded()))

    def as_integer_ratio(self) -> NoReturn:
        """Refuse, with the way out. The module `statistics` asks for this."""
        raise TypeError(f"{self} is no fraction; use float(), or for a mean, sum(x) / len(x)")


class AlgebraicNumber(_Irrational, _Holder[algebraic.AlgebraicNumber]):
    """An AlgebraicNumber is an exact complex root of a polynomial over Q.

    It is root number `index` of `minpoly`.
    """

    __slots__ = ()

    @property
    def minpoly(self) -> AnyPolynomial:
        """Return the monic minimal polynomial over Q."""
        return AnyPolynomial._of(self._element.minpoly)

    @property
    def index(self) -> int:
        """Tell which root of `minpoly` it is. Real roots ascend, and pairs follow by real part."""
        return self._element.index

    @property
    def is_real(self) -> bool:
        """Tell whether the imaginary part is exactly zero."""
        return self._element.is_real

    def _part(self, name: str) -> Scalar:
        element = self._element
        return Scalar._of(abs(element) if name == "Abs" else algebraic.part_by_name(element, name))

    def enclosure(self, prec: int = 53) -> flint.acb:
        """Return a ball that is proved to hold this number, with at least `prec` correct bits."""
        check_digits(prec)
        return bare(self._element._enclosure(prec))

    def __complex__(self) -> complex:
        return self._in_range(complex(self._element))

    def __float__(self) -> float:
        return self._in_range(float(self._element)).real


class Formula(_Irrational, _Holder[functions.Formula]):  # type: ignore[type-var]
    """A Formula is an exact function of parameters, or a constant such as pi/2.

    `subs` gives its parameters values, and `complex()` rounds one that has none.
    """

    __slots__ = ()

    def _part(self, name: str) -> Scalar:
        """Let SymPy find the part, since it knows what is assumed of each symbol."""
        sympy, expression = load_sympy(), self.to_sympy()
        conjugate = sympy.conjugate(expression)
        if name == "Abs" and expression.is_number and conjugate == expression:
            return -self if self < 0 else self
        part = {
            "conjugate": conjugate,
            "re": (expression + conjugate) / 2,
            "im": (expression - conjugate) / (2 * sympy.I),
            "Abs": sympy.sqrt(expression * conjugate, evaluate=False),
        }[name]
        try:
            return Scalar._of(self._domain.read(part))
        except InputError:
            raise TypeError(
                f"{name} of this formula is no formula of ours; use sympy.{name}(x.to_sympy())"
            ) from None

    def __int__(self) -> int:
        return int(self.to_sympy())


class FiniteFieldElement(_Holder[finite.FiniteFieldElement]):
    """A FiniteFieldElement is an eigenvalue outside the finite field of its matrix's entries.

    It is written as a polynomial in a root of `modulus`.
    """

    __slots__ = ()

    @property
    def modulus(self) -> AnyPolynomial:
        """Return the irreducible polynomial that defines its field."""
        return AnyPolynomial._of(self._element.modulus)

    @property
    def minpoly(self) -> AnyPolynomial:
        """Return the minimal polynomial over the field of the entries."""
        return AnyPolynomial._of(self._element.minpoly)


def _long_residue(residue: flint.fmpz_mod) -> LongResidue:
    (context,) = gc.get_referents(residue)  # python-flint has no method for it
    return LongResidue(int(residue), context)


_KINDS: dict[type, Callable[..., Scalar]] = {
    int: RationalNumber,
    flint.fmpz: RationalNumber,
    fmpq: RationalNumber,
    flint.nmod: lambda residue: WordResidue(int(residue), residue.modulus()),
    flint.fmpz_mod: _long_residue,
    flint.fq_default: lambda element: GaloisElement(element.to_list(), context_of(element)),
    algebraic.AlgebraicNumber: AlgebraicNumber,
    functions.Formula: Formula,
    finite.FiniteFieldElement: FiniteFieldElement,
}
Scalar._kinds.update(_KINDS)

for _kind in (WordResidue, LongResidue, GaloisElement):
    _kind.__name__ = _kind._flint.__name__  # programs tell python-flint's types by their names
