"""This package holds what every field shares: the interfaces, and the polynomials, matrices and
chains built on them.

Nothing here knows any particular field.
"""
