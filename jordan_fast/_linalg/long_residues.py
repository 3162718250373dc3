"""Integers become a matrix of residues modulo more than a word, in steps that can be stopped.

python-flint's own conversion is one call, which takes over a second for 1,000 rows, and makes an
object for every entry at once. Entry by entry is quicker too.
"""

from flint import fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat

from jordan_fast._runtime.time_limits import stoppable


def long_residues(integers: fmpz_mat, context: fmpz_mod_ctx) -> fmpz_mod_mat:
    """Return a matrix modulo the context's number."""
    matrix, columns = fmpz_mod_mat(integers.nrows(), integers.ncols(), context), integers.ncols()
    for i in stoppable(range(integers.nrows())):
        for j in range(columns):
            if entry := integers[i, j]:
                matrix[i, j] = entry
    return matrix
