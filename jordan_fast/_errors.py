"""The exception tree."""

from __future__ import annotations

import importlib
from typing import Any


class JordanError(Exception):
    """The base of every error that jordan_fast raises."""

    __module__ = "jordan_fast"


class InputError(JordanError, ValueError):
    """Something that the caller can mend. The message says what, where and how."""

    __module__ = "jordan_fast"

    def at(self, place: str) -> InputError:
        """The same error, with its place in front."""
        return type(self)(f"{place}: {self}")


class LimitError(InputError):
    """The input is past one of the documented limits."""

    __module__ = "jordan_fast"


class ShapeError(InputError):
    """The matrix is not square."""


class ProofError(JordanError):
    """No answer could be proved, so none is returned. This points to a fault, not to the input."""

    __module__ = "jordan_fast"

    @classmethod
    def of_a_fault(cls, symptom: str) -> ProofError:
        return cls(
            f"no answer could be proved: {symptom}. This is a fault in jordan_fast, BLAS or the "
            "hardware; try JORDAN_FAST_SIMD=portable, and report the matrix"
        )


class WorkerError(JordanError):
    """A worker of `executor=` failed or returned wrong residues."""

    __module__ = "jordan_fast"


class MissingExtraError(JordanError, ImportError):
    """An optional package is needed. The message says how to install it."""

    __module__ = "jordan_fast"


def require(module: str, extra: str) -> Any:
    """Import an optional dependency."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = "dask[distributed]" if extra == "dask" else module.partition(".")[0]
        raise MissingExtraError(
            f'this needs {package}: run pip install "{package}", '
            f"or install jordan_fast with its [{extra}] extra"
        ) from error


def excerpt(text: str, width: int = 60) -> str:
    """A user's text as it is safe to quote in a message: short, and without control codes."""
    return repr(text if len(text) <= width else f"{text[: width - 16]}...{text[-12:]}")
