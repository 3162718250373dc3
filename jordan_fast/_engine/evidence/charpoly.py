"""Block sizes from the exact characteristic polynomial."""

from jordan_fast._proof.charpoly import ByCharpoly, factors_by_blocks, suits_flint

__all__ = ["ByCharpoly", "factors_by_blocks", "suits_flint"]
