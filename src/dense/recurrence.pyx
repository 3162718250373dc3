"""Several short sequences give their common recurrence, by Schmidt and Sidorenko's algorithm."""

from .floats cimport SET, SUBTRACT
from .ring cimport Ring
from .rows cimport Indices, Rows
from .runtime cimport index, word


def common_recurrence(Ring ring not None, Rows terms not None):
    """Return the monic polynomial of least degree that annihilates each column of `terms`.

    This is Berlekamp and Massey's algorithm, with one earlier recurrence for each sequence. For a
    degree of n, it takes about n + n / m terms of m sequences, where one sequence takes 2 n.
    """
    cdef index top = terms.count, m = terms.length, degree = 0, new_degree, n, i
    # Each polynomial has its leading 1 at `top`. Row m is the one at work, and the last is spare.
    # Row i is what it was before sequence i last made its degree grow. `errors` has their misses.
    cdef Rows polynomials = ring.rows(m + 2, top + 1), errors = ring.rows(m + 2, m)
    cdef Rows inverses = ring.rows(m, 1), ratio = ring.rows(1, 1)
    cdef Indices degrees = Indices(m), since = Indices(m)  # one more than the term that each missed
    cdef word* current = polynomials.row(m)
    with nogil:
        ring.set_integer(polynomials.at(m, top), 1)
        for n in range(top):
            ring.product(1, m, degree + 1, polynomials.at(m, top - degree), 0,
                         terms.row(n - degree), terms.stride, errors.row(m), m, SET)
            for i in range(m):
                if degree > n or not ring.trimmed(errors.at(m, i), 1):
                    continue
                new_degree = n + 1 - since.at[i] + degrees.at[i]
                if new_degree > degree:
                    polynomials.take(m + 1, polynomials, m, 1)
                    errors.take(m + 1, errors, m, 1)
                ring.add_multiple(ratio.data, inverses.row(i), errors.at(m, i), 1, SET)
                ring.add_multiple(current + (top - new_degree) * ring.width, ratio.data,
                                  polynomials.at(i, top - degrees.at[i]), degrees.at[i] + 1,
                                  SUBTRACT)
                ring.add_multiple(errors.row(m), ratio.data, errors.row(i), m, SUBTRACT)
                if new_degree > degree:
                    polynomials.take(i, polynomials, m + 1, 1)
                    errors.take(i, errors, m + 1, 1)
                    ring.invert(inverses.row(i), errors.at(i, i))
                    degrees.at[i], since.at[i], degree = degree, n + 1, new_degree
    cdef Rows result = ring.rows(1, degree + 1)
    ring.copy(result.data, polynomials.at(m, top - degree), degree + 1)
    return result
