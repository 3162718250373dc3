"""The rest of the package asks the engine through these functions."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast import InputError
from jordan_fast._engine import planner
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.settings import Settings
from jordan_fast._linalg.chains import Chain, charpoly_of
from jordan_fast._linalg.packed.conversion import Stored
from jordan_fast._linalg.sparse import Sparse
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._operators.sparse.forecast import warn_of_a_whole_basis
from jordan_fast._proof.decomposition import Decomposition, SomeChains
from jordan_fast._proof.derived import must_hold
from jordan_fast._proof.question import Answer
from jordan_fast._proof.request import Request, Want, Which

_DEFAULTS = Settings()
_WHOLE_FORM = Request(Want.CHAINS)


def decompose(matrix: Operator, settings: Settings = _DEFAULTS) -> Decomposition:
    """Return the whole rational Jordan form."""
    warn_of_a_whole_basis(matrix)
    return _decomposition(matrix, _answer(matrix, _WHOLE_FORM, settings))


def decompose_with(matrix: Operator, settings: Settings, chains: list[Chain]) -> Decomposition:
    """Return the rational Jordan form whose P starts from these generators, once it is proved."""
    with must_hold():
        found = proved(as_dense(matrix), _WHOLE_FORM, DenseChains(chains), settings)
    return _decomposition(matrix, found)


def structure(
    matrix: Operator, settings: Settings = _DEFAULTS, certify: bool = True
) -> list[Chain]:
    """Return all the blocks. They need not have generators."""
    return _answer(matrix, Request(Want.SIZES, certify=certify), settings).chains


def sizes_of(matrix: Operator, wanted: Sequence[Poly]) -> list[Chain]:
    """Return the blocks of these irreducible factors. They need not have generators."""
    return _answer(matrix, Request(Want.SIZES, tuple(wanted)), _DEFAULTS).chains


def generators(matrix: Operator, settings: Settings = _DEFAULTS) -> list[Chain]:
    """Return all the blocks, each with its dense generator."""
    return _answer(matrix, Request(Want.GENERATORS), settings).chains


def some_chains(
    matrix: Operator, wanted: Sequence[Poly] | None, settings: Settings = _DEFAULTS
) -> SomeChains:
    """Return the chains of these irreducible factors, or with None, of every repeated one."""
    request = Request(Want.CHAINS, Which.REPEATED if wanted is None else tuple(wanted))
    return SomeChains.of(matrix, _answer(matrix, request, settings), wanted)


def left_chains(matrix: Operator, wanted: Sequence[Poly], settings: Settings = _DEFAULTS) -> Sparse:
    """Return rows that are a basis of the left primary components of these factors."""
    found = _answer(matrix.transposed(), Request(Want.LEFT_CHAINS, tuple(wanted)), settings)
    return SomeChains.of(matrix, found, wanted).P.transpose()


def proved(
    matrix: Operator, request: Request, candidate: Candidate, settings: Settings = _DEFAULTS
) -> Answer:
    """Return the answer that a candidate from elsewhere gives, or raise Refuted."""
    question = planner.new_job(matrix, request, settings)
    try:
        with settings.pool(matrix) as question.pool:
            return candidate.prove(question)
    finally:
        question.report.close()


def _answer(matrix: Operator, request: Request, settings: Settings) -> Answer:
    if settings.charpoly is not None and request.factors is not Which.ALL:
        structure(matrix, settings)  # it is refused if it is wrong
    if not matrix.n:
        return proved(matrix, request, DenseChains([]), settings)
    found = planner.answer(matrix, request, settings)
    if settings.charpoly is not None and request.factors is Which.ALL:
        if settings.charpoly != charpoly_of(matrix.field, found.chains):
            raise InputError(
                "charpoly= is not the characteristic polynomial of this matrix; "
                "correct it, or leave it out and it will be found"
            )
    return found


def _decomposition(matrix: Operator, found: Answer) -> Decomposition:
    is_dense = not isinstance(found.P, Sparse)
    return Decomposition(
        as_dense(matrix) if is_dense else matrix, found.chains, _dense(found.P), _dense(found.J)
    )


def _dense(matrix: Stored | Sparse | None) -> Stored:
    assert matrix is not None
    return matrix.to_dense() if isinstance(matrix, Sparse) else matrix
