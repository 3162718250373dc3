"""Linear algebra on planes of bits, over GF(3) and GF(2^k).

A `PackedMatrix` keeps bit j of every entry in plane j, so one machine word serves 64 entries. An
entry has no address there, and the kernels' steps, which are written against a `Ring`, cannot be
used. This package takes the same steps again, arranged so that nearly all the work is products.

Vectors are rows, and a polynomial is one row, with its constant term first. `matrix.rows(a, b)` is
a view that shares the matrix's memory; `columns` and `take` copy.
"""
