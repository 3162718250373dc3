"""Block sizes from a polynomial that annihilates a few vectors."""

from jordan_fast._proof.annihilator import Annihilator, Blocks, is_generic

__all__ = ["Annihilator", "Blocks", "is_generic"]
