from libc.stdint cimport int64_t

from .runtime cimport index, word

# Below 2^62 in size it is the integer itself. Otherwise FLINT's functions know what it points to.
ctypedef int64_t slot

ctypedef struct matrix_struct:
    slot* entries  # numerator and denominator in turn for an fmpq_mat; words for an nmod_mat
    index rows, columns, stride

ctypedef struct long_integer:  # GMP's mpz_t
    int allocated
    int signed_count  # of the words in use, and negative for a negative number
    word* words

ctypedef struct flint_functions:
    void (*copy)(slot* to, const slot* source) noexcept nogil
    word (*bits)(const slot* value) noexcept nogil
    void (*get_words)(word* words, index count, const slot* value) noexcept nogil
    void (*set_words)(slot* to, const word* words, index count) noexcept nogil
    void (*gcd)(slot* to, const slot* a, const slot* b) noexcept nogil
    void (*release_cache)() noexcept nogil
    void (*lcm)(slot* to, const slot* a, const slot* b) noexcept nogil
    int (*is_multiple)(const slot* multiple, const slot* divisor) noexcept nogil
    void (*set_magnitude)(slot* to, const word* words, index count) noexcept nogil

cdef flint_functions flint

cdef matrix_struct* struct_of(matrix) noexcept


cdef inline bint is_small(int64_t value) noexcept nogil:
    return -(1LL << 62) < value < (1LL << 62)


cdef inline long_integer* pointed_to(slot value) noexcept nogil:
    """A slot that is not small holds a quarter of the address of its integer."""
    return <long_integer*>(<word>value << 2)


cdef extern from *:
    void __builtin_prefetch(const void* address) nogil
    int leading_zeros "__builtin_clzll"(word x) nogil


cdef inline index long_bits(slot value) noexcept nogil:
    """Return the bits in the absolute value of an integer that is not small."""
    cdef long_integer* number = pointed_to(value)
    cdef index count = max(number.signed_count, -number.signed_count)
    return 64 * count - leading_zeros(number.words[count - 1])


cdef enum:
    FETCHED_AHEAD = 8  # entries


cdef inline void fetch_digits(slot* soon, slot* later) noexcept nogil:
    """Start to load what two long integers point to, since it lies scattered over the heap.

    `later` gets its mpz_t, and `soon`, which has that already, its digits.
    """
    if not is_small(later[0]):
        __builtin_prefetch(pointed_to(later[0]))
    if not is_small(soon[0]):
        __builtin_prefetch(pointed_to(soon[0]).words)
