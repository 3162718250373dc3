"""With parameters, block sizes from the polynomials of the diagonal blocks."""

from jordan_fast._proof.parametric import ByDiagonalBlocks, exact_factors

__all__ = ["ByDiagonalBlocks", "exact_factors"]
