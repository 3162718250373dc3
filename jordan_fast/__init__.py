"""The exact, proved Jordan canonical form of large matrices.

>>> P, J = jordan_form([[5, 4], [-1, 1]])
>>> J
[3, 1]
[0, 3]
"""

from importlib import import_module as _import
from typing import TYPE_CHECKING as _TYPE_CHECKING

from jordan_fast._version import __version__ as __version__

if _TYPE_CHECKING:
    from jordan_fast import sympy_backend as sympy_backend
    from jordan_fast._public import *  # noqa: F403
else:
    # The rest loads on first use, so that a tool with this back end pays nothing until then.

    def __getattr__(name: str) -> object:
        if name == "sympy_backend":
            return _import("jordan_fast.sympy_backend")
        if name == "__all__" or not name.startswith("_"):
            public = _import("jordan_fast._public")
            globals().update({key: getattr(public, key) for key in ["__all__", *public.__all__]})
        if name not in globals():
            raise AttributeError(f"module 'jordan_fast' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return [*_import("jordan_fast._public").__all__, "sympy_backend"]
