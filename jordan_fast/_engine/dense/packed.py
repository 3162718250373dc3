"""Over GF(3) and GF(2^k), the paper's steps run on planes of bits."""

from __future__ import annotations

from collections.abc import Iterator

from jordan_fast._engine import costs
from jordan_fast._engine.dense.reordering import by_convention, reordering_cost
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.solver import Job, KrylovSolver
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.packed.b_steps import layers_of
from jordan_fast._linalg.packed.canonical import any_generators, echelon_generators
from jordan_fast._linalg.packed.conversion import packed_polynomial
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._runtime.conventions import Convention


class PackedSolver(KrylovSolver[PackedOperator]):
    name, takes = "packed", PackedOperator

    def cost(self, job: Job) -> float:
        return 1.3 * costs.dense_generators(job) + reordering_cost(job)

    def candidates(self, job: Job) -> Iterator[Candidate]:
        matrix = self.stored(job)
        job.report("generators", 0, 1)
        factors = job.factors_in(lambda: matrix.charpoly)
        job.report.begin("generators")
        chains = [chain for factor in factors for chain in _chains(job, matrix, factor)]
        yield DenseChains(by_convention(job, chains))


def _chains(job: Job, matrix: PackedOperator, factor: Poly) -> list[Chain]:
    form, d = matrix.partial_form, factor.degree()
    layers = layers_of(form, packed_polynomial(matrix.field, factor))
    if not job.request.certify:
        sizes = [layer.size for layer in layers for _ in range(layer.tops.height // d)]
        return [Chain(factor, size) for size in reversed(sizes)]
    choose = echelon_generators if job.convention is Convention.RATIONAL_FORM else any_generators
    return [
        Chain(factor, layer.size, rows.rows(i, i + 1))
        for layer, rows in reversed(list(zip(layers, choose(form, layers, d), strict=True)))
        for i in range(rows.height)
    ]
