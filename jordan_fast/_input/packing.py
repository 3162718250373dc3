"""Arrays over a small finite field are packed as they are read, a band of rows at a time."""

from __future__ import annotations

import numpy as np

from jordan_fast._input.entries import EntryReader
from jordan_fast._input.finite import Numbered, field_of_galois_class
from jordan_fast._kernels.packed_conversion import from_numbers
from jordan_fast._kernels.packed_matrix import PackedMatrix
from jordan_fast._linalg.packed.conversion import BAND, is_packed, ring_of
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._runtime.limits import check_size


def packed_operator(source: object, reader: EntryReader) -> PackedOperator | None:
    """Return the operator of a square array that is to be packed, and None for anything else."""
    own = None  # the field whose elements are numbered; otherwise they are integers
    if isinstance(source, Numbered):
        source, own = source
    elif isinstance(source, np.ndarray) and type(source) is not np.ndarray:
        if (own := field_of_galois_class(type(source))) is None:
            return None
        source = source.view(np.ndarray)
    if not isinstance(source, np.ndarray) or source.dtype.kind not in "biu":
        return None
    if own is not None:
        reader.bring_field(own)
    field, n = reader.target, len(source) if source.ndim else 0
    if field is None or source.shape != (n, n) or not is_packed(field, n):
        return None
    if own is not None and own != field:
        return None
    check_size(n)
    rows = PackedMatrix(ring_of(field), n, n)
    for top in range(0, n, BAND):
        band = source[top : top + BAND]
        if own is None and band.dtype.kind != "b":
            band = band & 1 if field.characteristic == 2 else band % field.characteristic
        rows.place(top, 0, from_numbers(rows.ring, band))
    return PackedOperator(field, rows.transposed())
