# To and from python-flint. Its matrices offer no buffer, so entries cross one by one, once a job.


def unpack_matrix(matrix):
    """Return (B, D) with matrix = B / D, for an fmpq_mat, fmpz_mat, nmod_mat or fmpz_mod_mat.

    B is an int64 array if every entry fits, and an array of Python integers otherwise.
    """
    cdef index n = matrix.nrows(), m = matrix.ncols(), i, j
    cdef int overflow
    denominator = 1
    if hasattr(matrix, "numer_denom"):
        matrix, denominator = matrix.numer_denom()
    small = np.empty((n, m), np.int64)
    cdef int64_t* entries = <int64_t*>floats_of(small) if n and m else NULL
    cdef list places = [], large = [], columns = list(range(m))
    for i in range(n):
        row = <object>i
        for j in range(m):
            value = int(matrix[row, columns[j]])
            entries[i * m + j] = PyLong_AsLongLongAndOverflow(value, &overflow)
            if overflow:
                places.append(i * m + j)
                large.append(value)
        spend(1000.0 * m)
    if not large:
        return small, int(denominator)
    result = small.astype(object)
    result.put(places, np.array(large, object))
    return result, int(denominator)


def store_column(matrix, column, list values):
    """Write integers into a column of a python-flint matrix that is still zero there."""
    cdef index i
    for i in range(len(values)):
        if values[i]:
            matrix[i, column] = values[i]
    poll()
