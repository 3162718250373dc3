"""The polynomials that users get. Those of python-flint stay base classes.

A polynomial lists its coefficients from the constant term up, as python-flint's do. NumPy's `roots`
and SymPy's `Poly` read a list the other way round, so neither is allowed to take it for one.
"""

from __future__ import annotations

import copy
import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import zip_longest
from types import FrameType
from typing import TYPE_CHECKING, ClassVar, TypeVar, cast, overload

import flint
import numpy as np
from numpy.typing import DTypeLike, NDArray

from jordan_fast._domains.functions.field import in_one_field
from jordan_fast._expressions.tree import X, node_of, shown_polynomial
from jordan_fast._input.decimals import Floats
from jordan_fast._input.wrappers import Wrapper, unwrapped
from jordan_fast._linalg import polynomial as generic
from jordan_fast._linalg import types as core
from jordan_fast._notation.sympy_trees import (
    is_sympy_expression,
    is_sympy_matrix,
    load_sympy,
    node_to_sympy,
)
from jordan_fast._notation.typesetting import polynomial_latex
from jordan_fast._runtime.imports import if_imported, imported
from jordan_fast._values import growth
from jordan_fast._values.arrays import typed
from jordan_fast._values.callers import calling_package, hidden_from_equality, is_asked_by, warn
from jordan_fast._values.domain import Domain
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.numpy_calls import Coefficients
from jordan_fast._values.numpy_table import OF_POLYNOMIALS
from jordan_fast._values.operands import Manner, read_in_order
from jordan_fast._values.scalar import Exact, Scalar, is_number
from jordan_fast._values.substitution import read_substitution, substituted_element
from jordan_fast._values.sympy_operands import read_from_sympy, written_in_sympy
from jordan_fast._values.users_line import receiver, warn_of_a_lost_write

if TYPE_CHECKING:
    import sympy

Point = TypeVar("Point")

_FLINT_POLYNOMIALS = (flint.fmpq_poly, flint.nmod_poly, flint.fmpz_mod_poly, flint.fq_default_poly)
_OPERATORS: dict[np.ufunc, Callable[..., object]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.power: operator.pow,
    np.equal: operator.eq,
    np.not_equal: operator.ne,
}
_PLACE_OF_THE_MODULUS = {"inverse_mod": 0, "mul_mod": 1, "pow_mod": 1, "compose_mod": 1}
_HIGHEST_POWER_FIRST = ("sympy", "mpmath", "scipy", "control", "galois")
_READING_LISTS = OF_POLYNOMIALS | {"Poly", "companion", "poly1d", "polyroots"}
_OF_SYSTEMS = ("scipy.signal", "control")  # all their functions read a list from the highest power


def _warn_of_the_wrong_end(frame: FrameType) -> None:
    """Warn if a frame passes the coefficients straight to a function that would reverse them."""
    has_systems = any(map(if_imported, _OF_SYSTEMS))
    name = receiver(frame, None if has_systems else _READING_LISTS, through_tuples=True) or ""
    is_listed = name.rpartition(".")[2] in _READING_LISTS and not name.startswith(
        "numpy.polynomial"
    )
    is_theirs = name.startswith(("numpy", *_HIGHEST_POWER_FIRST))
    is_of_systems = name.startswith(tuple(f"{each}." for each in _OF_SYSTEMS))
    if (is_listed and is_theirs) or is_of_systems:
        warn(
            f"{name} wants the highest power first, but these coefficients start from the "
            "constant term; give it coeffs()[::-1]"
        )


def wrapped_result(result: object) -> object:
    """Wrap the polynomials and the elements in what a method of the core has returned."""
    if type(result) in (tuple, list) and isinstance(result, tuple | list):
        return type(result)(map(wrapped_result, result))
    if isinstance(result, (*_FLINT_POLYNOMIALS, generic.Polynomial)):
        return AnyPolynomial._of(cast(core.Poly, result))
    is_element = isinstance(result, tuple(Scalar._kinds)) and not isinstance(
        result, int | flint.fmpz
    )
    return Scalar._of(cast(core.Scalar, result)) if is_element else result


def _check_defined(polynomial: AnyPolynomial, name: str, operands: Sequence[object]) -> None:
    """Refuse the undefined results for which FLINT would end the process."""
    if name == "integral" and (field := polynomial._domain.finite) is not None:
        if len(polynomial) >= field.characteristic:
            raise ZeroDivisionError(
                f"an integral of this degree divides by {field.characteristic}, which is 0 here"
            )
    if name in _PLACE_OF_THE_MODULUS and len(operands) > (place := _PLACE_OF_THE_MODULUS[name]):
        modulus = polynomial._plain * 0 + cast(core.Poly, operands[place])
        if modulus.degree() < (1 if name == "inverse_mod" else 0):
            raise ZeroDivisionError("the modulus must be a polynomial of degree 1 or more")


def _forwarded(name: str) -> Callable[..., object]:
    """Return a method that calls the plain polynomial's own, and wraps what comes back."""
    operation, may_grow_alone = name.strip("_"), name in ("integral", "square", "discriminant")

    def method(self: AnyPolynomial, *arguments: object, **keywords: object) -> object:
        if name == "coeffs":
            _warn_of_the_wrong_end(sys._getframe(1))
        plain = self._plain
        if (function := getattr(plain, name, None)) is None:
            return NotImplemented
        if name.startswith("__"):
            if is_sympy_expression(arguments[0]) and self._domain.finite is None:
                return getattr(self.to_sympy(), name)(*arguments)
            if is_number(arguments[0]) and "pow" not in name and type(arguments[0]) is not int:
                arguments = (self._domain.image(self._domain.read(arguments[0])),)
        if any(is_sympy_expression(x) and not x.is_Rational for x in arguments) and name[0] != "_":
            raise TypeError(f"{name} takes no expression of SymPy's; use SymPy's, on to_sympy()")
        operands = [*map(unwrapped, arguments)]
        if operands or keywords or may_grow_alone:
            _check_defined(self, name, [*operands, *keywords.values()])
            growth.check_method(operation, plain, [*operands, *keywords.values()] or [plain])
        result = function(*operands, **keywords)
        if name == "roots" and self._domain.finite is None:
            if sum(multiplicity for _, multiplicity in result) < plain.degree():
                warn(
                    "roots() leaves out those that lie outside the field of the coefficients; use "
                    "the form's eigenvalues for all of them, or factor() to see what is left"
                )
        return wrapped_result(result)

    return method


class AnyPolynomial(Wrapper, Coefficients):
    """A polynomial in x has the methods of python-flint's `fmpq_poly`, whatever its field."""

    __slots__ = ()
    _iterable = False  # SymPy asks this before it takes something for a list
    _op_priority = 11
    is_Poly = False  # SymPy's `Poly` asks this of what it is compared with
    _kinds: ClassVar[dict[type, Callable[..., AnyPolynomial]]] = {}

    @property
    def _plain(self) -> core.Poly:
        raise NotImplementedError

    @property
    def _domain(self) -> Domain:
        return Domain.of_element(self._coefficient(0))

    @staticmethod
    def _of(polynomial: core.Poly) -> AnyPolynomial:
        """Wrap a copy of a polynomial of the core."""
        return AnyPolynomial._kinds[type(polynomial)](polynomial)

    if TYPE_CHECKING:  # these are forwarded

        def degree(self) -> int: ...
        def coeffs(self) -> list[Scalar]: ...
        def leading_coefficient(self) -> Scalar: ...
        def derivative(self) -> AnyPolynomial: ...
        def gcd(self, other: AnyPolynomial, /) -> AnyPolynomial: ...
        def factor(self) -> tuple[Scalar, list[tuple[AnyPolynomial, int]]]: ...
        def __add__(self, other: AnyPolynomial | Exact, /) -> AnyPolynomial: ...
        def __radd__(self, other: int | Fraction, /) -> AnyPolynomial: ...
        def __sub__(self, other: AnyPolynomial | Exact, /) -> AnyPolynomial: ...
        def __mul__(self, other: AnyPolynomial | Exact, /) -> AnyPolynomial: ...
        def __rmul__(self, other: int | Fraction, /) -> AnyPolynomial: ...
        def __truediv__(self, other: Exact, /) -> AnyPolynomial: ...
        def __floordiv__(self, other: AnyPolynomial, /) -> AnyPolynomial: ...
        def __mod__(self, other: AnyPolynomial, /) -> AnyPolynomial: ...
        def __pow__(self, exponent: int, /) -> AnyPolynomial: ...

    def __neg__(self) -> AnyPolynomial:
        return AnyPolynomial._of(-self._plain)

    def __rsub__(self, other: int | Fraction) -> AnyPolynomial:
        return -self + other

    def __getitem__(self, power: int) -> Scalar:
        if isinstance(power, slice):
            raise TypeError("a polynomial has no slices; use coeffs(), from the constant term up")
        if isinstance(power, int | np.integer) and power < 0:
            warn(f"f[{power}] is the coefficient of x^{power}, which is 0; use f.coeffs()[{power}]")
        return Scalar._of(self._coefficient(power))

    def _coefficient(self, power: int) -> core.Scalar:
        """Read one coefficient, without a copy of the whole polynomial."""
        base = type(self).__bases__[-1]
        return cast(core.Scalar, base.__getitem__(self, power))  # type: ignore[index]

    def __iter__(self) -> Iterator[Scalar]:
        if (package := calling_package()) in _HIGHEST_POWER_FIRST:
            whole = "to_sympy(), or " if package == "sympy" else ""
            raise TypeError(
                f"{package} would read this polynomial from the wrong end; give it {whole}"
                "coeffs()[::-1], since coeffs() starts from the constant term"
            )
        _warn_of_the_wrong_end(sys._getframe(1))
        return iter(self.coeffs())

    def __array__(self, dtype: DTypeLike | None = None, copy: object = None) -> NDArray[np.generic]:
        # Without this method NumPy would iterate too, but hide the refusal's advice.
        _warn_of_the_wrong_end(sys._getframe(1))
        if dtype is not None and np.dtype(dtype).kind in "fc":
            return typed(np.fromiter(self, object), dtype)
        return np.array(list(self), dtype)

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object
    ) -> object:
        """Take NumPy's numbers as constants. Refuse its arrays, which may start at either end."""
        others = [x for x in inputs if not isinstance(x, AnyPolynomial)]
        if not all(map(is_number, others)):
            raise TypeError(
                "an array does not say which power comes first; use coeffs(), which starts from "
                "the constant term, or coeffs()[::-1] beside numpy.poly"
            )
        if ufunc in _OPERATORS and method == "__call__" and not keywords:
            plain = (x.item() if isinstance(x, np.generic | np.ndarray) else x for x in inputs)
            return _OPERATORS[ufunc](*plain)
        arrays = (np.asarray(x) if isinstance(x, AnyPolynomial) else x for x in inputs)
        return getattr(ufunc, method)(*arrays, **keywords)

    def __len__(self) -> int:
        return self.degree() + 1

    def __eq__(self, other: object) -> bool:
        if is_sympy_expression(other):
            return self._equals_in_sympy(other)
        if isinstance(other, (AnyPolynomial, flint.fmpz_poly, *_FLINT_POLYNOMIALS)):
            return self.coeffs() == list(other.coeffs())
        if isinstance(other, np.poly1d):
            return (self.coeffs() or [self[0]]) == list(other.coeffs[::-1])
        return self.degree() < 1 and self[0] == other if is_number(other) else NotImplemented

    def _equals_in_sympy(self, other: sympy.Expr | sympy.Poly) -> bool:
        """Compare coefficients. The variable may have any name: SymPy's charpoly has lambda."""
        domain = self._domain
        if not (other.is_Poly and other.is_univariate):
            taken = {*map(str, map(node_to_sympy, domain.parameters))}
            if domain.finite is not None:
                taken.update(domain.finite.generator_names(()))
            variables = [s for s in other.free_symbols if str(s) not in taken] or [node_to_sympy(X)]
            if len(variables) > 1 or (other := other.as_expr().as_poly(*variables)) is None:
                return False
        modulus = other.domain.characteristic() if other.domain.is_FiniteField else None
        if modulus and (domain.finite is None or modulus != domain.finite.characteristic):
            return False
        pairs = zip_longest(self.coeffs(), reversed(other.all_coeffs()), fillvalue=0)
        return all((self[0] * 0 + ours) == theirs for ours, theirs in pairs)

    def __ne__(self, other: object) -> bool:
        is_equal = AnyPolynomial.__eq__(self, other)
        return is_equal if is_equal is NotImplemented else not is_equal

    def __hash__(self) -> int:
        return hash(self[0] if self.degree() < 1 else tuple(self.coeffs()))

    @overload
    def __call__(self, point: Exact, /) -> Scalar: ...
    @overload
    def __call__(self, point: float, /) -> Scalar | float: ...
    @overload
    def __call__(self, point: Point, /) -> Point: ...
    def __call__(self, point: object, /) -> object:
        """Return the value at a number, a symbol, a polynomial or a square matrix.

        An array of two dimensions is a matrix. One of one dimension is a list of numbers.
        """
        if isinstance(point, (AnyPolynomial, flint.fmpz_poly, *_FLINT_POLYNOMIALS)):
            plain, inner = self._plain, unwrapped(point)
            growth.check_method("compose", plain, [inner])
            return wrapped_result(cast(Callable[[object], object], plain)(inner))
        if isinstance(point, flint.arb | flint.acb):
            precision = flint.ctx.prec
            return self._by_horner(point, 1, operator.mul, lambda c: c.enclosure(precision))
        if is_sympy_expression(point) and point.free_symbols and self._domain.finite is not None:
            symbolic = self.to_sympy()
            if not symbolic.is_Poly:
                raise TypeError("SymPy has no polynomials over this field; use to_sympy()")
            return symbolic._at_a_polynomial(point)
        operand = Matrix._operand(point)
        if operand is None or operand.is_vector:
            point = np.array(point) if isinstance(point, list | tuple) else point
            if operand and Manner.FLOATS in operand.manner and self._domain.can_be_rounded:
                return self._by_horner(point, 1, operator.mul, Scalar._rounded)
            return self._by_horner(point, 1, operator.mul)
        if is_sympy_matrix(point) and self._domain.finite is None:
            if not point.is_square or (stored := read_from_sympy(point, self._domain)) is None:
                return self._by_horner(point, point**0, operator.matmul)
            return written_in_sympy(self(Matrix._of(copy.copy(stored)))._plain, point)
        if isinstance(point, Matrix):
            return self._by_horner(point, point**0, operator.matmul)
        table = read_in_order(operand, self._domain, {})
        if isinstance(table, np.ndarray):
            identity = np.eye(len(table))
            return self._by_horner(table, identity, operator.matmul, Scalar._rounded)
        matrix = Matrix._of(copy.copy(table), operand.axes, operand.manner)
        return self._by_horner(matrix, matrix**0, operator.matmul)

    def _by_horner(
        self,
        point: object,
        one: object,
        times: Callable[[object, object], object],
        converted: Callable[[Scalar], object] = lambda coefficient: coefficient,
    ) -> object:
        """Return the value at a point of any ring, given that ring's 1 and its product."""
        value = operator.mul(one, converted(self[0] * 0))
        for coefficient in reversed(self.coeffs() or [self[0]]):
            value = operator.add(times(value, point), operator.mul(one, converted(coefficient)))
        return value

    def subs(self, *arguments: object, floats: Floats | None = None) -> AnyPolynomial:
        """Return this polynomial with values for its parameters: `subs({a: 1})` or `subs(a, 1)`."""
        if not (values := read_substitution(arguments, self._domain, floats)):
            return AnyPolynomial._of(self._plain)
        images = (substituted_element(c, values) for c in self._plain.coeffs())
        field, coefficients = in_one_field([*map(node_of, images)])
        return AnyPolynomial._of(field.poly(coefficients))

    def to_sympy(self) -> sympy.Expr | sympy.Poly:
        """Return an expression in x, or over GF(p), a `Poly` with that modulus."""
        expression = node_to_sympy(shown_polynomial(self._plain))
        if (field := self._domain.finite) is None or field.degree > 1:
            return expression
        residues = imported("jordan_fast._values.residue_polynomial")  # it imports SymPy
        return residues.over_residues(expression, (node_to_sympy(X),), field.characteristic)

    @hidden_from_equality
    def _sympy_(self) -> sympy.Expr | sympy.Poly:
        if is_asked_by("sympy.core.decorators", "__sympifyit_wrapper"):
            raise load_sympy().SympifyError(self)  # so a `Poly` leaves `==` to us
        if self._domain.finite is not None and calling_package() == "sympy":
            raise TypeError(
                "most of SymPy's functions would forget the finite field; use this polynomial's "
                "own factor() and roots(), or convert it with to_sympy()"
            )
        is_x_taken = any(name.args[0] == X.args[0] for name in self._domain.parameters)
        if is_x_taken and calling_package() == "sympy":
            warn(
                "x is a parameter here, which SymPy may take for this polynomial's variable; "
                "convert it with f(sympy.Symbol('s')), and name s as the variable"
            )
        return self.to_sympy()

    def _printed(self, printer: sympy.printing.printer.Printer) -> object:
        return printer._print(self.to_sympy().as_expr())

    _latex = _pretty = _sympystr = _printed  # SymPy's printers ask for these

    def _repr_latex_(self) -> str:
        return polynomial_latex(self._plain)

    def _constant_first(self) -> list[Scalar]:
        return self.coeffs()

    def __reduce__(self) -> tuple[object, ...]:
        return AnyPolynomial._of, (self._plain,)


class Polynomial(AnyPolynomial):
    """A Polynomial over a number field or a field of functions has `fmpq_poly`'s main methods."""

    __slots__ = ("_held",)

    def __init__(self, polynomial: generic.Polynomial) -> None:
        self._held = polynomial

    @property
    def _plain(self) -> core.Poly:
        return cast(core.Poly, self._held)

    def _coefficient(self, power: int) -> core.Scalar:
        return self._held[power]

    def __repr__(self) -> str:
        return repr(self._held)

    if not TYPE_CHECKING:  # or a type checker would let every misspelt name pass

        def __getattr__(self, name):
            raise AttributeError(
                f"a polynomial over this field has no {name!r}; use coeffs(), or to_sympy()"
            )


class _OfFlint(AnyPolynomial):
    """A polynomial that is also python-flint's own, whose coefficients can be assigned."""

    __slots__ = ()

    def __setitem__(self, power: int, coefficient: Exact) -> None:
        warn_of_a_lost_write(self)
        growth.check_assignment(self, power, coefficient)
        super().__setitem__(power, coefficient)  # type: ignore[misc]


class _Rational(_OfFlint, flint.fmpq_poly):  # type: ignore[misc]
    @property
    def _plain(self) -> flint.fmpq_poly:
        return flint.fmpq_poly(self)


class _WordResidues(_OfFlint, flint.nmod_poly):  # type: ignore[misc]
    @property
    def _plain(self) -> flint.nmod_poly:
        return flint.nmod_poly(self, flint.nmod_poly.modulus(self))


class _LongResidues(_OfFlint, flint.fmpz_mod_poly):  # type: ignore[misc]
    @property
    def _plain(self) -> flint.fmpz_mod_poly:
        return flint.fmpz_mod_poly(self, flint.fmpz_mod_poly.context(self))


class _Galois(_OfFlint, flint.fq_default_poly):  # type: ignore[misc]
    @property
    def _plain(self) -> flint.fq_default_poly:
        return flint.fq_default_poly(self, flint.fq_default_poly.context(self))


def _forward_methods(kind: type[AnyPolynomial], plain: type) -> None:
    """Forward every method of the plain class, so that no polynomial comes back unwrapped."""
    operators = ("add", "sub", "mul", "truediv", "floordiv", "mod", "divmod", "pow")
    names = [f"__{side}{name}__" for name in operators for side in ("", "r")]
    names += [name for name in dir(plain) if not name.startswith("_")]
    for name in names:
        if callable(getattr(plain, name, None)) and not isinstance(
            vars(plain).get(name), staticmethod
        ):
            method = _forwarded(name)
            method.__doc__ = getattr(plain, name).__doc__
            setattr(kind, name, method)
    if kind is not Polynomial:
        kind.__name__ = plain.__name__  # python-flint prints it as the constructor


_forward_methods(Polynomial, generic.Polynomial)
for _kind in (_Rational, _WordResidues, _LongResidues, _Galois):
    _forward_methods(_kind, _kind.__bases__[-1])
AnyPolynomial._kinds.update(
    {
        generic.Polynomial: Polynomial,
        flint.fmpq_poly: _Rational,
        flint.nmod_poly: lambda polynomial: _WordResidues(polynomial, polynomial.modulus()),
        flint.fmpz_mod_poly: lambda polynomial: _LongResidues(polynomial, polynomial.context()),
        flint.fq_default_poly: lambda polynomial: _Galois(polynomial, polynomial.context()),
    }
)
