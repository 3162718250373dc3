"""This module holds the canonical forms."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar, Unpack

from jordan_fast import InputError
from jordan_fast._engine import driver
from jordan_fast._forms.canonical import frobenius_decomposition, jordan_decomposition
from jordan_fast._input.arguments import Basis, Eigenvalue, MatrixLike, Options, read_scaled_job
from jordan_fast._results.forms import FrobeniusForm, JordanForm, JordanStructure, _Result
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import bounded

if TYPE_CHECKING:
    from jordan_fast._input.scaling import Scaling
    from jordan_fast._results import chains, scaled
    from jordan_fast._results.chains import JordanChains
else:
    defer(globals(), "jordan_fast._results", "chains", "scaled")

__all__ = [
    "frobenius_form",
    "jordan_chains",
    "jordan_form",
    "jordan_structure",
    "rational_jordan_form",
    "real_jordan_form",
]

R = TypeVar("R", bound=_Result)


def _as_given(result: R, scaling: Scaling | None) -> R:
    return result if scaling is None else scaled.scaled(result, scaling)


def _form(A: MatrixLike, options: Options, kind: str, basis: Basis | None) -> JordanForm:
    matrix, settings, scaling = read_scaled_job(A, options)
    if scaling is not None and basis in ("small", "orthogonal"):
        raise InputError(
            f'basis="{basis}" needs one field for all the entries, and their square roots are too '
            "many; leave it out. A normal matrix's columns for different eigenvalues are "
            "orthogonal as they are"
        )
    return _as_given(JordanForm(jordan_decomposition(matrix, settings, kind, basis), kind), scaling)


@bounded
def jordan_form(
    A: MatrixLike, *, basis: Basis | None = None, **options: Unpack[Options]
) -> JordanForm:
    """Return the Jordan form over the algebraic closure, with A P = P J proved.

    Args:
        A: A square matrix: nested lists, a NumPy array, a DataFrame, a matrix of SymPy, SciPy or
            python-flint, a NetworkX graph, or one of ours. Entries are exact numbers, short floats,
            strings such as "sqrt(2)/2", or SymPy expressions.
        basis: "small" gives short entries in P, for a rational matrix. "orthogonal" gives
            orthogonal columns, for a normal one.
        modulus: Work over GF(p), for this prime.
        field: Work over GF(q), for this prime power or `fq_default_ctx`. In strings its generator
            is z.
        parameters: The names that strings may use. SymPy symbols need no declaring.
        floats: How to read a float that looks rounded: "decimal" (as printed), "binary" (its exact
            value), "nearest" (the simplest fraction), or a number of significant digits.
        charpoly: The characteristic polynomial, if it is known: a polynomial, a string in x, or
            {eigenvalue: multiplicity}.
        threads: How many to use. The default is one for each core that the process may use.
        executor: A `concurrent.futures.Executor` or a Dask `Client`, to spread the work over.
        progress: True for a bar, or a callable that takes (stage, done, total).
        timeout: The seconds after which the call is stopped.

    Returns:
        A `JordanForm`, which unpacks as `P, J`. With parameters, it holds for their general values.

    Raises:
        InputError: A or an option cannot be read. A `LimitError` if it is past a limit.
        TimeLimitError: `timeout` has passed.
        WorkerError: A worker of `executor` failed, or returned wrong residues.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> [(b.eigenvalue, b.size) for b in jordan_form([[0, -1], [1, 0]]).blocks]
        [(-I, 1), (I, 1)]
    """
    return _form(A, options, "jordan", basis)


@bounded
def rational_jordan_form(
    A: MatrixLike, *, basis: Basis | None = None, **options: Unpack[Options]
) -> JordanForm:
    """Return the Jordan form within A's field: companion blocks stand for irreducible factors.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        basis: "small" gives short entries in P, for a rational matrix. "orthogonal" gives
            orthogonal columns, for a normal one.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A `JordanForm` whose P and J are over the field of the entries.

    Raises:
        InputError: A or an option cannot be read. A `LimitError` if it is past a limit.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> rational_jordan_form([[1, 1], [1, 0]]).J
        [0, 1]
        [1, 1]
    """
    return _form(A, options, "rational", basis)


@bounded
def real_jordan_form(
    A: MatrixLike, *, basis: Basis | None = None, **options: Unpack[Options]
) -> JordanForm:
    """Return the Jordan form of a real matrix, with [[a, b], [-b, a]] for each pair a +- bi.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        basis: "small" gives short entries in P, for a rational matrix. "orthogonal" gives
            orthogonal columns, for a normal one.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A `JordanForm` with real P and J. Without parameters, each b is positive.

    Raises:
        InputError: A cannot be read or is not real, or the parameters decide which eigenvalues are.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> real_jordan_form([[1, -4], [1, 1]]).J
        [ 1, 2]
        [-2, 1]
    """
    return _form(A, options, "real", basis)


@bounded
def frobenius_form(A: MatrixLike, **options: Unpack[Options]) -> FrobeniusForm:
    """Return the Frobenius form: companion blocks of the invariant factors, each dividing the next.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A `FrobeniusForm`, which unpacks as `P, F`.

    Raises:
        InputError: A or an option cannot be read. A `LimitError` if it is past a limit.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> form = frobenius_form([[2, 0, 0], [0, 2, 0], [0, 0, 3]])
        >>> [f.degree() for f in form.invariant_factors]
        [1, 2]
    """
    matrix, settings, scaling = read_scaled_job(A, options)
    return _as_given(FrobeniusForm(frobenius_decomposition(matrix, settings), "frobenius"), scaling)


@bounded
def jordan_structure(
    A: MatrixLike, *, certify: bool = True, **options: Unpack[Options]
) -> JordanStructure:
    """Return the blocks of the rational Jordan form, without building P.

    Args:
        A: A square matrix of exact numbers or formulas, in any container.
        certify: With False there is no proof, and three or more random primes of 23 bits must
            agree. If b of those 268,216 primes misreport A, the answer is wrong with a probability
            of about (b / 268216)^3: below 10^-12 for b up to 26.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A `JordanStructure`.

    Raises:
        InputError: A or an option cannot be read. A `LimitError` if it is past a limit.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> [(b.eigenvalue, b.size) for b in jordan_structure([[5, 4], [-1, 1]]).blocks]
        [(3, 2)]
    """
    matrix, settings, scaling = read_scaled_job(A, options)
    blocks = driver.structure(matrix, settings, bool(certify))
    return _as_given(JordanStructure(matrix, blocks, bool(certify)), scaling)


@bounded
def jordan_chains(
    A: MatrixLike, eigenvalue: Eigenvalue | None = None, **options: Unpack[Options]
) -> JordanChains:
    """Return all the chains at one eigenvalue, or at every repeated one, proved and sparse.

    Args:
        A: A square matrix or a graph. A large sparse one stays sparse.
        eigenvalue: Any exact number, or an irreducible polynomial. Without one, every eigenvalue
            that is left out is proved to be simple.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`.

    Returns:
        A `JordanChains`, which unpacks as `P, J`: an n x m and an m x m `SparseMatrix`.

    Raises:
        InputError: A or an option cannot be read. A `LimitError` if it is past a limit.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> found = jordan_chains([[0, 1, 0], [0, 0, 1], [0, 0, 5]])
        >>> [(b.eigenvalue, b.size) for b in found.blocks], found.P.shape
        ([(0, 2)], (3, 2))
    """
    matrix, settings, scaling = read_scaled_job(A, options)
    wanted, is_one_root = chains.wanted_factors(eigenvalue, matrix, options.get("floats"))
    found = driver.some_chains(matrix, wanted, settings)
    return _as_given(chains.JordanChains(found, is_one_root), scaling)
