"""All that we assume about the inside of python-flint's matrices, and the guards on it.

python-flint promises none of it. So it is used only where the objects have the known sizes, FLINT's
major version fixes the form of its integers, and a self-test against the public interface passes.
Otherwise `struct_of` gives NULL, and callers go through that interface. JORDAN_FAST_BORDER=public
forces this.
"""

from cpython.pythread cimport (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
    PyThread_type_lock,
)
from cpython.ref cimport PyObject

import ctypes
import os
import sys
import warnings

import flint as python_flint
from flint import fmpq, fmpq_mat, fmpz_mat, nmod_mat

from jordan_fast._runtime.system import library_behind


cdef extern from "Python.h":
    long PyThread_start_new_thread(void (*work)(void*) noexcept nogil, void* argument)


KNOWN_FLINT = "3"

cdef index STRUCT_OFFSET = 24
cdef dict OBJECT_SIZES = {fmpz_mat: 56, fmpq_mat: 56, nmod_mat: 80}
cdef tuple KINDS = tuple(OBJECT_SIZES)
cdef bint direct = False, owes_a_warning = False
cdef str reason = ""


cdef matrix_struct* struct_of(matrix) noexcept:
    """Return FLINT's struct inside a matrix, or NULL if the public interface must be used."""
    return inside(matrix) if direct and isinstance(matrix, KINDS) else NULL


cdef matrix_struct* inside(matrix) noexcept:
    return <matrix_struct*>(<char*><PyObject*>matrix + STRUCT_OFFSET)


def is_direct():
    return direct


def use_direct(wanted):
    """Turn the direct route off, or on if its guards hold. No job may be under way."""
    global direct, owes_a_warning, reason
    version = str(getattr(python_flint, "__FLINT_VERSION__", "of no known version"))
    if not wanted:
        reason = "JORDAN_FAST_BORDER is public"
    elif version.partition(".")[0] != KNOWN_FLINT:
        reason = f"it has FLINT {version}"
    elif any([kind.__basicsize__ != size for kind, size in OBJECT_SIZES.items()]):
        reason = "its objects have another layout"
    else:
        reason = "" if find_functions() and passes_self_test() else "the self-test fails"
    direct, owes_a_warning = not reason, wanted and bool(reason)


def why_not_direct():
    return reason


def warn_once_if_slow():
    """Say that matrices cross slowly, unless the user has asked for that or has been told."""
    global owes_a_warning
    if owes_a_warning:
        owes_a_warning = False
        warnings.warn(
            f"jordan_fast cannot read the matrices of python-flint {python_flint.__version__} "
            f"directly, since {reason}, and is 3 to 4 times slower. Install python-flint 0.9.0, or "
            "set JORDAN_FAST_BORDER=public to accept it", RuntimeWarning)


def release_thread_cache():
    """Release the spare integers that FLINT keeps for this thread, and would lose when it ends."""
    if direct:
        flint.release_cache()


cdef void* address_of(function) except? NULL:
    return <void*><size_t>ctypes.cast(function, ctypes.c_void_p).value


cdef bint find_functions():
    """Find the functions in the FLINT that python-flint has loaded, and so use its allocator."""
    cdef void** functions = <void**>&flint
    names = ("fmpz_set", "fmpz_bits", "fmpz_get_signed_ui_array", "fmpz_set_signed_ui_array",
             "fmpz_gcd", "_fmpz_cleanup", "fmpz_lcm", "fmpz_divisible", "fmpz_set_ui_array")
    try:
        library = library_behind(sys.modules[fmpz_mat.__module__].__file__, "flint")
        for i, name in enumerate(names):
            functions[<index>i] = address_of(library[name])
    except (OSError, AttributeError, ValueError):
        return False
    return has_cache_for_each_thread()


ctypedef struct Probe:
    slot place  # where another thread's new integer lay
    PyThread_type_lock done  # locked until that is known


cdef bint has_cache_for_each_thread() noexcept:
    """Tell whether FLINT has a cache for each thread. If not, making integers needs the GIL.

    A shared cache would give another thread the integer that this one has just freed. We hold the
    GIL throughout, so no other comes between.
    """
    cdef Probe other = Probe(place_of_a_new_integer(), PyThread_allocate_lock())
    cdef slot own_place = other.place
    if other.done == NULL:
        return False
    PyThread_acquire_lock(other.done, WAIT_LOCK)
    if PyThread_start_new_thread(probe_the_cache, &other) != -1:
        PyThread_acquire_lock(other.done, WAIT_LOCK)
    PyThread_free_lock(other.done)
    return other.place != own_place


cdef void probe_the_cache(void* probe) noexcept nogil:
    (<Probe*>probe).place = place_of_a_new_integer()
    flint.release_cache()
    PyThread_release_lock((<Probe*>probe).done)


cdef slot place_of_a_new_integer() noexcept nogil:
    """Make an integer that does not fit its slot, free it, and return what the slot held."""
    cdef word words[2]
    cdef slot integer = 0, zero = 0
    words[0] = words[1] = 1
    flint.set_words(&integer, words, 2)
    cdef slot place = integer
    flint.copy(&integer, &zero)
    return place


cdef bint passes_self_test():
    values = [0, -7, 2**62 - 1, -(2**62), 3**100, -(5**70)]
    whole, fractions = fmpz_mat(2, 3, values), fmpq_mat(2, 3, [fmpq(1, 11) * x for x in values])
    residues, written = nmod_mat(whole, 2**64 - 59), fmpz_mat(2, 3)
    cdef matrix_struct* layout
    cdef word words[3]
    cdef index k
    for matrix in (whole, fractions, residues, written):  # before any pointer is followed
        layout = inside(matrix)
        if (layout.rows, layout.columns, layout.stride) != (2, 3, 3) or layout.entries == NULL:
            return False
    for k, value in enumerate(values):
        fraction = fractions[k // 3, k % 3]
        if not (holds(inside(whole).entries + k, value)
                and holds(inside(fractions).entries + 2 * k, int(fraction.p))
                and holds(inside(fractions).entries + 2 * k + 1, int(fraction.q))
                and <word>inside(residues).entries[k] == value % (2**64 - 59)):
            return False
        flint.get_words(words, 3, inside(whole).entries + k)
        flint.set_words(inside(written).entries + k, words, 3)
        flint.copy(inside(fractions).entries + 2 * k, inside(written).entries + k)
        inside(fractions).entries[2 * k + 1] = 1
    if written != whole or fractions != fmpq_mat(whole):
        return False
    flint.gcd(inside(written).entries, inside(whole).entries + 4, inside(whole).entries)
    return written[0, 0] == values[4]


cdef bint holds(const slot* position, value):
    cdef word words[3]
    if is_small(position[0]) or abs(value) < 2**62:
        return position[0] == value
    cdef long_integer* number = pointed_to(position[0])
    count = (value.bit_length() + 63) // 64
    if number.signed_count != (count if value > 0 else -count):  # before its pointer is followed
        return False
    if number.words[0] != abs(value) % 2**64:
        return False
    flint.get_words(words, 3, position)
    return (flint.bits(position) == long_bits(position[0]) == value.bit_length()
            and int.from_bytes((<char*>words)[:24], "little", signed=True) == value)


use_direct(os.environ.get("JORDAN_FAST_BORDER") != "public")
