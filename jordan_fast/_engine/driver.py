"""The rest of the package asks the engine through these functions, and gets only proved answers.

Each turns its arguments into a `Request`, and asks for no more than it needs: block sizes can be
far cheaper than generators, and the chains of one factor than all of P. A factor is a monic
irreducible polynomial over the matrix's field, and chains come in block order.
"""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast import InputError
from jordan_fast._engine import planner
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.settings import DEFAULTS, Settings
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
from jordan_fast._proof.request import WHOLE_FORM, Request, Want, Which


def decompose(matrix: Operator, settings: Settings = DEFAULTS) -> Decomposition:
    """Return the whole rational Jordan form."""
    warn_of_a_whole_basis(matrix)
    return _decomposition(matrix, _answer(matrix, WHOLE_FORM, settings))


def decompose_with(matrix: Operator, settings: Settings, chains: list[Chain]) -> Decomposition:
    """Return the rational Jordan form whose P starts from these generators, once it is proved."""
    with must_hold():
        answer = proved(as_dense(matrix), WHOLE_FORM, DenseChains(chains), settings)
    return _decomposition(matrix, answer)


def structure(matrix: Operator, settings: Settings = DEFAULTS, certify: bool = True) -> list[Chain]:
    """Return all the blocks. They need not have generators."""
    return _answer(matrix, Request(Want.SIZES, certify=certify), settings).chains


def sizes_of(matrix: Operator, wanted: Sequence[Poly]) -> list[Chain]:
    """Return the blocks of these irreducible factors. They need not have generators."""
    return _answer(matrix, Request(Want.SIZES, tuple(wanted)), DEFAULTS).chains


def generators(matrix: Operator, settings: Settings = DEFAULTS) -> list[Chain]:
    """Return all the blocks, each with its dense generator."""
    return _answer(matrix, Request(Want.GENERATORS), settings).chains


def some_chains(
    matrix: Operator, wanted: Sequence[Poly] | None, settings: Settings = DEFAULTS
) -> SomeChains:
    """Return the chains of these irreducible factors, or with None, of every repeated one."""
    request = Request(Want.CHAINS, Which.REPEATED if wanted is None else tuple(wanted))
    return SomeChains.of(matrix, _answer(matrix, request, settings), wanted)


def left_chains(matrix: Operator, wanted: Sequence[Poly], settings: Settings = DEFAULTS) -> Sparse:
    """Return rows that are a basis of the left primary components of these factors."""
    answer = _answer(matrix.transposed(), Request(Want.LEFT_CHAINS, tuple(wanted)), settings)
    return SomeChains.of(matrix, answer, wanted).P.transpose()


def proved(
    matrix: Operator, request: Request, candidate: Candidate, settings: Settings = DEFAULTS
) -> Answer:
    """Return the answer that a candidate from elsewhere gives, or raise Refuted."""
    job = planner.new_job(matrix, request, settings)
    try:
        with settings.pool(matrix) as job.pool:
            return candidate.prove(job)
    finally:
        job.report.close()


def _answer(matrix: Operator, request: Request, settings: Settings) -> Answer:
    """Return the planner's answer, and refuse a wrong polynomial among the caller's settings."""
    if settings.charpoly is not None and request.factors is not Which.ALL:
        structure(matrix, settings)  # only all the blocks can show that it is wrong
    if not matrix.n:  # there is nothing to search for
        return proved(matrix, request, DenseChains([]), settings)
    answer = planner.answer(matrix, request, settings)
    if settings.charpoly is not None and request.factors is Which.ALL:
        if settings.charpoly != charpoly_of(matrix.field, answer.chains):
            raise InputError(
                "charpoly= is not the characteristic polynomial of this matrix; "
                "correct it, or leave it out and it will be found"
            )
    return answer


def _decomposition(matrix: Operator, answer: Answer) -> Decomposition:
    if not isinstance(answer.P, Sparse):  # a dense solver has made the dense matrix, so keep it
        matrix = as_dense(matrix)
    return Decomposition(matrix, answer.chains, _dense(answer.P), _dense(answer.J), answer.checksum)


def _dense(matrix: Stored | Sparse | None) -> Stored:
    assert matrix is not None
    return matrix.to_dense() if isinstance(matrix, Sparse) else matrix
