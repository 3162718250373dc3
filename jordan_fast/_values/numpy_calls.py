"""NumPy's functions take our values through its two protocols, as far as `numpy_table` allows.

A call's values become plain arrays, NumPy does the work, and an exact result comes back as an
`ExactArray`, so that the next call is served in the same way.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, reduce
from typing import SupportsIndex, cast

import numpy as np
from flint import fmpq, fmpz_mod, nmod
from numpy.typing import DTypeLike, NDArray

from jordan_fast._runtime.errors import warn_of_reading
from jordan_fast._values.arrays import Objects, OurArray, representatives, rounded, typed
from jordan_fast._values.callers import warn
from jordan_fast._values.domain import Domain
from jordan_fast._values.numpy_table import (
    ALONG_ROWS,
    DIVIDING,
    OF_POLYNOMIALS,
    OF_RINGS,
    OF_SETS,
    SELECTING,
    WAYS_OUT,
    WRITING,
    Argument,
    Numbers,
    argument_of,
)
from jordan_fast._values.users_line import warn_of_a_lost_write

_PLAIN = np.empty(0)


def undispatched(function: Callable[..., object]) -> Callable[..., object]:
    """Return NumPy's own code for one of its functions, which asks no argument to take over."""

    def call(*arguments: object, **keywords: object) -> object:
        return _PLAIN.__array_function__(function, (np.ndarray,), arguments, keywords)

    return call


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

        # Or `hstack` would find our scalars in the plain array, and come back here for ever.
        return served(undispatched(function), function.__name__, arguments, keywords)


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
                "this function of NumPy's does not take a polynomial; give it coeffs()[::-1] "
                "if it wants the highest power first, as poly1d does, since coeffs() starts from "
                "the constant term"
            )
        arrays = [
            np.array(x._constant_first()[::-1], object).view(ExactArray)
            if isinstance(x, Coefficients)
            else x
            for x in arguments
        ]
        return function(*arrays, **keywords)


class ExactArray(Served, OurArray):  # type: ignore[misc]
    """An array of exact numbers, such as a diagonal, or a matrix times a vector.

    Its operators are NumPy's, so they go entry by entry.
    """

    def _as_objects(self) -> Objects:
        return self.view(np.ndarray)

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object
    ) -> object:
        is_a_product = ufunc is np.matmul and method == "__call__" and not keywords
        if is_a_product and self.ndim == 1 and hasattr(inputs[1], "_with_operand"):
            return NotImplemented  # one of our matrices multiplies a row without being written out
        return super().__array_ufunc__(ufunc, method, *inputs, **keywords)

    def __setitem__(self, key: object, value: object) -> None:
        if self.flags.writeable:
            warn_of_a_lost_write(self)
        super().__setitem__(key, self._as_elements(value))  # type: ignore[call-overload]

    def fill(self, value: object) -> None:
        super().fill(self._as_elements(value))

    def _as_elements(self, value: object) -> object:
        """Bring a value into this array's finite field, if it has one, or it would lose that."""
        sample = self.item(0) if self.size else None
        if not isinstance(sample, Served) or sample._domain.finite is None:
            return value
        zero = cast(int, sample) * 0
        return np.add(zero, np.array(value, object) if isinstance(value, list | tuple) else value)  # type: ignore[call-overload]

    # For an array of objects NumPy would take every entry to be real.
    real = property(np.real)
    imag = property(np.imag)

    def round(self, decimals: SupportsIndex = 0) -> NDArray[np.generic]:  # type: ignore[override]
        return np.round(self, decimals)

    def astype(self, dtype: DTypeLike, *_: object, **__: object) -> NDArray[np.generic]:  # type: ignore[override]
        return self.copy() if np.dtype(dtype) == object else typed(self._as_objects(), dtype)


def exact_result(result: object) -> object:
    """Return arrays of objects as exact arrays, also within tuples and lists."""
    if type(result) in (tuple, list) and isinstance(result, tuple | list):
        return type(result)(map(exact_result, result))
    if isinstance(result, np.ndarray) and result.dtype == object:
        return (result if result.flags.writeable else result.copy()).view(ExactArray)
    return result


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


def _has_labels(value: object) -> bool:
    """Tell whether a value is a Series or a DataFrame with more than the default index."""
    axes = value.axes if type(value).__module__.startswith("pandas") else ()  # type: ignore[attr-defined]
    return any(list(axis) != list(range(len(axis))) for axis in axes)


def _is_entrywise(function: Callable[..., object], name: str) -> bool:
    is_ufunc = function.__name__ == "__call__" and name != "matmul"
    return is_ufunc or name in ("allclose", "isclose", "array_equiv")


def _shape(value: object) -> tuple[int, ...]:
    if isinstance(value, list | tuple) and value and np.ndim(value[0]) == 0:
        return (len(value),)
    return getattr(value, "shape", ())


def warn_of_a_column_beside_a_vector(operation: str, pair: Sequence[object]) -> None:
    if _are_a_column_and_a_vector(pair):
        warn(
            f"{operation} pairs each entry of this column with every entry of the flat array; "
            "flatten the column with numpy.ravel"
        )


def warn_of_a_vector_as_a_matrix(
    function: Callable[..., object],
    shape: tuple[int, int],
    arguments: Sequence[object],
    keywords: Mapping[str, object],
) -> None:
    """Warn if NumPy does something else with this row or column than with a flat array."""
    name, is_column = function.__name__, shape[1] == 1
    if shape == (1, 1) or not keywords.keys().isdisjoint(("axis", "rowvar")):
        return
    if name == "norm":
        order = arguments[1] if len(arguments) > 1 else keywords.get("ord")
        unlike = (-1, -2) if is_column else (-1, -2, 1, np.inf, -np.inf)
        differs = len(arguments) < 3 and order in unlike
    elif name in ("sort", "argsort") and len(arguments) > 1:  # that is the axis
        differs = False
    else:
        differs = name == "diag" or (is_column and name in ALONG_ROWS)
    if differs:
        warn(
            f"NumPy's {name} takes this for a {shape[0]} x {shape[1]} matrix, and not for a "
            "vector; flatten it with numpy.ravel"
        )


def _are_a_column_and_a_vector(pair: Sequence[object]) -> bool:
    """Tell whether these are one of our matrices with one column, and a flat array as long."""
    shapes = {isinstance(x, np.ndarray | list | tuple): _shape(x) for x in pair}
    vector, column = shapes.get(True, ()), shapes.get(False, ())
    return len(vector) == 1 and vector != (1,) and column == (*vector, 1)


def _no_writing() -> TypeError:
    return TypeError("NumPy cannot write into this value; assign to it, as in M[i, j] = 1")


class _Call:
    """One call of a NumPy function, with our values among its arguments."""

    def __init__(self, arguments: Sequence[object], keywords: Mapping[str, object]) -> None:
        self.arguments, self.keywords = arguments, keywords
        leaves = list(_leaves([*arguments, *keywords.values()]))
        self.objects = {id(x): x._as_objects() for x in leaves if isinstance(x, Served)}
        self.others = [x for x in leaves if not isinstance(x, Served)]
        by_class: dict[type, object] = {}
        for array in (*self.objects.values(), *self.others):
            if isinstance(array, np.ndarray) and array.dtype == object:
                entries = array.ravel().tolist()
                by_class.update(zip(map(type, entries), entries, strict=True))
        self.classes = by_class.keys()
        # One scalar of each class, other than the rationals, tells the field.
        self.samples = [
            x for x in by_class.values() if isinstance(x, Served) and not isinstance(x, fmpq)
        ]

    @property
    def numbers(self) -> Numbers:
        domain = Domain()
        for sample in self.samples:
            domain |= sample._domain
        if domain.finite is not None:
            is_prime = all(isinstance(sample, nmod | fmpz_mod) for sample in self.samples)
            return Numbers.RESIDUES if is_prime else Numbers.GALOIS
        if domain.parameters:
            return Numbers.FORMULAS
        return Numbers.COMPLEX if self.samples else Numbers.RATIONAL

    @property
    def has_only_integers(self) -> bool:
        """Tell whether every number that is not one of our residues is a plain integer."""
        kinds = {np.asarray(x).dtype.kind for x in self.others if not isinstance(x, str | None)}
        is_plain = all(type(x).__module__ in ("builtins", "numpy") for x in self.others)
        return is_plain and kinds <= set("biu") and len(self.classes - {int}) == 1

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
        elif kind is not Argument.EXACT:
            array = representatives(array)
            if kind is Argument.REPRESENTATIVES and array.max(initial=0) < 2**31:
                array = array.astype(np.int64)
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

    def in_the_field(self, result: object, is_an_element: bool) -> object:
        """Bring the integers in a result back into the finite field.

        An array of objects holds elements. Other integers may be counts, unless `is_an_element`.
        """
        element = cache((cast(int, self.samples[0]) * 0).__add__)
        if is_an_element and isinstance(result, int | np.integer):
            return element(int(result))
        if not isinstance(result, np.ndarray) or not (is_an_element or result.dtype == object):
            return result
        entries = result.ravel().tolist()
        if all(isinstance(x, Served) for x in entries):
            return result  # it may be a view, which must stay one
        elements = (x if isinstance(x, Served) else element(x) for x in entries)
        return np.fromiter(elements, object).reshape(result.shape)


def served(
    function: Callable[..., object],
    name: str,
    arguments: Sequence[object],
    keywords: Mapping[str, object],
) -> object:
    """Call one of NumPy's functions, or refuse it."""
    if (out := keywords.get("out")) is not None:
        return _served_into(out, function, name, arguments, keywords)
    if name == "multi_dot" and len(factors := cast("Sequence[Objects]", arguments[0])) > 1:
        return reduce(np.dot, factors)  # which multiplies our matrices as `@` does, and far sooner
    call = _Call(arguments, keywords)
    field = call.numbers
    if field in (Numbers.RESIDUES, Numbers.GALOIS) and name in ("allclose", "isclose"):
        # In a finite field only equal elements are close: -2 is 5 modulo 7, and p - 2 is not p - 1.
        pair = [*arguments[:2], *(keywords[key] for key in "ab" if key in keywords)]
        truths = served(np.equal.__call__, "equal", pair, {})
        return truths if name == "isclose" else bool(np.all(cast(bool, truths)))
    if (kind := argument_of(name, field)) is None:
        raise TypeError(
            f"NumPy's {name} is not known to be right over {field.value}; {WAYS_OUT[field]}"
        )
    if any(map(_has_labels, call.others)):
        warn_of_reading(
            f"NumPy's {name} goes by position, and drops the labels; to match them use @ or "
            "solve(), or to settle it, pass .to_numpy()"
        )
    if _is_entrywise(function, name):
        warn_of_a_column_beside_a_vector(f"NumPy's {name}", arguments[:2])
    if field in (Numbers.RATIONAL, Numbers.COMPLEX):
        return _over_the_complex_numbers(call, function, name, kind)
    if field is Numbers.RESIDUES and name in OF_SETS:  # modulo 7, -2 must be found to be 5
        zero = cast(int, call.samples[0]) * 0
        sets = [x if isinstance(x, Served) else zero + np.array(x, object) for x in arguments[:2]]
        call = _Call([*sets, *arguments[2:]], keywords)
    if field is Numbers.RESIDUES and name in OF_RINGS and call.has_only_integers:
        kind = Argument.INTEGERS
    result = call.run(function, kind)
    if field is not Numbers.FORMULAS and name in WRITING and isinstance(arguments[0], ExactArray):
        target = arguments[0]._as_objects()
        target[...] = call.in_the_field(target, is_an_element=True)
    if field is not Numbers.FORMULAS and (
        kind is not Argument.REPRESENTATIVES or name in SELECTING
    ):
        result = call.in_the_field(result, is_an_element=kind is not Argument.EXACT)
    return exact_result(result)


def _over_the_complex_numbers(
    call: _Call, function: Callable[..., object], name: str, kind: Argument
) -> object:
    """Stay exact if the table allows it and no argument is a float, and otherwise round."""
    if name == "power" and _Call(call.arguments[1:2], {}).samples:
        kind = Argument.ROUNDED  # an irrational exponent gives no algebraic number
    if kind is Argument.EXACT and (name in WRITING or not any(map(_is_inexact, call.others))):
        if name in DIVIDING:
            call.objects = {key: _as_fractions(array) for key, array in call.objects.items()}
        try:
            return exact_result(call.run(function, kind))
        except (TypeError, AttributeError):  # NumPy has no loop for these objects
            if name in WRITING and name != "copyto":  # only that one writes into another array
                raise
    return call.run(function, Argument.ROUNDED)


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
