"""Every limit on input, and the gate for size and memory. docs/limits.md gives the reasons.

GMP and FLINT end the process when an allocation fails, and in a container the system does. So we
must raise MemoryError before that, without a test beside each of python-flint's many allocations:

- `check_weight` is the gate. Every dense matrix passes it as it is read or as a field makes it. Its
  *weight* is the bytes of its entries and their digits, which `_kernels/weights` counts.
- From then on the job keeps *headroom*: room for a few more matrices of that size. That pays for
  the copies, sums and transposes that python-flint makes between two tests.
- Every checkpoint and every kernel's poll makes sure that the headroom and a margin are still free.
- A step that needs more than that says so first, with `check_memory`, or if it makes one long
  number or polynomial, with `check_digits`.
"""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from jordan_fast import LimitError
from jordan_fast._kernels.runtime import has_room, headroom, keep_free, run_job
from jordan_fast._runtime.machine import out_of_memory

Arguments = ParamSpec("Arguments")
T = TypeVar("T")

MAX_SIZE = 16_384
MAX_SPARSE_SIZE = 20_000_000
MAX_FILL = 30_000_000
MAX_SPARSE_RESIDUES = 750_000_000
MAX_SCALED_BYTES = 2**32
MAX_EXPONENT = 1_000_000
MAX_POWER_BITS = 4_000_000
MAX_RESULT_BITS = 2**34
MAX_EXPANDED_BITS = 2**27
MAX_ENTRY_CHARACTERS = 2_000_000
MAX_NESTING = 64
MAX_FIELD_DEGREE = 64
MAX_TOWER_DEGREE = 256
MAX_MODULUS_BITS = 8192
MAX_FILE_BYTES = 2**32
MAX_COMPRESSION_RATIO = 100
FREE_DECOMPRESSED_BYTES = 2**28
MAX_EXPLAINED_SIZE = 40
MAX_FULLY_EXPLAINED_SIZE = 12
MAX_TERMS = 100_000
MAX_TERM_PRODUCTS = 50_000_000
MAX_DEGREE = 10_000
MAX_BALL_BITS = 2**20
MAX_PROVED_PRIME_BITS = 4096
FACTORING_SECONDS = 60  # for one number, unless the caller has set a time limit

_FRACTION_BYTES = 16  # of an entry of an fmpq_mat, before any digits
_SPARE_MATRICES = 2  # in a job's headroom
_ROOM_FOR_A_PRODUCT = 12  # times its size: the transforms of GMP and FLINT take most of it
_NEGLIGIBLE_BYTES = 2**18  # the margin holds many allocations of this size


def check_matrix(rows: int, columns: int, entry_bytes: int = _FRACTION_BYTES) -> None:
    """Pass the gate with a matrix that is yet to be made."""
    check_weight(rows * columns * entry_bytes)


def check_weight(size: int) -> None:
    """Raise MemoryError unless a matrix of so many bytes fits, with headroom for the work on it."""
    if size >= _NEGLIGIBLE_BYTES:
        spare = _SPARE_MATRICES * size
        check_memory(size + max(0, spare - headroom()))
        keep_free(spare)


def keeping_headroom(function: Callable[Arguments, T]) -> Callable[Arguments, T]:
    """Make a method a job, which keeps its headroom until it returns, as a public function does."""

    @wraps(function)
    def job(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> T:
        return run_job(function, arguments, keywords)

    return job


def check_size(n: int) -> None:
    """Raise LimitError if a dense matrix may not have n rows or columns."""
    if n > MAX_SIZE:
        raise LimitError(
            f"the matrix has {_count(n)} rows or columns, and the limit is {MAX_SIZE:,}; "
            "check the stated size, or split the matrix into its diagonal blocks"
        )


def check_sparse_size(n: int) -> None:
    """Raise LimitError if a sparse matrix may not have n rows or columns."""
    if n > MAX_SPARSE_SIZE:
        raise LimitError(
            f"the matrix has {_count(n)} rows or columns, and the limit for a sparse one is "
            f"{MAX_SPARSE_SIZE:,}; check the stated size"
        )


def _count(n: int) -> str:
    return f"{n:,}" if n.bit_length() < 100 else "far too many"


def check_dense(n: int, degree: int = 1, entry_bytes: int = 24) -> None:
    """Raise LimitError or MemoryError if a sparse n x n matrix cannot be written out in full.

    Each entry has `degree` coordinates, which take `entry_bytes` each.
    """
    if n > MAX_SIZE:
        raise LimitError(
            f"this needs a dense matrix of {n:,} rows, which would take "
            f"{16 * n * n / 2**30:,.0f} GiB before any digits, and the limit is {MAX_SIZE:,} rows. "
            "Keep it sparse: jordan_chains(A), or --chains, gives the chains of the repeated "
            "eigenvalues, and read_matrix takes sparse=True"
        )
    check_memory(entry_bytes * n * n * degree)


def too_much_fill() -> LimitError:
    return LimitError(
        f"eliminating this sparse matrix fills in more than {MAX_FILL:,} entries, the limit; "
        "try its transpose, or a smaller part of the graph"
    )


def too_many_terms() -> LimitError:
    return LimitError(
        f"a formula grows past {MAX_TERMS:,} terms, the limit; give some parameters values, "
        "or name a sum that recurs as a parameter"
    )


def check_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise LimitError(
            f"a power of the parameters has a degree above {MAX_DEGREE:,}, the limit; "
            "name that power as a parameter"
        )


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise LimitError(
            f"brackets or powers are nested more than {MAX_NESTING} deep; simplify them"
        )


def check_denominator(bits: int, entries: int) -> None:
    """Raise LimitError if so many entries would not fit over a denominator of so many bits."""
    size = bits * entries // 8
    if size > MAX_SCALED_BYTES or not _has_room(3 * size):
        raise LimitError(
            f"the entries have a common denominator of {bits:,} bits, over which they would take "
            f"{size / 2**30:.1f} GiB before any work is done; round them to one number of "
            'decimals, or read floats with floats="binary"'
        )


def check_digits(bits: int) -> None:
    """Pass the gate with a number or a polynomial of so many bits, which is yet to be computed."""
    if bits > MAX_RESULT_BITS:
        raise LimitError(
            f"the result would take more than {MAX_RESULT_BITS >> 33} GiB, the limit; "
            "check the exponent, or the number of terms or digits"
        )
    if not _has_room(size := _ROOM_FOR_A_PRODUCT * bits // 8):
        raise out_of_memory(f"this needs about {max(1, size >> 20):,} MiB more for long numbers")


def keep_room_for_digits(bits: int) -> None:
    """Add to the job's headroom what one product of so many bits needs."""
    check_digits(bits)
    keep_free(_ROOM_FOR_A_PRODUCT * bits // 8)


def check_memory(size: int) -> None:
    """Raise MemoryError unless so many bytes are free, besides the margin and the headroom."""
    if not _has_room(size):
        raise out_of_memory(f"this needs about {max(1, size >> 20):,} MiB more for dense matrices")


def _has_room(size: int) -> bool:
    return size < _NEGLIGIBLE_BYTES or has_room(size)
