"""A request says what the engine is asked about a matrix."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from jordan_fast._linalg.types import Poly


class Want(Enum):
    """A request wants this of each of its factors."""

    SIZES = "the block sizes"
    GENERATORS = "the generators"  # of the rational form, which the Frobenius form adds up
    CHAINS = "the chains"
    LEFT_CHAINS = "the left chains"


class Which(Enum):
    """A request that does not list its factors wants these."""

    ALL = "every factor"
    REPEATED = "the repeated factors"


class Request(NamedTuple):
    """A request names factors and what it wants of them. Given factors are in block order."""

    want: Want
    factors: Which | tuple[Poly, ...] = Which.ALL
    certify: bool = True

    @property
    def given(self) -> tuple[Poly, ...] | None:
        return None if isinstance(self.factors, Which) else self.factors

    @property
    def needs_columns(self) -> bool:
        return self.want in (Want.CHAINS, Want.LEFT_CHAINS)

    def selects(self, factor: Poly, multiplicity: int) -> bool:
        """Tell whether the answer holds a factor that divides the polynomial so many times."""
        if isinstance(self.factors, Which):
            return multiplicity > (self.factors is Which.REPEATED)
        return multiplicity > 0 and factor in self.factors

    def __str__(self) -> str:
        factors = self.factors.value if isinstance(self.factors, Which) else "the given factors"
        return f"{self.want.value} of {factors}{'' if self.certify else ', without proof'}"
