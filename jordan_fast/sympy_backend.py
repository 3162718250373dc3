"""This module runs SymPy's `Matrix.jordan_form`, and all that builds on it, on this engine."""

from jordan_fast._functions.symbolic.backend import enabled, jordan_form

__all__ = ["enabled", "jordan_form"]
