"""NumPy's functions get exact arrays where they can use them, and rounded ones elsewhere."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import NDArray

from jordan_fast._linalg.types import Foreign

# On an array of objects these would not fail, but would take every entry for a real number.
_BLIND = {"real", "imag", "angle", "iscomplex", "isreal", "iscomplexobj", "isrealobj"}
_BLIND |= {"real_if_close", "vdot"}
_INEXACT = {"norm", "allclose", "isclose", "savetxt", "std", "var"}


def rounded(exact: NDArray[np.generic]) -> NDArray[np.inexact]:
    """Round an array to doubles, which are real if they can be."""
    found = np.array([complex(x) for x in exact.ravel().tolist()], complex).reshape(exact.shape)
    return found if found.imag.any() else found.real.copy()


def called(
    function: Callable[..., object],
    ours: type,
    arguments: Sequence[object],
    keywords: Mapping[str, object],
) -> object:
    """Call one of NumPy's functions, with arrays for the matrices of the class `ours`."""
    name, seen = function.__name__, list[Foreign]()

    def converted(is_exact: bool, value: Foreign) -> object:
        if type(value) in (list, tuple):
            return type(value)(converted(is_exact, item) for item in value)
        if isinstance(value, ours):
            seen.append(value)
            array = np.asarray(value)
            is_blind = name in _BLIND and not {int, Fraction}.issuperset(map(type, array.flat))
            return rounded(array) if not is_exact or is_blind else array
        is_object = isinstance(value, np.ndarray) and value.dtype == object
        return rounded(value) if is_object and not is_exact else value

    def attempt(is_exact: bool) -> object:
        own = partial(converted, is_exact)
        return function(*map(own, arguments), **{key: own(x) for key, x in keywords.items()})

    if name not in _INEXACT:
        try:
            return attempt(True)
        except (TypeError, AttributeError):
            if any(each._characteristic for each in seen):  # it has no loop for objects
                message = f"NumPy's {name} does not work over a finite field; use its methods"
                raise TypeError(message) from None
    return attempt(False)
