import numpy as np
from numpy.typing import NDArray

from jordan_fast._kernels.columns import Columns
from jordan_fast._kernels.sparse_lu import SparseLU

class Multiples:
    def __init__(self, s: Columns, r: int, t: Columns, d: int) -> None: ...
    def insert_all(self, lu: SparseLU, vectors: Columns, named: bool) -> None: ...

def eigenvectors(
    lu: SparseLU, shifted: Columns, degree: int, order: NDArray[np.integer]
) -> Columns: ...
def climb(
    lu: SparseLU,
    multiples: Multiples,
    level: Columns,
    generators: Columns,
    steps: NDArray[np.integer],
) -> list[int]: ...
def echelon_generators(
    lu: SparseLU,
    reached: SparseLU,
    chains: Columns,
    orbit: Multiples,
    levels: list[tuple[int, int]],
) -> Columns: ...
