"""Over a finite field, the paper's steps give the whole answer in one pass."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpz_mat

from jordan_fast._engine import costs
from jordan_fast._engine.dense.reordering import by_convention, reordering_cost
from jordan_fast._engine.dense.stripping import dealt
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.solver import Job, KrylovSolver
from jordan_fast._kernels import conversion
from jordan_fast._kernels.a_steps import PartialForm
from jordan_fast._kernels.b_steps import Primary, primaries
from jordan_fast._kernels.canonical import canonical_generators
from jordan_fast._kernels.ring import Ring
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.residue import ResidueOperator


class FiniteFieldSolver(KrylovSolver[ResidueOperator]):
    """This solver needs one pass, however unlucky its start vectors are."""

    name, takes = "finite field", ResidueOperator

    def cost(self, job: Job) -> float:
        return 1.3 * costs.dense_generators(job) + costs.known_chains(job) + reordering_cost(job)

    def candidates(self, job: Job) -> Iterator[Candidate]:
        matrix = self.stored(job)
        job.report("generators", 0, 1)
        ring, form = matrix.multiplier.ring, matrix.partial_form
        factors = job.factors_in(lambda: matrix.charpoly)
        parts = primary_parts(matrix.field, ring, form, factors)
        present = [part for part in parts if part.sizes]
        rows = map(matrix.vector_of, echelon_generators(ring, form, present * job.request.certify))
        chains = dealt(factors, [part.sizes for part in parts], rows, [True] * len(parts))
        yield DenseChains(by_convention(job, chains))


def primary_parts(
    field: CoordinateField, ring: Ring, form: PartialForm, factors: Sequence[Poly]
) -> list[Primary]:
    row = ring.vector(field.integer_coordinates(c for f in factors for c in f.coeffs())[0])
    return primaries(form, row, [factor.degree() for factor in factors])


def echelon_generators(ring: Ring, form: PartialForm, parts: list[Primary]) -> list[fmpz_mat]:
    if not parts:
        return []
    rows = ring.to_integers(canonical_generators(form, parts)[0])
    return [conversion.take_rows(rows, [i]) for i in range(rows.nrows())]
