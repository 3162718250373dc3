import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from jordan_fast._kernels.remainders import Garner

class ShortVectors:
    def __init__(self, garner: Garner, spare: int) -> None: ...
    def solve(
        self, residues: list[NDArray[np.int32]], rows: int, denominator: int
    ) -> tuple[int, fmpz_mat] | None: ...
