"""The proof of sparse chains: over any field, and whether a solver or a saved file claims them.

If each chain ends in zero and their lowest levels are independent, those of f span a space S on
which A is J, as in `basis`. It remains to show that no chain is missing or too short. There are
three ways, and a claim says which it has evidence for:

- `ByRank`, for given factors. If the columns of f(A) and the A^k v span everything, then f(A) is
  onto, and so invertible, on the quotient by S, which therefore has no part for f.
- `BySimplePart`, for all repeated factors: the rest of the polynomial is squarefree.
- `ByCharpoly`, where neither suits the field or the factors: the polynomial of the dense matrix.

For example, let A take e_2 to e_1, e_1 to 0 and e_3 to 5 e_3. Its columns span e_1 and e_3. With
the generator e_2 they span everything, so that chain is all that x has. With e_1 they do not.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from contextlib import closing
from typing import Protocol

import numpy as np

from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._linalg.chains import Chain, in_block_order
from jordan_fast._linalg.field import CoordinateField, EntryField, Factors
from jordan_fast._linalg.primary import PrimaryComponent, chains_of, sparse_form
from jordan_fast._linalg.restriction import coordinates_of, from_coordinates, with_multiples
from jordan_fast._linalg.sparse import Sparse, spans
from jordan_fast._operators.sparse.base import SparseOperator, at_each_power
from jordan_fast._operators.sparse.chains import evaluate_component
from jordan_fast._proof.freivalds import products_agree
from jordan_fast._proof.multiplicities import CharpolyEvidence, check_complete
from jordan_fast._proof.question import Answer, Question
from jordan_fast._proof.ranks import has_rank
from jordan_fast._proof.recurrences import NewChallenge, Recurrence, RecurrenceChecker
from jordan_fast._proof.request import Want, Which
from jordan_fast._proof.simple_part import (
    Image,
    SimplePart,
    check_exact_factors,
    simple_part,
    squarefree_image,
)
from jordan_fast._proof.specialization import Specialization, identity_holds, rank_holds
from jordan_fast._runtime.errors import Refuted


def prove_sparse_chains(
    question: Question, components: Sequence[PrimaryComponent], completeness: Completeness
) -> Answer:
    """Return the answer that sparse generators give, or raise Refuted.

    The components are in block order: one for each given factor, or else one for each repeated
    factor and perhaps a few more.
    """
    request, field = question.request, question.field
    if request.given not in (None, tuple(component.factor for component in components)):
        raise Refuted("the chains are those of another eigenvalue")
    is_whole = sum(component.width for component in components) == question.n
    if request.factors is Which.ALL and request.want is not Want.SIZES and not is_whole:
        raise Refuted("the chains do not have n vectors")
    bases = _checked_bases(question, components) if request.certify else []
    simple = [] if is_whole else completeness.check(question, components)
    kept = [k for k, c in enumerate(components) if request.selects(c.factor, c.multiplicity)]
    components = [components[k] for k in kept]
    if not request.needs_columns:
        chains = chains_of(components) + [Chain(factor, 1) for factor, _ in simple]
        return Answer(in_block_order(field, chains))
    basis = _side_by_side(question.sparse, [bases[k] for k in kept])
    if isinstance(field, CoordinateField):
        basis = from_coordinates(field, basis)
    return Answer(chains_of(components), basis, _form(field, components))


def _checked_bases(question: Question, components: Sequence[PrimaryComponent]) -> list[Sparse]:
    """Return the coordinates of P's columns for each component, or raise Refuted."""
    matrix = question.sparse
    question.irreducibles.check_coprime([component.factor for component in components])
    total, done = sum(component.width for component in components), 0

    def report_columns(count: int) -> None:
        nonlocal done
        done += count
        question.report("proof", done, total)

    bases = []
    for component in components:
        if component.generators.shape != (matrix.n, len(component.sizes)):
            raise Refuted("the generators do not match the sizes")
        if np.any(np.diff(component.sizes, append=1) > 0):
            raise Refuted("the blocks are out of order")
        basis, ends_in_zero = evaluate_component(matrix, component, report_columns)
        if not ends_in_zero:
            raise Refuted("A P differs from P J: a chain does not end in zero")
        if not _has_independent_lowest_levels(question.field, component, basis):
            raise Refuted("the columns of P are dependent")
        bases.append(basis)
    if total:
        _audit(matrix, _side_by_side(matrix, bases), _form(question.field, components))
    return bases


def _form(field: EntryField, components: Sequence[PrimaryComponent]) -> Sparse:
    return sparse_form(field, [(component.factor, component.sizes) for component in components])


def _side_by_side(matrix: SparseOperator, bases: Sequence[Sparse]) -> Sparse:
    """Join columns of coordinates. With parameters, an entry is its own coordinate."""
    field: EntryField = matrix.field
    ground = field.prime_field if isinstance(field, CoordinateField) else field
    return Sparse.side_by_side(ground, matrix.n * field.degree, bases)


def _has_independent_lowest_levels(
    field: EntryField, component: PrimaryComponent, basis: Sparse
) -> bool:
    sizes, degree = component.sizes, component.factor.degree()
    if not len(sizes):
        return True
    may_hide_relations = isinstance(field, FunctionField) and bool(field.opaque_generators)
    if len(sizes) == 1 and not may_hide_relations:
        # As f is irreducible, one nonzero vector is enough. A `Sparse` stores no zeros.
        return bool(basis.starts[1] > 0)
    first_columns = degree * (np.cumsum(sizes) - sizes)
    lowest = basis.take(spans(first_columns, np.full(len(sizes), degree)))
    if may_hide_relations:  # which a rank at a point cannot see, so the field must confirm it
        return field.has_independent_rows(lowest.transpose().to_dense())
    attempts = [lowest]
    if degree == 1 and component.hint is not None:
        # The free rows decide an eigenvector, and on those the vectors are far sparser.
        attempts.insert(0, lowest.without_rows(component.hint.columns))

    def test(at: Specialization) -> bool:
        multiples = (_with_multiples(field, at.sparse(vectors)) for vectors in attempts)
        return any(has_rank(vectors, vectors.width) for vectors in multiples)

    return rank_holds(field, test)


def _with_multiples(field: EntryField, coordinates: Sparse) -> Sparse:
    """Return columns that span over the prime field what these span over the whole field."""
    return with_multiples(field, coordinates) if isinstance(field, CoordinateField) else coordinates


def _audit(matrix: SparseOperator, basis: Sparse, form: Sparse) -> None:
    """Check A P = P J again, on coordinates and by Freivalds' test, and not in the kernels."""

    def test(at: Specialization) -> bool:
        image, columns = at.operator(matrix), at.sparse(basis)
        multiples = with_multiples(image.field, columns)
        right = [multiples, coordinates_of(at.sparse(form))]
        return products_agree([image.restricted, columns], right)

    if not identity_holds(matrix.field, test):
        raise Refuted("A P differs from P J")


class Completeness(ABC):
    """The evidence that independent chains are all that the request wants."""

    @abstractmethod
    def check(self, question: Question, components: Sequence[PrimaryComponent]) -> Factors:
        """Raise Refuted unless they are. Return the simple factors, if the request wants them."""


class ByRank(Completeness):
    """One rank for each given factor. The generators of the field may hide no relation."""

    def check(self, question: Question, components: Sequence[PrimaryComponent]) -> Factors:
        if question.request.given is None:
            raise Refuted("a rank says nothing of the other eigenvalues")
        for component in components if question.request.certify else ():
            if not _spans_everything(question.sparse, component):
                raise Refuted("a chain is missing or too short")
        return []


def _spans_everything(matrix: SparseOperator, component: PrimaryComponent) -> bool:
    """Tell whether the generators span the cokernel of f(A).

    A - t I over K[t] / f has the same cokernel, and is as sparse as A. Over the prime field, each
    node then has r coordinates for each of the d powers of t.
    """

    def test(at: Specialization) -> bool:
        image, factor = at.operator(matrix), at.poly(component.factor)
        r, d = image.field.degree, factor.degree()
        shifted, _ = image.shifted(factor)
        generators = with_multiples(image.field, coordinates_of(at.sparse(component.generators)))
        multiples = _times_each_power(generators, r, d)
        hint, order = component.hint, None
        if hint is not None:  # the search's order is known to stay sparse
            shifted = shifted.take(hint.columns)
            columns = np.arange(shifted.width + multiples.width)
            if hint.is_deflated and d == 1:  # the eigenvectors that are generators go first
                columns = np.roll(columns, r * np.count_nonzero(component.sizes == 1))
            order = hint.rows, columns
        spanning = Sparse.side_by_side(shifted.field, shifted.height, [shifted, multiples])
        return has_rank(spanning, spanning.height, order)

    return rank_holds(matrix.field, test)


def _times_each_power(vectors: Sparse, r: int, d: int) -> Sparse:
    """Return v, t v, ..., t^(d-1) v for each column v of coordinates, in the order of `shifted`."""
    rows, columns = at_each_power(vectors.rows, r, d), at_each_power(vectors.columns, r, d)
    shape = d * vectors.height, d * vectors.width
    return Sparse.of(vectors.field, shape, rows, columns, np.repeat(vectors.values, d))


class ByCharpoly(Completeness):
    """The characteristic polynomial: modulo a prime, or with parameters, exactly."""

    def __init__(self, evidence: CharpolyEvidence) -> None:
        self._evidence = evidence

    def check(self, question: Question, components: Sequence[PrimaryComponent]) -> Factors:
        multiplicities = [(component.factor, component.multiplicity) for component in components]
        check_complete(question, multiplicities, self._evidence)
        return []


class SimplePartWitness(Protocol):
    """Whoever claims that the other eigenvalues are simple must be able to produce these."""

    def recurrences(
        self, part: SimplePart, new_challenge: NewChallenge
    ) -> Generator[Recurrence, None, None]:
        """Yield recurrences that divide g, over one residue field after another."""

    def exact_factors(self, part: SimplePart, image: Image) -> Factors:
        """Return the factors of g. In characteristic 0 they must not come from this image."""


class BySimplePart(Completeness):
    """The rest of the polynomial, from the diagonal blocks and Wiedemann's sequences."""

    def __init__(self, witness: SimplePartWitness) -> None:
        self._witness = witness

    def check(self, question: Question, components: Sequence[PrimaryComponent]) -> Factors:
        part, large = simple_part(question, components), []
        wants_factors = question.request.factors is Which.ALL
        if part.degree:
            checker = RecurrenceChecker(part.large)
            with closing(self._witness.recurrences(part, checker.new_challenge)) as recurrences:
                image = squarefree_image(part, checker, recurrences)
            if wants_factors:
                large = self._witness.exact_factors(part, image)
                check_exact_factors(part, image, large)
        if not wants_factors:
            return []
        for factor, _ in part.small + large:
            question.irreducibles.check_irreducible(factor)
        return part.small + large
