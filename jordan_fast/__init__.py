"""jordan_fast finds the exact Jordan canonical form of large matrices, and proves it.

>>> P, J = jordan_form([[5, 4], [-1, 1]])
>>> J
[3, 1]
[0, 3]
"""

import _thread
import importlib as _importlib
import os as _os
import time as _time
import types as _types
import typing as _typing

from jordan_fast._version import __version__ as __version__

# The errors are defined here, so that a traceback shows the names that a program catches.


class JordanError(Exception):
    """Every error that jordan_fast raises is a JordanError."""


class InputError(JordanError, ValueError):
    """The input has a fault that the caller can mend. The message says what, where and how."""

    _reason: object = None  # for the few that the package itself must tell apart

    def at(self, place: str) -> "InputError":
        """Return the same error with its place in front."""
        return type(self)(f"{place}: {self}")._because(self._reason)

    def _because(self, reason: object) -> "InputError":
        self._reason = reason
        return self


class LimitError(InputError):
    """The input is past one of the documented limits."""


class ProofError(JordanError):
    """No answer could be proved, so none is returned. This points to a fault, not to the input."""

    @classmethod
    def of_a_fault(cls, symptom: str) -> "ProofError":
        """Return the error for this symptom, with advice on what to try."""
        return cls(
            f"no answer could be proved: {symptom}. This is a fault in jordan_fast or the "
            "hardware; try JORDAN_FAST_SIMD=portable and JORDAN_FAST_BORDER=public, and report "
            "the matrix"
        )


class WorkerError(JordanError):
    """A worker of `executor=` failed or returned wrong residues."""


class TimeLimitError(JordanError, TimeoutError):
    """A call ran past its `timeout=`. The message names the stage that was running."""


class MissingExtraError(JordanError, ImportError):
    """An optional package is needed. The message says how to install it."""


class ReadWarning(UserWarning):
    """The input was read, but may have meant something else. The message says how to settle it."""


# Imports are guarded here, since a second module would double the time that this one takes to load.
_SECONDS_A_FORK_WAITS = 10
_BYTES_FOR_A_PACKAGE = 64 << 20
_importing_threads: list[int] = []


def _import_whole(name: str) -> _types.ModuleType:
    """Import a module without interruption. If another thread is importing it, wait for that."""
    thread = _thread.get_ident()
    try:
        _importing_threads.append(thread)
        from jordan_fast._runtime.interrupts import uninterrupted

        return uninterrupted(lambda: _importlib.import_module(name))
    except ImportError as error:  # which a compiled module raises if it cannot be mapped
        if not isinstance(error, ModuleNotFoundError):
            try:
                bytes(_BYTES_FOR_A_PACKAGE)
            except MemoryError:
                raise MemoryError(f"there is no room to load {name}") from error
        raise
    finally:
        _importing_threads.remove(thread)


def _await_imports() -> None:
    """Let other threads' imports end before a fork, whose child would wait for them for ever.

    The wait is bounded, since such an import may itself be waiting for the thread that forks.
    """
    end = _time.monotonic() + _SECONDS_A_FORK_WAITS
    while set(_importing_threads) - {_thread.get_ident()} and _time.monotonic() < end:
        _time.sleep(0.005)


if hasattr(_os, "register_at_fork"):  # Windows has no fork
    _os.register_at_fork(before=_await_imports)

if _typing.TYPE_CHECKING:
    from jordan_fast import numeric as numeric
    from jordan_fast import sympy_backend as sympy_backend
    from jordan_fast._api.public import *  # noqa: F403
else:
    # The rest loads on first use, so that a tool with this back end pays nothing until then.
    _SUBMODULES = ("numeric", "sympy_backend")

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _import_whole(f"jordan_fast.{name}")
        if name == "__all__" or not name.startswith("_"):
            # A program that asks only for forms is spared the readers and the lessons.
            forms = _import_whole("jordan_fast._api.forms")
            if name in forms.__all__:
                return globals().setdefault(name, getattr(forms, name))
            public = _import_whole("jordan_fast._api.public")
            globals().update({key: getattr(public, key) for key in ["__all__", *public.__all__]})
        if name not in globals():
            raise AttributeError(f"module 'jordan_fast' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return [*_import_whole("jordan_fast._api.public").__all__, *_SUBMODULES]
