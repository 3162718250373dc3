"""The Kronecker form of a pencil A - s B."""

from __future__ import annotations

from contextlib import closing
from typing import Literal, Unpack

from jordan_fast import InputError
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.pencils.definite import require_definite
from jordan_fast._forms.pencils.finite_part import FinitePart
from jordan_fast._forms.pencils.reduction import Reduction
from jordan_fast._forms.pencils.transformations import Derived
from jordan_fast._input.arguments import MatrixLike, Options, reading_of, settings_of
from jordan_fast._input.pencils import read_terms
from jordan_fast._linalg.pencil import StoredPencil
from jordan_fast._results.kronecker import KroneckerForm
from jordan_fast._runtime.progress import Stages
from jordan_fast._runtime.time_limits import bounded


@bounded
def kronecker_form(
    A: MatrixLike,
    B: MatrixLike,
    *,
    split: bool = False,
    basis: Literal["default", "orthogonal"] | None = None,
    **options: Unpack[Options],
) -> KroneckerForm:
    """Return the Kronecker form of the pencil A - s B, which is Weierstrass's if it is regular.

    The call finds the index and the minimal indices. The finite eigenvalues, S and T are found
    when they are first read; to bound that work, read them inside `within`.

    Args:
        A: A matrix of any shape, of exact numbers or formulas, in any container.
        B: Another of the same shape. They are read over the field that both generate.
        split: With True, the finite part is the true Jordan form, and T holds eigenvectors.
            Otherwise it is the rational one, and S and T lie in the field of the entries.
        basis: "orthogonal" makes the columns of T orthogonal in the inner product of B, for a
            Hermitian A and a positive definite B.
        **options: `modulus`, `field`, `parameters`, `floats`, `charpoly`, `threads`, `executor`,
            `progress` and `timeout`, as for `jordan_form`. `charpoly` is that of the finite part.

    Returns:
        A `KroneckerForm`. With parameters, it holds for their general values.

    Raises:
        InputError: A, B or an option cannot be read, or the shapes differ.
        ProofError: No answer could be proved. That is a fault in the software or hardware.

    Examples:
        >>> form = kronecker_form([[2, 0, 0], [0, 1, 0], [0, 0, 1]],
        ...                       [[1, 0, 0], [0, 0, 1], [0, 0, 0]])
        >>> form.eigenvalues, form.infinite, form.index
        ({2: 1}, [2], 2)
    """
    if basis not in (None, "default", "orthogonal"):
        raise InputError(f'basis= must be "default" or "orthogonal" for a pencil, not {basis!r}')
    if split not in (True, False):
        raise InputError(f"split= must be True or False, not {split!r}")
    field, matrices, came_sparse, written = read_terms({"A": A, "B": B}, reading_of(options))
    finite = FinitePart(Reduction(field, StoredPencil(*matrices)), basis == "orthogonal")
    start(finite, options)
    return KroneckerForm(finite, Derived(finite), bool(split), written, came_sparse)


def start(finite: FinitePart, options: Options) -> None:
    """Do the work that a call does at once, and leave the options to the rest."""
    finite.settings = Settings(None, options.get("threads"), None, options.get("progress"))
    finite.settings.check()
    with closing(Stages(options.get("progress"))) as report:
        report("Wong's sequences", 0, None)
        _ = finite.reduction.partition
    if finite.is_orthogonal:
        require_definite(finite)
    # A false polynomial must be refused by the call, and an executor may be shut down after it.
    if options.get("charpoly") is not None or options.get("executor") is not None:
        finite.decompose_now(settings_of(finite.operator, options))
