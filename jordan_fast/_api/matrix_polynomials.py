"""The invariant factors and the Jordan pair of a matrix polynomial."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack

from jordan_fast._api.pencils import start
from jordan_fast._forms.pencils.linearization import MatrixPolynomial
from jordan_fast._input.arguments import MatrixLike, Options, reading_of
from jordan_fast._input.pencils import read_terms
from jordan_fast._input.several import named_family
from jordan_fast._results.polynomial_form import PolynomialForm
from jordan_fast._runtime.errors import warn_of_reading
from jordan_fast._runtime.time_limits import bounded


@bounded
def polynomial_form(terms: Iterable[MatrixLike], **options: Unpack[Options]) -> PolynomialForm:
    """Return the invariant factors of A0 + A1 s + ..., and its Jordan pair if it is regular.

    The call finds the rank and the infinite blocks. The rest is found when it is first read; to
    bound that work, read it inside `within`.

    Args:
        terms: The matrices A0, A1, ..., of one shape, which need not be square. The degree is
            their number less one, so a last term of zeros adds to the infinite blocks.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`. `charpoly` is the product of the
            invariant factors.

    Returns:
        A `PolynomialForm`. With parameters, it holds for their general values.

    Raises:
        InputError: A term or an option cannot be read, or the shapes differ.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> form = polynomial_form([[[1, 0], [0, 2]], [[2, 0], [0, 1]], [[1, 0], [0, 0]]])
        >>> [(b.eigenvalue, b.size) for b in form.blocks], form.infinite
        ([(-2, 1), (-1, 2)], [1])
    """
    given = read_terms(named_family("terms", terms), reading_of(options))
    if len(given.matrices) == 1 and given.field.parameters:
        names = ", ".join(given.field.parameters)
        warn_of_reading(
            f"the only term is read as a constant, with the parameters {names}; if one of them is "
            "the variable, give the matrix of each of its powers, as in [A0, A1, A2]"
        )
    polynomial = MatrixPolynomial(given.field, given.matrices)
    start(polynomial.finite, options)
    return PolynomialForm(polynomial, given.written)
