"""This module parses JSON and NumPy's .npy."""

from __future__ import annotations

import io
import json
import math
import tokenize
import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._runtime.limits import check_nesting, check_size

NPY_MARK = b"\x93NUMPY"


def parse_json(text: str, integer: Callable[[str], object] = str) -> object:
    """Parse JSON with its numbers as text, so that none passes through a float."""
    try:
        return json.loads(
            text, parse_int=integer, parse_float=str, parse_constant=str, object_pairs_hook=_object
        )
    except RecursionError:
        check_nesting(10**9)
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: this is not valid JSON ({error.msg}); it may be cut short"
        ) from None


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise InputError("a JSON object has the same key twice; keep one")
    return found


def parse_npy(data: bytes, any_length: bool = False) -> NDArray[np.generic]:
    """Parse a .npy file.

    The header is checked before anything is allocated, and no pickle is opened.
    """
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            version = np.lib.format.read_magic(stream)
            read_header = (
                np.lib.format.read_array_header_1_0
                if version == (1, 0)
                else np.lib.format.read_array_header_2_0
            )
            shape, is_fortran, dtype = read_header(stream)
    except (ValueError, SyntaxError, TypeError, OverflowError, RecursionError, tokenize.TokenError):
        raise InputError("the .npy header is damaged; save the array again") from None
    if not (any_length and len(shape) == 1):
        check_size(max(shape, default=0))
    if dtype.kind not in "biufcSU" or not dtype.itemsize:
        raise InputError(
            "the .npy file holds objects or records, which are not opened; "
            "save numbers, or strings with A.astype(str)"
        )
    if (
        min(shape, default=0) < 0
        or len(shape) > 3
        or len(data) - stream.tell() != math.prod(shape) * dtype.itemsize
    ):
        raise InputError(
            "the .npy file does not have the length that its header states; save the array again"
        )
    if (
        dtype.kind == "U"
        and np.frombuffer(data[stream.tell() :], f"{dtype.byteorder}u4").max(initial=0) > 0x10FFFF
    ):
        raise InputError("the .npy file holds invalid text; save the array again")
    return np.frombuffer(data[stream.tell() :], dtype).reshape(
        shape, order="F" if is_fortran else "C"
    )
