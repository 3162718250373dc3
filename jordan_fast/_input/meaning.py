"""A container may say more than its numbers: a field, a unit or labels. None of it is dropped."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeGuard

import numpy as np
from flint import fmpq_mat, fmpz_mat
from numpy.typing import NDArray

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.wrappers import unwrapped
from jordan_fast._operators.operator import Labels
from jordan_fast._runtime.deferred import defer

if TYPE_CHECKING:
    from jordan_fast._input import finite, frames
    from jordan_fast._input.foreign import Domain
    from jordan_fast._input.frames import Frame, Series
else:
    defer(globals(), "jordan_fast._input", "finite", "frames")

_PLAIN_ARRAYS = (np.ndarray, np.matrix, np.memmap)


def plain_container(source: object, reader: EntryReader) -> tuple[object, Labels]:
    """Return the numbers alone, with the columns in the order of the rows.

    `reader` learns the field.
    """
    if _may_hold_series(source):
        return frames.aligned_series(source), None
    source = unwrapped(source)
    if type(source) in (list, np.ndarray) or isinstance(source, fmpq_mat | fmpz_mat):
        return source, None
    if isinstance(source, finite.Numbered):
        reader.bring_field(source.field)
        return finite.numbered_matrix(*source), None
    if hasattr(source, "to_pandas") and hasattr(source, "dims"):  # xarray
        source = source.to_pandas() if len(source.dims) == 2 else np.asarray(source)
    if is_a_frame(source):
        return frames.aligned_frame(source, reader)
    if hasattr(source, "iter_rows") and hasattr(
        source, "columns"
    ):  # Polars would iterate by columns
        return list(source.iter_rows()), tuple(source.columns)
    if hasattr(source, "column_names") and hasattr(source, "columns"):  # and so would Arrow
        columns = (column.to_pylist() for column in source.columns)
        return list(zip(*columns, strict=True)), tuple(source.column_names)
    if getattr(source, "unit", None) is not None or hasattr(source, "magnitude"):
        raise InputError("its entries have a unit; convert it, and pass the bare numbers")
    if isinstance(source, np.ndarray) and type(source) not in _PLAIN_ARRAYS:
        return _special_array(source, reader), None
    if isinstance(own := getattr(source, "_finite_field", None), int):  # our matrix, in SymPy
        reader.bring_modulus(own)
    elif own is not None:
        reader.bring_field(own)
    domain = getattr(source, "domain", None) or getattr(
        getattr(source, "_rep", None), "domain", None
    )
    if _is_a_domain(domain):
        return _over_a_domain(source, domain, reader), None
    return source, None


def is_a_frame(source: object) -> TypeGuard[Frame]:
    return hasattr(source, "itertuples")


def _is_a_domain(domain: object) -> TypeGuard[Domain]:
    return hasattr(domain, "is_FiniteField")


def _may_hold_series(source: object) -> TypeGuard[Sequence[object] | Series]:
    if isinstance(source, list | tuple):
        return bool(source) and hasattr(source[0], "to_frame")
    return hasattr(source, "to_frame") and hasattr(source, "iloc")


def _special_array(array: NDArray[np.integer], reader: EntryReader) -> object:
    if (field := finite.field_of_galois_class(type(array))) is not None:
        reader.bring_field(field)
        numbers = array.view(np.ndarray)
        if array.ndim != 2:
            return numbers
        return finite.numbered_matrix(numbers, field)
    if not isinstance(array, np.ma.MaskedArray):
        reader.doubt(
            "array",
            f"this {type(array).__name__} is read as its bare numbers; "
            "to settle it, pass numpy.asarray(A)",
        )
    return array


def _over_a_domain(source: object, domain: Domain, reader: EntryReader) -> object:
    """Read any of SymPy's matrices with its domain."""
    if domain.is_FiniteField:
        reader.bring_modulus(int(domain.characteristic()))
    elif hasattr(domain, "domain") and domain.domain.is_FiniteField:
        raise InputError(f"matrices over {domain} are not read; only those over GF(p) are")
    if hasattr(source, "to_Matrix"):
        return source.to_Matrix()
    if hasattr(source, "to_list"):
        return [[domain.to_sympy(x) for x in row] for row in source.to_list()]
    return source
