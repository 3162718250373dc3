"""Over a finite field, the paper's steps give the whole answer in one pass.

The A-steps leave a partial form, whose polynomial is factored. The B-steps then split off each
wanted factor's primary component, whose echelon basis gives the generators. No number grows, and
an unlucky start vector only adds a Krylov sequence, so there is never a second candidate.

Over GF(3) and GF(2^k) a large matrix is packed into planes of bits, with B-steps of their own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from flint import fmpz_mat

from jordan_fast._engine.dense.reordering import by_convention
from jordan_fast._engine.dense.stripping import chains_from
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.dense import DenseChains
from jordan_fast._engine.job import Job
from jordan_fast._kernels import conversion
from jordan_fast._kernels.a_steps import PartialForm
from jordan_fast._kernels.b_steps import Primary, primaries
from jordan_fast._kernels.canonical import canonical_generators
from jordan_fast._kernels.ring import Ring
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.field import CoordinateField
from jordan_fast._linalg.packed.conversion import packed_polynomial
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.packed import PackedOperator
from jordan_fast._operators.dense.residue import ResidueOperator
from jordan_fast._proof.request import Which
from jordan_fast._runtime.conventions import Convention
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.time_limits import checkpoint

if TYPE_CHECKING:
    from jordan_fast._linalg.packed import b_steps, canonical
else:
    defer(globals(), "jordan_fast._linalg.packed", "b_steps", "canonical")


def candidates(job: Job) -> Iterator[Candidate]:
    matrix = job.dense
    assert isinstance(matrix, ResidueOperator | PackedOperator)
    job.report("generators", 0, 1)
    factors: Sequence[Poly] | None = job.request.given
    if factors is None:
        product = matrix.charpoly
        if job.request.factors is Which.REPEATED:
            product = product.gcd(product.derivative())
        factors = job.distinct_factors(product)
    job.report.begin("generators")
    if isinstance(matrix, PackedOperator):
        chains = [chain for factor in factors for chain in _packed_chains(job, matrix, factor)]
    else:
        chains = _chains(job, matrix, factors)
    yield DenseChains(by_convention(job, chains))


def _chains(job: Job, matrix: ResidueOperator, factors: Sequence[Poly]) -> list[Chain]:
    """Return the chains of all the factors. Without proof they need no generators."""
    ring, form = matrix.multiplier.ring, matrix.partial_form
    components = primary_components(matrix.field, ring, form, factors)
    generators = []
    if job.request.certify:
        present = [component for component in components if component.sizes]
        generators = [matrix.vector_of(row) for row in echelon_generators(ring, form, present)]
    return chains_from(factors, [component.sizes for component in components], generators)


def _packed_chains(job: Job, matrix: PackedOperator, factor: Poly) -> list[Chain]:
    """Return the chains of one factor, the longest first."""
    checkpoint()
    form, degree = matrix.partial_form, factor.degree()
    layers = b_steps.layers_of(form, packed_polynomial(matrix.field, factor))  # by ascending size
    if not job.request.certify:
        sizes = [layer.size for layer in layers for _ in range(layer.top_levels.height // degree)]
        return [Chain(factor, size) for size in reversed(sizes)]
    if job.convention is Convention.RATIONAL_FORM:
        generators = canonical.echelon_generators(form, layers, degree)
    else:
        generators = canonical.any_generators(form, layers, degree)
    return [
        Chain(factor, layer.size, rows.rows(i, i + 1))
        for layer, rows in reversed(list(zip(layers, generators, strict=True)))
        for i in range(rows.height)
    ]


def primary_components(
    field: CoordinateField, ring: Ring, form: PartialForm, factors: Sequence[Poly]
) -> list[Primary]:
    """Return the result of the B-steps for each factor. One that does not divide has no sizes."""
    coefficients, _ = field.integer_coordinates(c for f in factors for c in f.coeffs())
    return primaries(form, ring.vector(coefficients), [factor.degree() for factor in factors])


def echelon_generators(ring: Ring, form: PartialForm, components: list[Primary]) -> list[fmpz_mat]:
    """Return the rational form's generators as rows of residues, by factor and descending size."""
    if not components:
        return []
    rows = ring.to_integers(canonical_generators(form, components)[0])
    return [conversion.take_rows(rows, [i]) for i in range(rows.nrows())]
