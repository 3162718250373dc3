"""Every limit on input. docs/limits.md gives the reasons."""

from jordan_fast._errors import LimitError

MAX_SIZE = 16_384
MAX_EXPONENT = 1_000_000
MAX_POWER_BITS = 4_000_000
MAX_NESTING = 64
MAX_FIELD_DEGREE = 64
MAX_TOWER_DEGREE = 256
MAX_MODULUS_BITS = 8192
MAX_FILE_BYTES = 2**32
MAX_DECOMPRESSED_BYTES = 2**32
MAX_COMPRESSION_RATIO = 200
FREE_DECOMPRESSED_BYTES = 2**27
MAX_EXPLAINED_SIZE = 40


def check_size(n: int) -> None:
    if n > MAX_SIZE:
        shown = f"{n:,}" if n.bit_length() < 100 else "far too many"
        raise LimitError(
            f"the matrix has {shown} rows or columns, and the limit is {MAX_SIZE:,}; "
            "check the stated size, or split the matrix into its diagonal blocks"
        )
