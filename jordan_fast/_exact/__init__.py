"""Exact fields, with their numbers, polynomials and matrices. Built on python-flint."""

from jordan_fast._exact import pickling

pickling.register()
