"""A request says what the engine is asked about a matrix: which factors, and what of each.

`jordan_form(A)` is `Request(Want.CHAINS)`, and `jordan_chains(A, 0)` is
`Request(Want.CHAINS, (x,))`.
"""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from jordan_fast._linalg.types import Poly


class Want(Enum):
    """What a request wants of each of its factors."""

    SIZES = "the block sizes"
    GENERATORS = "the generators"  # of the rational form, which the Frobenius form adds up
    CHAINS = "the chains"
    LEFT_CHAINS = "the left chains"


class Which(Enum):
    """The factors of a request that does not list them."""

    ALL = "every factor"
    REPEATED = "the repeated factors"


class Request(NamedTuple):
    """Some factors, and what is wanted of them. Listed factors are in block order."""

    want: Want
    factors: Which | tuple[Poly, ...] = Which.ALL
    certify: bool = True

    @property
    def given(self) -> tuple[Poly, ...] | None:
        """Return the factors if the request lists them, and otherwise None."""
        return None if isinstance(self.factors, Which) else self.factors

    @property
    def needs_columns(self) -> bool:
        """Tell whether the answer has a P and a J."""
        return self.want in (Want.CHAINS, Want.LEFT_CHAINS)

    def selects(self, factor: Poly, multiplicity: int) -> bool:
        """Tell whether the answer holds a factor that divides the polynomial so many times."""
        if isinstance(self.factors, Which):
            least = 2 if self.factors is Which.REPEATED else 1
            return multiplicity >= least
        return multiplicity > 0 and factor in self.factors

    def __str__(self) -> str:
        factors = self.factors.value if isinstance(self.factors, Which) else "the given factors"
        return f"{self.want.value} of {factors}{'' if self.certify else ', without proof'}"


WHOLE_FORM = Request(Want.CHAINS)
