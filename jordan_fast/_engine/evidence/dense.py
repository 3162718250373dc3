"""Dense generators, and the evidence that none is missing."""

from jordan_fast._proof.basis import DenseChains

__all__ = ["DenseChains"]
