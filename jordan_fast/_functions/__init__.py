"""This package holds functions of a matrix: as numbers, and as closed forms in SymPy."""
