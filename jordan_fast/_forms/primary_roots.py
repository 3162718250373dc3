"""Whether a matrix has a root of some order depends only on its Jordan blocks at 0.

A *primary* root is a polynomial in A, and is what f(A) means. It exists exactly if those blocks all
have the size 1. Another root may exist even so. The m-th power of a nilpotent block falls into m
blocks whose sizes differ by at most one, where some may be 0. So A has an m-th root exactly if its
sizes, from the largest, fall into such groups.

The sizes [2, 1] have a square root, of size 3. The size [2] alone has none: it is the group [2, 0].
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast import InputError
from jordan_fast._linalg.chains import Chain
from jordan_fast._proof.roots import fall_into_groups

_LISTED_SIZES = 20

# What a refusal of a fractional power or of a logarithm ends with.
OTHER_ROOTS = "matrix_roots(A, k) gives the X with X^k = A, or proves that there is none"
REAL_LOGARITHMS = "real_logarithm(A) gives a real logarithm, or proves that there is none"


def no_primary_root(chains: Sequence[Chain], order: int) -> InputError | None:
    """Return the error that says why there is no primary root of this order; None if there is."""
    sizes = [chain.size for chain in chains if chain.factor.degree() == 1 and chain.factor[0] == 0]
    if not sizes or sizes[0] == 1:
        return None
    root = "square root" if order == 2 else f"root of order {order}"
    blocks = f"f is singular at the eigenvalue 0, whose blocks are {sizes[:_LISTED_SIZES]}"
    if fall_into_groups(sizes, order):
        return InputError(
            f"A has a {root}, but no primary one, which is a polynomial in A and is what f(A) "
            f"means: {blocks}; matrix_roots(A, {order}) gives the others"
        )
    return InputError(
        f"A has no {root} at all: {blocks}, and they do not fall into "
        f"groups of {order} that differ by at most one, so matrix_roots(A, {order}) is empty"
    )
