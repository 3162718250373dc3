import numpy as np
from numpy.typing import NDArray

from jordan_fast._kernels.sparse_lu import SparseLU

BYTE_PRIMES_BELOW: int

def solve_in_bytes(lu: SparseLU, sides: NDArray[np.integer], width: int) -> NDArray[np.uint8]: ...
