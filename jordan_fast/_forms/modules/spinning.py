"""The solutions of every A_k X = X B_k over one field, by spinning, as in Parker's MeatAxe.

A random polynomial in the matrices has few chains for each factor. The generators of some chains
are the seeds: applying the B_k to them, again and again, gives a basis of the source. A seed's
image lies in a small kernel of the target's element, and the A_k give the images of the other
vectors. So there are a few unknowns for each seed, and not one for each entry of X.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import add
from typing import NamedTuple

from jordan_fast._domains.finite.shadows import random_element
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import scaled
from jordan_fast._linalg.chains import Chain, by_factor, starts_of
from jordan_fast._linalg.field import EntryField
from jordan_fast._linalg.presentations import Modules, Polynomial, Seed
from jordan_fast._linalg.subspaces import (
    Echelon,
    assembled,
    complement,
    consecutive_ranges,
    is_zero,
    side_by_side,
    stacked,
    submatrix,
)
from jordan_fast._linalg.types import Matrix, Scalar
from jordan_fast._proof.decomposition import Decomposition
from jordan_fast._proof.homomorphisms import Bound
from jordan_fast._runtime.limits import check_matrix
from jordan_fast._runtime.time_limits import stoppable

Decompose = Callable[[EntryField, Matrix], Decomposition]

_DRAWS = 3  # of the element, unless an earlier one is good enough
_FEW_IMAGES = 8  # for a vector, on average; so many cost less than another draw
_WEIGHT_BITS = 20  # of a random whole number
_CONFIDENCE_BITS = 40  # that no further probe gives a new equation


class _Presentation(NamedTuple):
    element: Polynomial
    target_form: Decomposition
    source_form: Decomposition
    seeds: list[Seed]
    kernels: list[Matrix]  # for each seed, rows that span its possible images
    basis: Matrix  # its rows are the spun vectors, seed by seed

    @property
    def image_count(self) -> int:
        pairs = zip(self.seeds, self.kernels, strict=True)
        return sum((len(seed.steps) + 1) * kernel.nrows() for seed, kernel in pairs)

    @property
    def unknowns(self) -> int:
        return sum(kernel.nrows() for kernel in self.kernels)


def random_weight(field: EntryField, source: random.Random, bits: int = _WEIGHT_BITS) -> Scalar:
    """Draw any element of a finite field, or else a whole number of so many bits."""
    if field.characteristic:
        return random_element(field, source)
    return field(source.getrandbits(bits))


def solutions(
    field: EntryField, modules: Modules, decompose: Decompose
) -> tuple[list[Matrix], Bound]:
    """Return a basis of the solutions, and the evidence that it is whole. Neither is proved.

    Vectors are rows here, so the transposes act on them. Neither space may be empty.
    """
    source = random.Random(0)
    equations = _Equations(field, modules, decompose, source)
    best, (weights, probes) = equations.presentation, _solved(field, equations)
    determined = complement(Echelon.of(field, weights).pivots, equations.unknowns)
    bound = Bound(best.element, best.target_form, best.source_form, best.seeds, probes, determined)
    return equations.maps(weights), bound


class RandomSolutions(Iterator[Matrix]):
    """Solutions without end. Over a finite field, each is as likely as any other.

    This builds no basis, which for c like summands has a multiple of c^2 matrices. Values that obey
    the equations so far are drawn, and if their map is no solution, the probes are doubled.
    """

    def __init__(self, field: EntryField, modules: Modules, decompose: Decompose) -> None:
        self._field, self._modules, self._source = field, modules, random.Random(0)
        self._equations = _Equations(field, modules, decompose, self._source)
        self._known = field.matrix(0, self._equations.unknowns)  # in reduced echelon form
        self._pivots: list[int] = []
        self._probe_count = 1

    @property
    def freedom(self) -> int:
        """Return a bound on the dimension. After a draw over a large field, it is seldom loose."""
        return self._equations.unknowns - len(self._pivots)

    def __next__(self) -> Matrix:
        field, count = self._field, self._equations.unknowns
        while True:
            weights = [random_weight(field, self._source) for _ in range(count)]
            values = field.matrix(count, 1, weights)
            defects = exact.product(self._known, values)
            values = values - assembled(field, count, 1, [(defects, self._pivots, range(1))])
            (X,) = self._equations.maps(values.transpose())
            pairs = zip(*self._modules, strict=True)
            if all(exact.are_equal_products((A, X), (X, B)) for A, B in pairs):
                return X
            self._probe()

    def _probe(self) -> None:
        height = len(self._modules.target) * self._modules.shape[0]
        check_matrix(self._probe_count * height, self._equations.unknowns)
        rows = [
            self._equations.probed()[1].transpose() for _ in stoppable(range(self._probe_count))
        ]
        echelon = Echelon.of(self._field, stacked(self._field, [self._known, *rows]))
        self._known, self._pivots = echelon.rows, echelon.pivots
        self._probe_count *= 2


# A presentation


def _elements(field: EntryField, count: int, source: random.Random) -> Iterator[Polynomial]:
    """Yield the elements to try. With parameters, products would only make the formulas long."""
    for draw in range(_DRAWS):
        if not field.characteristic:
            weights = [field(1 if k == draw else 0) for k in range(count)]
            yield Polynomial([], weights if draw < count else [*map(field, range(1, count + 1))])
            continue
        words = range(count, count + 2 + draw)
        products = [(word - 1, source.randrange(word - 1)) for word in words]
        yield Polynomial(products, [random_element(field, source) for _ in range(words.stop)])


def _presentation(
    field: EntryField,
    modules: Modules,
    actions: Sequence[Matrix],
    element: Polynomial,
    decompose: Decompose,
) -> _Presentation:
    """Spin the generators of the element's chains, from those with the fewest possible images."""
    target_form = source_form = decompose(field, element.at(modules.source))
    if modules.target is not modules.source:
        target_form = decompose(field, element.at(modules.target))
    chains, starts = source_form.chains, starts_of(source_form.chains)
    field.confirm_distinct_roots([chain.factor for chain in (*chains, *target_form.chains)])
    # Within a factor the longest chain stays first, since it is the likeliest to give the others.
    groups = sorted(
        (numbers for _, numbers in by_factor(chains)),
        key=lambda numbers: len(_possible_images(chains[numbers[0]], target_form.chains)),
    )
    span, seeds, kernels = _Span(field, starts[-1]), [], []
    for c in (c for numbers in groups for c in numbers):
        if not span.codimension:
            break
        generator = submatrix(
            field, source_form.P, None, [starts[c + 1] - chains[c].factor.degree()]
        )
        if (steps := span.spin(generator.transpose(), actions)) is not None:
            seeds.append(Seed(c, steps))
            columns = _possible_images(chains[c], target_form.chains)
            kernels.append(submatrix(field, target_form.P, None, columns).transpose())
    basis = stacked(field, span.batches)
    return _Presentation(element, target_form, source_form, seeds, kernels, basis)


def _possible_images(chain: Chain, targets: Sequence[Chain]) -> list[int]:
    """Return the columns of the target's P that the annihilator of a chain's generator kills."""
    return [
        column
        for target, start in zip(targets, starts_of(targets), strict=False)
        if target.factor == chain.factor
        for column in range(start, start + min(chain.length, target.length))
    ]


class _Span:
    """An invariant span of rows, which grows seed by seed."""

    def __init__(self, field: EntryField, n: int) -> None:
        self._field = field
        self.batches: list[Matrix] = []  # of the independent rows
        self._quotient = field.identity(n)  # it takes just the rows of the span to zero

    @property
    def codimension(self) -> int:
        return self._quotient.ncols()

    def spin(self, seed: Matrix, actions: Sequence[Matrix]) -> list[tuple[int, int]] | None:
        """Take in all that a row generates, and return the steps; None if it is in the span."""
        if not self._add(seed):
            return None
        steps: list[tuple[int, int]] = []
        while self.codimension:
            newest = self.batches[-1]
            count, first = newest.nrows(), len(steps) + 1 - newest.nrows()
            kept = self._add(stacked(self._field, [exact.product(newest, B) for B in actions]))
            if not kept:
                break
            steps += [(first + row % count, row // count) for row in kept]
        return steps

    def _add(self, rows: Matrix) -> list[int]:
        """Keep each row that is independent of those before it, and return their numbers."""
        field, quotient = self._field, self._quotient
        residues = exact.product(rows, quotient)
        if kept := Echelon.of(field, residues.transpose()).pivots:
            self.batches.append(submatrix(field, rows, kept))
            echelon = Echelon.of(field, submatrix(field, residues, kept))
            free = complement(echelon.pivots, self.codimension)
            change = exact.product(
                submatrix(field, quotient, None, echelon.pivots),
                submatrix(field, echelon.matrix, None, free),
            )
            self._quotient = submatrix(field, quotient, None, free) - change
        return kept


# The equations


def _followed(start: Matrix, seed: Seed, actions: Sequence[Matrix]) -> list[Matrix]:
    """Return the images of a seed's vectors, for each row that the seed itself may go to."""
    images = [start]
    for i, k in seed.steps:
        images.append(exact.product(images[i], actions[k]))
    return images


class _Equations:
    """The unknowns of the best presentation that was tried, and the equations that they obey."""

    def __init__(
        self, field: EntryField, modules: Modules, decompose: Decompose, source: random.Random
    ) -> None:
        self._field, self._source, self.shape = field, source, modules.shape
        self._actions = Modules(*([matrix.transpose() for matrix in side] for side in modules))
        (m, n), tried = modules.shape, list[_Presentation]()
        for element in _elements(field, len(modules.source), source):
            tried.append(_presentation(field, modules, self._actions.source, element, decompose))
            if tried[-1].image_count <= _FEW_IMAGES * n:
                break
        # The work grows with the entries of the images, and with those of the system.
        best = min(tried, key=lambda each: each.image_count * m + each.unknowns**2)
        self.presentation, self.unknowns = best, best.unknowns
        self._inverse = exact.inverse(best.basis)
        check_matrix(best.image_count, m)
        self._images = [
            _followed(kernel, seed, self._actions.target)
            for kernel, seed in zip(best.kernels, best.seeds, strict=True)
        ]

    def probed(self) -> tuple[Matrix, Matrix]:
        """Return a random row of the source, and its equations as columns."""
        field, n = self._field, self.shape[1]
        probe = field.matrix(1, n, [random_weight(field, self._source) for _ in range(n)])
        image = self._image_of(probe)
        defects = [
            exact.product(image, A) - self._image_of(exact.product(probe, B))
            for A, B in zip(*self._actions, strict=True)
        ]
        return probe, side_by_side(field, defects)

    def _image_of(self, row: Matrix) -> Matrix:
        """Return the image of a row of the source, for each unknown alone."""
        coordinates = exact.product(row, self._inverse).entries()
        spans = consecutive_ranges([len(own) for own in self._images])
        sums = [
            reduce(add, map(scaled, stoppable(own), coordinates[span.start : span.stop]))
            for own, span in zip(self._images, spans, strict=True)
        ]
        return stacked(self._field, sums)

    def maps(self, values: Matrix) -> list[Matrix]:
        """Return the X for each row of values of the unknowns."""
        field, best, (m, n), count = self._field, self.presentation, self.shape, values.nrows()
        check_matrix(count * n, m)
        rows = []
        spans = consecutive_ranges([kernel.nrows() for kernel in best.kernels])
        for seed, kernel, span in zip(best.seeds, best.kernels, spans, strict=True):
            start = exact.product(submatrix(field, values, None, span), kernel)
            rows += _followed(start, seed, self._actions.target)
        whole = stacked(field, rows)
        images = (submatrix(field, whole, range(k, n * count, count)) for k in range(count))
        return [exact.product(self._inverse, image).transpose() for image in images]


def _solved(field: EntryField, system: _Equations) -> tuple[Matrix, Matrix]:
    """Return rows that span the unknowns' true values, and the probes that cut them down to it."""
    weights, n = field.identity(system.unknowns), system.shape[1]
    probes, confidence = [field.matrix(0, n)], 0
    # A probe misses a false solution once in as many times as there are weights to draw from.
    bits = (field.characteristic**field.degree).bit_length() - 1 if field.characteristic else 0
    while weights.nrows() and confidence < _CONFIDENCE_BITS:
        probe, columns = system.probed()
        equations = exact.product(weights, columns)
        if is_zero(equations):
            confidence += bits or _WEIGHT_BITS
        else:
            weights = exact.product(Echelon.of(field, equations.transpose()).kernel(), weights)
            probes.append(probe)
            confidence = 0
    return weights, stacked(field, probes)
