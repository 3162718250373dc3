"""Some libraries convert our values behind the user's back, and would misread them.

SciPy takes a polynomial's coefficients from the wrong end, and an array of exact complex numbers
for a real one. SymPy forgets a modulus. No protocol says who is asking, so we look at the stack.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Container
from types import FrameType, MethodType
from typing import TypeVar, cast

_GO_BETWEENS = ("jordan_fast.", "numpy.", "sympy.core.sympify")
_LIBRARIES = ("jordan_fast.", "numpy.", "pandas.", "scipy.", "sympy.")
_TAKING_AS_REAL = ("angle", "correlate", "imag", "iscomplex", "iscomplexobj", "nanvar", "real")
_STATISTICS = ("histogram", "percentile", "quantile")

Method = TypeVar("Method", bound=Callable[..., object])


def warn(message: str) -> None:
    """Warn, at the user's line, that it may not do what was meant."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith(_LIBRARIES):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, level)


def warn_of_a_lost_field(field: object) -> None:
    warn(
        f"SymPy gets plain numbers here, and will not compute in {field}; sympy.sympify(M) gives a "
        "matrix that stays in the field, and to_sympy() gives the plain numbers"
    )


def calling_package(skipped: Container[str] = ()) -> str:
    """Return the name of the package whose code asks for a conversion: "scipy", say.

    Functions with the `skipped` names only pass the request on.
    """
    frame = sys._getframe(1)
    while frame.f_back is not None and (
        frame.f_globals.get("__name__", "").startswith(_GO_BETWEENS)
        or frame.f_code.co_name in skipped
    ):
        frame = frame.f_back
    return str(frame.f_globals.get("__name__", "")).partition(".")[0]


def is_asked_by(module: str, function: str) -> bool:
    """Tell whether a conversion is asked for within this function of another package."""
    within = (*_GO_BETWEENS, module.partition(".")[0] + ".")
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and (name := frame.f_globals.get("__name__", "")).startswith(within):
        if name.startswith(module) and frame.f_code.co_name == function:
            return True
        frame = frame.f_back
    return False


def check_taken_as_real(is_real: Callable[[], bool]) -> None:
    """Refuse a complex value in a list, if NumPy converts it only to take every object as real."""
    frame: FrameType | None = sys._getframe(2)
    while frame is not None and frame.f_globals.get("__name__", "").startswith("numpy."):
        if frame.f_code.co_name in _TAKING_AS_REAL and not is_real():
            raise TypeError(
                "NumPy would take the exact numbers in a list for real ones; convert it with "
                "numpy.array(x, complex), or use each one's real, imag and conjugate()"
            )
        frame = frame.f_back


def needs_floats() -> bool:
    """Tell whether NumPy converts a value for SciPy, or for its own quantiles or histograms.

    A conversion by our own code on their behalf does not count.
    """
    frame: FrameType | None = sys._getframe(2)
    while frame is not None and frame.f_globals.get("__name__", "").startswith("numpy."):
        if frame.f_code.co_name.removeprefix("nan").startswith(_STATISTICS):
            return True
        frame = frame.f_back
    return frame is not None and frame.f_globals.get("__name__", "").startswith("scipy.")


def hidden_from_equality(conversion: Method) -> Method:
    """Hide `_sympy_` from SymPy's `==`, which goes by spelling. Ours then compares the values."""

    def bound(self: object) -> MethodType:
        if sys._getframe(1).f_code.co_name == "_do_eq_sympify":
            raise AttributeError("_sympy_")
        return MethodType(conversion, self)

    return cast(Method, property(bound))


def is_for_a_product_in_pandas() -> bool:
    """Tell whether a conversion is for `table @ matrix`, which pandas never leaves to us."""
    return is_asked_by("pandas.core", "dot")
