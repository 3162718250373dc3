"""NumPy's functions take our values through its two protocols, as far as `numpy_table` allows.

A call's values become plain arrays, NumPy does the work, and an exact result comes back as an
`ExactArray`, so that the next call is served in the same way.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import SupportsInt, cast

import numpy as np
from flint import fmpq
from numpy.typing import DTypeLike, NDArray

from jordan_fast._input.wrappers import Wrapper
from jordan_fast._values.domain import Domain
from jordan_fast._values.numpy_table import OF_POLYNOMIALS, Argument, Numbers, argument_of

Objects = NDArray[np.object_]

_PLAIN = np.empty(0)


class Served:
    """The base of the values that NumPy's functions take."""

    __slots__ = ()

    @property
    def _domain(self) -> Domain:
        raise NotImplementedError

    def _as_objects(self) -> Objects:
        """Return a plain array of exact numbers: ints, Fractions and our scalars."""
        raise NotImplementedError

    def _exact_array(self, array: NDArray[np.generic]) -> Objects | None:
        """Read someone's array beside this scalar. Other values have no use for it."""
        raise NotImplementedError

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object
    ) -> object:
        if method == "at" and not isinstance(inputs[0], np.ndarray):  # it ignores "read-only"
            raise _no_writing()
        return served(getattr(ufunc, method), ufunc.__name__, inputs, keywords)

    def __array_function__(
        self,
        function: Callable[..., object],
        types: object,
        arguments: Sequence[object],
        keywords: Mapping[str, object],
    ) -> object:
        for argument in arguments:  # `roots` asks a polynomial's coefficients, and not itself
            if isinstance(argument, Coefficients):
                return argument.__array_function__(function, types, arguments, keywords)

        def undispatched(*arguments: object, **keywords: object) -> object:
            # Or `hstack` would find our scalars in the plain array, and come back here for ever.
            return _PLAIN.__array_function__(function, (np.ndarray,), arguments, keywords)

        return served(undispatched, function.__name__, arguments, keywords)


class Coefficients:
    """The base of our polynomials. NumPy's `roots` wants the highest power first."""

    __slots__ = ()

    def _constant_first(self) -> Sequence[object]:
        raise NotImplementedError

    def __array_function__(
        self,
        function: Callable[..., object],
        types: object,
        arguments: Sequence[object],
        keywords: Mapping[str, object],
    ) -> object:
        if function.__name__ not in OF_POLYNOMIALS:
            raise TypeError(
                f"NumPy's {function.__name__} does not take a polynomial; give it coeffs(), which "
                "starts from the constant term, or coeffs()[::-1]"
            )
        arrays = [
            np.array(x._constant_first()[::-1], object).view(ExactArray)
            if isinstance(x, Coefficients)
            else x
            for x in arguments
        ]
        return function(*arrays, **keywords)


class _Array(Wrapper, np.ndarray):
    """An array of ours, which the readers take as the plain array that it is."""

    @property
    def _plain(self) -> NDArray[np.generic]:
        return self.view(np.ndarray)

    def __repr__(self) -> str:
        return repr(self._plain)

    def __str__(self) -> str:
        return str(self._plain)


class _Transient(_Array):
    """What NumPy computes from this array is a plain one."""

    def __array_wrap__(self, array: NDArray[np.generic], *_: object) -> NDArray[np.generic]:  # type: ignore[override]
        return cast("NDArray[np.generic]", np.asarray(array)[()])


class ExactArray(Served, _Array):  # type: ignore[misc]
    """An array of exact numbers, such as a diagonal, or a matrix times a vector.

    Its operators are NumPy's, so they go entry by entry.
    """

    def _as_objects(self) -> Objects:
        return self.view(np.ndarray)

    # For an array of objects NumPy would take every entry to be real.
    real = property(np.real)
    imag = property(np.imag)

    def astype(self, dtype: DTypeLike, *_: object, **__: object) -> NDArray[np.generic]:  # type: ignore[override]
        return self.copy() if np.dtype(dtype) == object else typed(self._as_objects(), dtype)


class RoundedMatrix(_Transient):
    """What `*` gives for a matrix and rounded floats. In the rest of the line, `*` is still the
    matrix product, as in `P * expm(J) * P_inv`.
    """

    def __mul__(self, other: object) -> NDArray[np.generic]:  # type: ignore[override]
        is_product = self.ndim == 2 and np.ndim(other) > 0  # type: ignore[arg-type]
        if not is_product:
            result = operator.mul(self._plain, other)
        else:  # one of our matrices must see that this one is rounded
            result = operator.matmul(self if isinstance(other, Served) else self._plain, other)
        is_matrix = type(result) is np.ndarray and result.ndim == 2
        return cast("NDArray[np.generic]", result.view(RoundedMatrix) if is_matrix else result)

    def __pow__(self, exponent: int) -> NDArray[np.generic]:  # type: ignore[override]
        if self.ndim != 2:
            return cast("NDArray[np.generic]", operator.pow(self._plain, exponent))
        return np.linalg.matrix_power(np.asarray(self, self.dtype), exponent).view(RoundedMatrix)


class Mask(_Transient):
    """The result of `==` or `!=`: a truth for each entry, and also one for the whole matrix."""

    _is_negated = False

    @classmethod
    def of(cls, is_equal: NDArray[np.generic], is_negated: bool) -> Mask:
        mask = (np.asarray(is_equal, bool) != is_negated).view(cls)
        mask._is_negated = is_negated
        return cast(Mask, mask)

    def __bool__(self) -> bool:
        return bool(self._plain.any() if self._is_negated else self._plain.all())


def representatives(residues: Objects) -> Objects:
    """Return elements of GF(p) as the integers from 0 to p - 1."""
    return np.fromiter(map(int, residues.flat), object).reshape(residues.shape)


def array_entry(scalar: object) -> object:
    """Return a rational number as an int or a Fraction, and any other as it is."""
    if not isinstance(scalar, fmpq):
        return scalar
    return int(scalar.p) if scalar.q == 1 else Fraction(int(scalar.p), int(scalar.q))


def exact_result(result: object) -> object:
    """Return arrays of objects as exact arrays, also within tuples and lists."""
    if type(result) in (tuple, list) and isinstance(result, tuple | list):
        return type(result)(map(exact_result, result))
    if isinstance(result, np.ndarray) and result.dtype == object:
        return (result if result.flags.writeable else result.copy()).view(ExactArray)
    return result


def rounded(exact: NDArray[np.generic]) -> NDArray[np.inexact]:
    """Round an array to doubles, which are real if they can be."""
    values = np.array([complex(x) for x in exact.ravel().tolist()], complex).reshape(exact.shape)
    return values if values.imag.any() else values.real.copy()


def typed(exact: Objects, dtype: DTypeLike | None) -> NDArray[np.generic]:
    """Convert an array of exact numbers to a dtype. No fraction is cut down to an integer."""
    if dtype is None or np.dtype(dtype) == object:
        return exact
    kind, entries = np.dtype(dtype).kind, exact.ravel().tolist()
    if kind in "iu" and not all(type(x) is int or _is_whole(x) for x in entries):
        raise TypeError("some entries are not integers; use dtype=float, or dtype=object")
    convert = {"i": int, "u": int, "c": complex, "f": float, "b": bool}.get(kind, str)
    return np.array([convert(x) for x in entries], dtype).reshape(exact.shape)


def _is_whole(number: SupportsInt) -> bool:
    try:
        return bool(number == int(number))
    except (TypeError, ValueError):
        return False


def _leaves(value: object) -> Iterator[object]:
    if type(value) in (list, tuple) and isinstance(value, list | tuple):
        for item in value:
            yield from _leaves(item)
    else:
        yield value


def _is_inexact(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype.kind in "fc"
    return isinstance(value, float | complex | np.inexact)


class _Call:
    """One call of a NumPy function, with our values among its arguments."""

    def __init__(self, arguments: Sequence[object], keywords: Mapping[str, object]) -> None:
        self.arguments, self.keywords = arguments, keywords
        leaves = list(_leaves([*arguments, *keywords.values()]))
        self.objects = {id(x): x._as_objects() for x in leaves if isinstance(x, Served)}
        self.is_inexact = any(_is_inexact(x) for x in leaves if not isinstance(x, Served))
        arrays = [self.objects.get(id(x), x) for x in leaves]
        # One scalar of each class, other than the rationals, tells the field.
        samples = {
            type(entry): entry
            for array in arrays
            if isinstance(array, np.ndarray) and array.dtype == object
            for entry in array.flat
            if isinstance(entry, Served) and not isinstance(entry, fmpq)
        }
        self.samples: list[Served] = list(samples.values())

    @property
    def numbers(self) -> Numbers:
        domains = [sample._domain for sample in self.samples]
        if fields := [domain.finite for domain in domains if domain.finite is not None]:
            is_prime = all(field.degree == 1 for field in fields) and all(
                _is_whole(cast(SupportsInt, x))
                for array in self.objects.values()
                for x in array.flat
            )
            return Numbers.RESIDUES if is_prime else Numbers.GALOIS
        if any(domain.parameters for domain in domains):
            return Numbers.FORMULAS
        return Numbers.COMPLEX if domains else Numbers.RATIONAL

    def converted(self, value: object, kind: Argument) -> object:
        if type(value) in (list, tuple) and isinstance(value, list | tuple):
            return type(value)(self.converted(item, kind) for item in value)
        array = self.objects.get(id(value), value)
        if not isinstance(array, np.ndarray):
            return value
        if type(array).__module__.startswith("galois"):  # as bare numbers it would be misread
            if not self.samples:
                raise TypeError("this array is over a finite field, and the other value is not")
            array = cast(Objects, self.samples[0]._exact_array(array))
        if array.dtype != object:
            return array
        if kind is Argument.ROUNDED:
            array = rounded(array)
        elif kind is Argument.REPRESENTATIVES:
            array = representatives(array)
            array = array.astype(np.int64) if array.max(initial=0) < 2**31 else array
        elif isinstance(value, np.ndarray):
            return array  # it is the caller's own, and so may be written to
        array.flags.writeable = False  # a write to this copy would be lost
        return array[()] if array.ndim == 0 and array.dtype != object else array

    def run(self, function: Callable[..., object], kind: Argument) -> object:
        arguments = [self.converted(value, kind) for value in self.arguments]
        keywords = {key: self.converted(value, kind) for key, value in self.keywords.items()}
        try:
            return function(*arguments, **keywords)
        except ValueError as error:
            if "read-only" not in str(error):
                raise
            raise _no_writing() from None

    def in_the_field(self, result: object) -> object:
        """Bring the plain numbers that NumPy has put into an array back into a finite field."""
        if not (isinstance(result, np.ndarray) and result.dtype == object):
            return result
        zero = cast(int, self.samples[0]) * 0
        entries = (x if isinstance(x, Served) else zero + x for x in result.flat)
        if result.base is not None and all(isinstance(x, Served) for x in result.flat):
            return result  # it may be a view, which must stay one
        return np.fromiter(entries, object).reshape(result.shape)


def _no_writing() -> TypeError:
    return TypeError("NumPy cannot write into this value; assign to it, as in M[i, j] = 1")


# On integers these would give floats.
_DIVIDING = ("divide", "reciprocal", "mean", "average", "median", "power")
# These give entries, and so their integers are elements of the field again.
_SELECTING = ("max", "min", "amax", "amin", "maximum", "minimum", "sort", "unique", "clip")


def served(
    function: Callable[..., object],
    name: str,
    arguments: Sequence[object],
    keywords: Mapping[str, object],
) -> object:
    """Call one of NumPy's functions, or refuse it."""
    if (out := keywords.get("out")) is not None:
        return _served_into(out, function, name, arguments, keywords)
    call = _Call(arguments, keywords)
    field = call.numbers
    kind = argument_of(name, field)
    can_be_rounded = field in (Numbers.RATIONAL, Numbers.COMPLEX)
    if kind is None:
        way_out = "M.to_numpy()" if can_be_rounded else "its own methods, such as M.inv()"
        if field is Numbers.FORMULAS:
            way_out = "M.subs() to give the parameters values, or M.to_sympy()"
        raise TypeError(
            f"NumPy's {name} is not known to be right over {field.value}; use {way_out}"
        )
    if kind is Argument.EXACT and can_be_rounded:
        if not call.is_inexact or name in _WRITING:
            if name in _DIVIDING:
                call.objects = {key: _as_fractions(x) for key, x in call.objects.items()}
            try:
                return exact_result(call.run(function, kind))
            except (TypeError, AttributeError):  # NumPy has no loop for these objects
                if name in _WRITING[1:]:
                    raise
        kind = Argument.ROUNDED
    result = call.run(function, kind)
    if field in (Numbers.RESIDUES, Numbers.GALOIS):
        if kind is Argument.REPRESENTATIVES and name in _SELECTING:
            if isinstance(result, np.ndarray):
                result = result.astype(object)
        result = (
            call.in_the_field(result) if kind is Argument.EXACT or name in _SELECTING else result
        )
    return exact_result(result)


_WRITING = ("copyto", "fill_diagonal", "place", "put", "put_along_axis", "putmask")


def _as_fractions(array: Objects) -> Objects:
    entries = (Fraction(x) if type(x) is int else x for x in array.ravel().tolist())
    return np.fromiter(entries, object).reshape(array.shape)


def _served_into(
    out: object,
    function: Callable[..., object],
    name: str,
    arguments: Sequence[object],
    keywords: Mapping[str, object],
) -> object:
    """Serve a call with `out=`, as in `array += M`."""
    target = out[0] if isinstance(out, tuple) and len(out) == 1 else out
    if not isinstance(target, np.ndarray) or "where" in keywords:
        raise _no_writing()
    rest = {key: value for key, value in keywords.items() if key != "out"}
    result = np.asarray(served(function, name, arguments, rest))
    is_exact = result.dtype == object
    np.copyto(np.asarray(target), typed(result, target.dtype) if is_exact else result)
    return target
