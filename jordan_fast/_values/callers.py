"""Some libraries convert our values behind the user's back, and would misread them.

SciPy takes a polynomial's coefficients from the wrong end, and an array of exact complex numbers
for a real one. SymPy forgets a modulus. No protocol says who is asking, so we look at the stack.
"""

from __future__ import annotations

import sys
from types import FrameType

_GO_BETWEENS = ("jordan_fast.", "numpy.", "sympy.core.sympify")


def calling_package() -> str:
    """Return the name of the package whose code asks for a conversion: "scipy", say."""
    frame = sys._getframe(1)
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith(_GO_BETWEENS):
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


def is_for_a_product_in_pandas() -> bool:
    """Tell whether a conversion is for `table @ matrix`, which pandas never leaves to us."""
    return is_asked_by("pandas.core", "dot")
