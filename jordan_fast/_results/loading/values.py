"""This module holds what the readers of every version share."""

from __future__ import annotations

from itertools import pairwise

from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._runtime.errors import Refuted


class Integer(str):
    """An Integer is the text of a JSON number that had no quotation marks."""


def check_order(field: Field, chains: list[Chain]) -> None:
    factors = [(factor, 1) for factor, _ in by_factor(chains)]
    if field.in_block_order(factors) != factors or any(
        a.factor == b.factor and a.size < b.size for a, b in pairwise(chains)
    ):
        raise Refuted("the blocks are out of order")
