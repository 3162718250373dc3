"""A root that is refined alone is the one that refining them all gives."""

import pytest
from flint import fmpq_poly, fmpz_poly

from jordan_fast._expressions import roots

X = fmpq_poly([0, 1])
POLYNOMIALS = {
    "real": fmpq_poly(fmpz_poly.chebyshev_t(30)) * 3 + 1,
    "complex": X**31 - X - 1,
    "two close roots": X**30 - 2 * (10**4 * X - 1) ** 2,
}


@pytest.mark.parametrize("name", POLYNOMIALS)
def test_one_root(name):
    coefficients = tuple(POLYNOMIALS[name].coeffs())
    every = roots.sorted_roots(coefficients, 1024)
    for index, root in enumerate(every):
        ball = roots.one_root(coefficients, index, 512)
        assert [k for k, other in enumerate(every) if ball.overlaps(other)] == [index]
        assert ball.rel_accuracy_bits() >= 512
        assert ball.imag.is_zero() == root.imag.is_zero()
