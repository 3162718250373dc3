"""The one implementation of users' scalars: eigenvalues, entries and coefficients.

An operand is read as an entry is, so `x * 0.5` is exactly x / 2 in every field. A float that looks
rounded, such as 1/3, is not taken for an exact number: the result is then a float too, and is
refused where there is none.
"""

from __future__ import annotations

import cmath
import math
import numbers
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar, Protocol, Self, TypeAlias, cast, overload

import flint
import numpy as np
from flint import fmpq, fmpz
from numpy.typing import NDArray

from jordan_fast import InputError, LimitError
from jordan_fast._domains.functions import declared
from jordan_fast._domains.functions.elements import Formula
from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber, ball
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import MOST_BITS, rounded, sharpened
from jordan_fast._expressions.precise import acb, bare
from jordan_fast._input.decimals import Floats
from jordan_fast._input.wrappers import Wrapper
from jordan_fast._linalg import types as core
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.mixed_sums import sum_of_two
from jordan_fast._notation.sympy_trees import (
    is_sympy_expression,
    is_sympy_matrix,
    load_sympy,
    to_sympy,
)
from jordan_fast._notation.typesetting import formatted, number_latex
from jordan_fast._runtime.float_range import SMALLEST, warn_of_overflow, warn_of_underflow
from jordan_fast._runtime.imports import imported
from jordan_fast._runtime.limits import check_digits
from jordan_fast._values import arrays, growth, numpy_calls
from jordan_fast._values.callers import (
    calling_package,
    hidden_from_equality,
    is_asked_by,
    warn,
    warn_of_a_lost_field,
)
from jordan_fast._values.domain import COMPLEX, Domain
from jordan_fast._values.doubts import are_equal_numbers, check_related, warn_of_false_poles
from jordan_fast._values.substitution import Substitution, read_substitution, substituted_element
from jordan_fast._values.sympy_equality import equals_expression, is_written_as

if TYPE_CHECKING:
    import sympy

Exact: TypeAlias = (
    "Scalar | int | Fraction | fmpq | fmpz | np.integer | flint.nmod | flint.fq_default"
)
Operation: TypeAlias = Callable[[core.Scalar, core.Scalar], core.Scalar]

INEXACT = (float, complex, np.inexact)
_FLINT_NUMBERS = (fmpz, fmpq, flint.nmod, flint.fmpz_mod, flint.fq_default)
_ON_THE_LEFT = {np.add: "add", np.subtract: "sub", np.multiply: "mul", np.divide: "truediv"}


class _Arithmetic(Protocol):
    """The types of + - * / and **, on either side."""

    @overload
    def __call__(self, other: Exact, /) -> Scalar: ...
    @overload
    def __call__(self, other: float, /) -> Scalar | float: ...
    @overload
    def __call__(self, other: complex, /) -> Scalar | complex: ...
    @overload
    def __call__(self, other: NDArray[np.generic], /) -> NDArray[np.generic]: ...


def _arithmetic(name: str, is_reflected: bool = False) -> _Arithmetic:
    def method(self: Scalar, other: object, modulus: object = None) -> object:
        if modulus is not None:
            return NotImplemented if is_reflected else self._power_modulo(other, modulus)
        return self._operate(name, other, is_reflected)

    return cast(_Arithmetic, method)


def is_number(value: object) -> bool:
    """Tell whether a value is a number that an entry may be, apart from text and SymPy's."""
    if isinstance(value, np.ndarray):
        return value.ndim == 0
    return isinstance(value, (Scalar, numbers.Number, np.bool_, *_FLINT_NUMBERS))


def _whole(number: object) -> int:
    is_whole = isinstance(number, fmpq) and number.q == 1
    return int(cast(fmpq, number)) if is_whole else operator.index(cast(int, number))


def _is_from_mpmath(value: object) -> bool:
    return type(value).__module__.startswith("mpmath") and isinstance(value, numbers.Complex)


def read_number(number: object, domain: Domain) -> core.Scalar | None:
    """Read an operand, or return None for a rounded float beside numbers that can be rounded."""
    if isinstance(number, Scalar):
        return number._plain
    if type(number) is int or type(number) is fmpq:
        return fmpq(number)
    if type(number) is np.ndarray:
        number = number[()]
    try:
        return domain.read(number)
    except InputError:
        if not (isinstance(number, INEXACT) or _is_from_mpmath(number)):
            raise
        if domain.can_be_rounded:
            return None
        if isinstance(number, float) and math.isfinite(number):
            way_out = "int()" if domain.finite else "subs() or to_sympy()"
            raise InputError(
                f"{number} may be rounded, and {domain.finite or 'a formula'} holds no floats; "
                f"give a fraction, or go on with {way_out}"
            ) from None
        raise


def _power(base: core.Scalar, exponent: core.Scalar) -> core.Scalar:
    """Return the principal power. The exponent is a complex number, also over a finite field."""
    if isinstance(exponent, fmpq) and exponent.q == 1:
        if exponent < 0 and base == 0:
            raise ZeroDivisionError("division by zero")
        whole = int(exponent.p)
        if whole and isinstance(base, fmpq) and abs(base) in (0, 1):
            whole = 2 - whole % 2  # python-flint takes no long exponent of a fraction
        return growth.whole_power(base, whole)
    if (Domain.of_element(base) | Domain.of_element(exponent)).finite is not None:
        raise TypeError("in a finite field an exponent must be an integer; use int() or sqrt()")
    node = tree.Node("pow", (tree.node_of(base), tree.node_of(exponent)))
    return in_one_field([node])[1][0]


def _quotient(dividend: core.Scalar, divisor: core.Scalar) -> core.Scalar:
    if divisor == 0:
        raise ZeroDivisionError("division by zero")
    return dividend / divisor


_OPERATIONS: dict[str, Operation] = {
    "add": sum_of_two,
    "sub": lambda first, second: sum_of_two(first, -second),
    "mul": operator.mul,
    "truediv": _quotient,
}


class Scalar(Wrapper, numpy_calls.Served):
    """A Scalar is an exact number that we return: an eigenvalue, an entry or a coefficient.

    Its arithmetic stays in its field. Outside finite fields it has `real`, `imag`, `conjugate()`,
    `abs` and an order if it is real, and `float`, `complex` or a format give its digits.
    """

    __slots__ = ()
    _kinds: ClassVar[dict[type, Callable[[core.Scalar], Scalar]]] = {}
    _op_priority = 11  # above SymPy's, which then leaves its operators to us

    @property
    def _plain(self) -> core.Scalar:
        raise NotImplementedError

    @property
    def _domain(self) -> Domain:
        return Domain.of_element(self._plain)

    @staticmethod
    def _of(element: core.Scalar | int) -> Scalar:
        """Wrap an element of the core. Its class, or a base of that, has been registered."""
        kinds = Scalar._kinds
        if (wrap := kinds.get(type(element))) is None:
            wrap = kinds[type(element)] = next(
                kinds[k] for k in type(element).__mro__ if k in kinds
            )
        return wrap(cast(core.Scalar, element))

    # Arithmetic

    __add__, __radd__ = _arithmetic("add"), _arithmetic("add", True)
    __sub__, __rsub__ = _arithmetic("sub"), _arithmetic("sub", True)
    __mul__, __rmul__ = _arithmetic("mul"), _arithmetic("mul", True)
    __truediv__, __rtruediv__ = _arithmetic("truediv"), _arithmetic("truediv", True)
    __pow__, __rpow__ = _arithmetic("pow"), _arithmetic("pow", True)

    def _is_whole(self) -> bool:
        """Tell whether this is an integer. A residue is none."""
        return self._domain.can_be_rounded and not self.imag and self == int(self)

    def _power_modulo(self, exponent: object, modulus: object) -> int:
        """Serve `pow` with three arguments, for an integer or a residue modulo its own prime."""
        field = self._domain.finite
        if not (self._is_whole() or (field is not None and modulus == field.characteristic)):
            raise TypeError("pow with a modulus needs an integer; use x ** k, or int(x)")
        return pow(int(self), _whole(exponent), _whole(modulus))

    def _operate(self, name: str, other: object, is_reflected: bool) -> object:
        def in_python(ours: object, theirs: object) -> object:
            return getattr(operator, name)(*((theirs, ours) if is_reflected else (ours, theirs)))

        domain = self._domain
        if is_sympy_expression(other) or is_sympy_matrix(other):
            if domain.finite is None:
                return in_python(self.to_sympy(), other)
            if is_sympy_matrix(other):
                if hasattr(other, "_finite_field"):  # one that we returned, which has the rest
                    return NotImplemented
                raise TypeError("SymPy's matrix would forget the finite field; use one of ours")
        elif isinstance(other, np.ndarray) and other.ndim:
            array = self._exact_array(other)
            if array is None:
                return in_python(self._rounded(), other)
            return numpy_calls.exact_result(in_python(np.array(self, object), array))
        elif _is_from_mpmath(other):
            return in_python(self._mpmath_(imported("mpmath").mp.prec, "n"), other)
        elif not is_number(other):
            return NotImplemented
        # An exponent is not reduced.
        operand = read_number(other, COMPLEX if name == "pow" and not is_reflected else domain)
        if operand is None:
            return in_python(self._rounded(), other)
        first, second = (operand, self._plain) if is_reflected else (self._plain, operand)
        if name != "pow":
            domain |= Domain.of_element(operand)
            if domain.finite is None:
                growth.check_operation(first, second)
            first, second = domain.image(first), domain.image(second)
            check_related(first, second)
            if name == "truediv":
                warn_of_false_poles(second)
            return Scalar._of(_OPERATIONS[name](first, second))
        is_whole = isinstance(second, fmpq) and second.q == 1
        if isinstance(other, INEXACT) and domain.can_be_rounded and not is_whole:
            return in_python(self._rounded(), other)  # x ** 0.37 would take a root of degree 100
        if isinstance(second, fmpq) and second < 0:
            warn_of_false_poles(first)
        return Scalar._of(_power(first, second))

    def __neg__(self) -> Scalar:
        return Scalar._of(-self._plain)

    def __pos__(self) -> Self:
        return self

    def __bool__(self) -> bool:
        return bool(self._plain != 0)

    # Comparison

    def _comparand(self, other: object) -> core.Scalar:
        """Read the other side of a comparison. A rounded float counts as its exact binary value."""
        operand = read_number(other, self._domain)
        return COMPLEX.read(other, "binary") if operand is None else operand

    def __eq__(self, other: object) -> bool:
        if is_sympy_expression(other) and self._domain.finite is None:
            return equals_expression(self._plain, other)
        if is_sympy_expression(other) and isinstance(self._plain, Element):
            return is_written_as(self._plain, other)
        if not (is_number(other) or is_sympy_expression(other)):
            return NotImplemented
        try:
            operand = self._comparand(other)
            domain = self._domain | Domain.of_element(operand)
            return are_equal_numbers(domain.image(self._plain), domain.image(operand))
        except LimitError:
            raise
        except (InputError, TypeError, ZeroDivisionError):
            return False  # no field holds both

    def __ne__(self, other: object) -> bool:
        is_equal = Scalar.__eq__(self, other)
        return is_equal if is_equal is NotImplemented else not is_equal

    def __hash__(self) -> int:
        return hash(self._plain)

    def _compare(self, other: object, relation: Callable[..., bool]) -> bool:
        if not (is_number(other) or is_sympy_expression(other)):
            return NotImplemented  # type: ignore[no-any-return]
        if self._domain.finite is not None:
            raise TypeError("a finite field has no order; compare int() of its elements")
        if _is_from_mpmath(other):
            return relation(self._mpmath_(imported("mpmath").mp.prec, "n"), other)
        if is_sympy_expression(other):
            return relation(self.to_sympy(), other)
        if isinstance(other, float) and not math.isfinite(other):
            return relation(_sign(self._plain), other)
        ours, theirs = self._plain, self._comparand(other)
        if isinstance(ours, Formula) or isinstance(theirs, Formula):
            for side in ours, theirs:
                if not declared.signs_of_tree(tree.node_of(side)):
                    _sign(side)  # which refuses it, unless it is real after all
            return relation(_sign(ours - theirs), 0)
        return relation(ours, theirs)

    def __lt__(self, other: Exact | float) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: Exact | float) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: Exact | float) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Exact | float) -> bool:
        return self._compare(other, operator.ge)

    # Complex numbers

    def _part(self, name: str) -> Scalar:
        """Return the "re", "im", "conjugate" or "Abs" of this number."""
        raise TypeError("an element of a finite field has no parts, conjugate or size; use int()")

    @property
    def real(self) -> Scalar:
        """Return the real part, exactly."""
        return self._part("re")

    @property
    def imag(self) -> Scalar:
        """Return the imaginary part, exactly."""
        return self._part("im")

    def conjugate(self) -> Scalar:
        """Return the complex conjugate, exactly."""
        return self._part("conjugate")

    def __abs__(self) -> Scalar:
        return self._part("Abs")

    @property
    def is_real(self) -> bool:
        """Tell whether the imaginary part is exactly zero."""
        return not self.imag

    def _ball(self, bits: int) -> acb:
        if self._domain.finite is not None:
            return acb(int(self))
        return ball(self._plain, bits)

    def enclosure(self, prec: int = 53) -> flint.acb:
        """Return a ball that is proved to hold this number, with at least `prec` correct bits."""
        check_digits(prec)
        return bare(sharpened(self._ball, prec))

    def _rounded(self) -> float | complex:
        value = complex(self)
        return value if value.imag else value.real

    def __complex__(self) -> complex:
        if self._domain.finite is not None:  # or a mean of residues would be that of real numbers
            raise TypeError("an element of a finite field is no real number; use int()")
        return self._in_range(rounded(self._ball))

    def _in_range(self, value: complex) -> complex:
        """Return this number's rounded value, with a warning if that has left the range."""
        if cmath.isinf(value):
            warn_of_overflow()
        elif abs(value.real) < SMALLEST and abs(value.imag) < SMALLEST and self:
            if not sharpened(self._ball, 8).contains(0):  # a formula may hide a zero
                warn_of_underflow()
        return value

    def __float__(self) -> float:
        if (value := complex(self)).imag:
            raise TypeError("this number is not real; use complex()")
        return value.real

    def __int__(self) -> int:
        return int(cast(fmpq, self._plain))

    def __round__(self, digits: int | None = None) -> float:
        return int(self)  # a residue has no digits to lose

    # Parameters, SymPy and NumPy

    @overload
    def subs(self, values: Substitution, /, *, floats: Floats | None = None) -> Scalar: ...
    @overload
    def subs(self, name: object, value: object, /, *, floats: Floats | None = None) -> Scalar: ...
    def subs(self, *arguments: object, floats: Floats | None = None) -> Scalar:
        """Return this number with values for its parameters: `subs({a: 1})` or `subs(a, 1)`."""
        values = read_substitution(arguments, self._domain, floats)
        return Scalar._of(substituted_element(self._plain, values))

    def to_sympy(self) -> sympy.Expr:
        """Return the number in SymPy: radicals up to degree 2, and `CRootOf` beyond.

        An element of a finite field becomes an integer or a polynomial in z, without its field.
        """
        return to_sympy(self._plain)

    @hidden_from_equality
    def _sympy_(self) -> sympy.Expr:
        if (field := self._domain.finite) is not None and calling_package() == "sympy":
            if sys._getframe(1).f_locals.get("strict"):  # its operators then leave the work to us
                raise load_sympy().SympifyError(f"SymPy would forget {field}; use int()")
            warn_of_a_lost_field(field)
        return self.to_sympy()

    def _printed(self, printer: sympy.printing.printer.Printer) -> object:
        return printer._print(self.to_sympy())

    _latex = _pretty = _sympystr = _printed  # SymPy's printers ask for these

    def _exact_array(self, array: NDArray[np.generic]) -> NDArray[np.object_] | None:
        """Read an array beside this number, or return None if it holds rounded floats."""
        if array.dtype == object or (type(array) is np.ndarray and array.dtype.kind in "biu"):
            return np.asarray(array).astype(object)
        domain, elements = self._domain, []
        for number in array.reshape(-1):  # not `flat`, which drops the field of a `galois` array
            if (element := read_number(number, domain)) is None:
                return None
            elements.append(Scalar._of(element))
        return np.fromiter(elements, object).reshape(array.shape)

    def _as_objects(self) -> NDArray[np.object_]:
        return np.array(arrays.array_entry(self), object)

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object
    ) -> object:
        if ufunc is np.sqrt and is_asked_by("numpy.linalg", "norm"):
            warn(
                "this norm takes every exact number for a real one, and is wrong if one is "
                "complex; convert them first, as numpy.array(x, complex) does"
            )
        if method == "__call__" and not keywords and ufunc in _ON_THE_LEFT and inputs[1] is self:
            result = self._operate(_ON_THE_LEFT[ufunc], inputs[0], True)
            if result is not NotImplemented:
                return result
        return super().__array_ufunc__(ufunc, method, *inputs, **keywords)

    def _mpmath_(self, precision: int, rounding: str) -> object:
        if self._domain.finite is not None:
            raise TypeError("mpmath has no finite fields; use int()")
        enclosure, mpmath = self.enclosure(precision + 8), imported("mpmath")
        real, imaginary = (
            mpmath.mpf(tuple(map(int, part.mid().man_exp()))) if not part.contains(0) else 0
            for part in (enclosure.real, enclosure.imag)
        )
        return mpmath.mpc(real, imaginary) if imaginary else mpmath.mpf(real)

    # Display

    def __repr__(self) -> str:
        return repr(self._plain)

    def __str__(self) -> str:
        return str(self._plain)

    def __format__(self, specification: str) -> str:
        if specification.endswith("d") and self == int(self):
            return format(int(self), specification)
        return formatted(self, self._ball, specification)

    def _repr_latex_(self) -> str:
        return f"${number_latex(self._plain, is_abridged=False)}$"

    def __reduce__(self) -> tuple[object, ...]:
        return Scalar._of, (self._plain,)


def _sign(element: core.Scalar) -> int:
    """Return the sign of a real number, and refuse any other."""
    if isinstance(element, fmpq | AlgebraicNumber):
        return int(element > 0) - int(element < 0)
    if element == 0:
        return 0
    if tree.names_in(tree.node_of(element)):
        signs = declared.signs_of_tree(tree.node_of(element))
        if signs is None or len(signs) > 1:
            unknown = f"whether {element} is real" if signs is None else f"the sign of {element}"
            raise TypeError(
                f"{unknown} does not plainly follow from what is declared of its parameters; use "
                "subs() first"
            )
        return next(iter(signs))
    enclosure = sharpened(lambda bits: ball(element, bits), 64)
    if not enclosure.imag.contains(0):
        raise TypeError(
            "this number is not real, and so has no order or integer part; use abs() or .real"
        )
    if enclosure.real.contains(0):
        raise InputError(f"{element} cannot be told from 0 with {MOST_BITS} bits; simplify it")
    return 1 if enclosure.real > 0 else -1


def _elementary(name: str) -> Callable[[Scalar], object]:
    def method(self: Scalar) -> object:
        return getattr(np, name)(self)

    method.__doc__ = f"Return `numpy.{name}` of this number, which is rounded."
    return method


# NumPy applies a function to an array of objects by calling the method of that name on each.
for _name in "rint exp log log2 log10 sin cos tan sinh cosh tanh arcsin arccos arctan".split():  # noqa: SIM905
    setattr(Scalar, _name, _elementary(_name))
