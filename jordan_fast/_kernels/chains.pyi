from collections.abc import Sequence

from flint import fmpz_mat

from jordan_fast._kernels.products import Multiplier
from jordan_fast._kernels.ring import Ring
from jordan_fast._kernels.rows import Rows
from jordan_fast._kernels.waiting_rows import WaitingRows

class ChainEvaluator:
    active: int
    closed: bool
    def __init__(
        self,
        matrix: Multiplier,
        ring: Ring,
        generators: list[Rows],
        factors: list[Rows],
        positions: list[Sequence[int]],
        coefficients: list[fmpz_mat],
        waiting: list[WaitingRows] | None = None,
    ) -> None: ...
    def advance(self, work: float) -> int: ...
