"""Our numbering of a polynomial's roots, and that of SymPy's `CRootOf`.

SymPy numbers real roots as we do, but complex ones by their rectangles. This module imports SymPy.
"""

from __future__ import annotations

from functools import lru_cache

import sympy
from flint import fmpq

from jordan_fast._expressions import roots
from jordan_fast._expressions.precise import acb, precision


@lru_cache(maxsize=1024)
def from_index(coefficients: roots.Coefficients, index: int) -> sympy.Expr:
    """Return the `CRootOf` for the root that has this index in our order."""
    from_the_top = [sympy.Rational(int(c.p), int(c.q)) for c in coefficients[::-1]]
    poly = sympy.Poly(from_the_top, sympy.Symbol("x"))
    ours = roots.sorted_roots(coefficients, 128)
    real = sum(root.imag.is_zero() for root in ours)
    if index < real or len(ours) == real + 2:
        return sympy.CRootOf(poly, index)
    same_half = range(real + (index - real) % 2, len(ours), 2)
    candidates = (sympy.CRootOf(poly, i) for i in sorted(same_half, key=lambda i: abs(i - index)))
    return next(root for root in candidates if index_of(coefficients, root) == index)


def index_of(coefficients: roots.Coefficients, root: sympy.Expr) -> int:
    """Find our index of a root: narrow SymPy's rectangle until it meets one ball of ours."""
    scale, root = root.as_coeff_Mul()  # SymPy takes a common factor out of the roots
    width = 1
    while True:
        radius = sympy.Rational(1, 2**width) / abs(scale)
        middle = [scale * part for part in root.eval_rational(radius, radius).as_real_imag()]
        real, imaginary = (fmpq(int(part.p), int(part.q)) for part in middle)
        bits = next(roots.precisions(2 * width))
        ours = roots.sorted_roots(coefficients, bits)
        with precision(bits):
            box = acb(real, imaginary) + acb("[0 +/- 1]", "[0 +/- 1]") * fmpq(1, 2**width)
        found = [i for i, ball in enumerate(ours) if ball.overlaps(box)]
        if len(found) == 1:
            return found[0]
        width *= 2
