import numpy as np
from numpy.typing import NDArray

class Rows:
    count: int
    length: int
    def __init__(self, count: int, length: int, width: int = 1) -> None: ...
    def words(self) -> NDArray[np.uint64]: ...
