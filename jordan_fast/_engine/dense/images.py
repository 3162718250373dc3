"""An image is what one prime sees of the matrix B = D A. Threads and workers compute them.

A search asks for two kinds in turn. Without a guess at the factors, an image is their product,
which the A-steps give. With one, the B-steps follow, and an image is the generators. A prime that
contradicts the guess answers with the product again.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from jordan_fast._kernels.a_steps import PartialForm
from jordan_fast._kernels.b_steps import primaries
from jordan_fast._kernels.canonical import canonical_generators
from jordan_fast._kernels.remainders import Limbs
from jordan_fast._kernels.rows import Rows
from jordan_fast._kernels.runtime import NotInvertible
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.dense.reductions import Reduction, Residues
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._proof.request import Which
from jordan_fast._runtime.conventions import from_echelon
from jordan_fast._runtime.time_limits import checkpoint


class FactorGuess(NamedTuple):
    """This is a guess at the wanted factors of B, in a form that is quick to reduce and to send."""

    numerators: fmpz_mat  # one row: the coefficients of their product, and then those of each
    denominator: int
    degrees: list[int]
    product_length: int  # the entries of that row that belong to the product

    @classmethod
    def of(cls, matrix: ScaledOperator, factors: Sequence[Poly]) -> FactorGuess:
        """Return the guess for these factors of A."""
        field, degrees = matrix.field, [factor.degree() for factor in factors]
        product = field.product_of_powers([(factor, 1) for factor in factors])
        coefficients = [c for f in (product, *factors) for c in matrix.scaled_coefficients(f)]
        numerators, denominator = field.integer_coordinates(coefficients)
        return cls(numerators, denominator, degrees, (sum(degrees) + 1) * field.degree)


class ImageRequest(NamedTuple):
    lengths: list[int]  # of the sequences w, A w, A^2 w, ... that an earlier prime found
    which: Which | None  # None for given factors, which no prime can contradict
    guess: FactorGuess | None = None
    with_generators: bool = True  # if not, only their shape is wanted


class Shape(NamedTuple):
    """A shape is what the primes must agree on for their generators. Bad luck makes it smaller."""

    negated_dimension: int  # of the wanted components, which another root may fall into
    squared_sizes: int  # their sum falls if a block breaks up
    pivot_score: int  # these two say where the echelon bases have their pivots
    negated_positions: tuple[int, ...]
    sizes: tuple[tuple[int, ...], ...]  # for each factor, descending


class Luck(NamedTuple):
    """This orders the images of one request. The lucky primes have the greatest."""

    shape: Shape | tuple[()]
    distinct_roots: int
    layout: tuple[int, ...]  # of the residues


class Image(NamedTuple):
    """With a shape, `residues` has a generator in each row. Without, it is the factors' product.

    The coordinates of each entry stand side by side. A prime that is of no use has no residues.
    """

    prime: int
    residues: Residues
    shape: Shape | None = None
    distinct_roots: int = 0  # of the whole polynomial, if there is no shape

    @property
    def luck(self) -> Luck:
        return Luck(self.shape or (), self.distinct_roots, self.residues.shape)


def images_of(
    request: ImageRequest, primes: list[int], reductions: Iterable[Reduction]
) -> list[Image]:
    """Return an image for each prime, given the reductions for those that have one."""
    usable = {image.prime: image for image in usable_images(request, primes, reductions)}
    return [usable.get(prime) or Image(prime, np.empty(0, np.int32)) for prime in primes]


def usable_images(
    request: ImageRequest, primes: list[int], reductions: Iterable[Reduction]
) -> Iterator[Image]:
    """Yield the image for each reduction, except where its prime shows itself to be unlucky."""
    guess, numerators = request.guess, {}
    if guess is not None:
        numerators = dict(zip(primes, Limbs(guess.numerators).residues(primes), strict=True))
    for reduction in reductions:
        checkpoint()  # a small matrix's kernels end before they would poll
        prime = reduction.prime
        try:
            if guess is None:
                yield _product_image(reduction, request.which)
            elif guess.denominator % prime:
                inverse = pow(guess.denominator, -1, prime)
                coefficients = numerators[prime] * inverse % prime  # a product is below 2^46
                yield _image_for_guess(reduction, request, guess, coefficients)
        except NotInvertible:
            continue


def _product_image(reduction: Reduction, which: Which | None) -> Image:
    product, distinct_roots = reduction.squarefree_part(which is Which.REPEATED)
    return Image(reduction.prime, product, None, distinct_roots)


def _image_for_guess(
    reduction: Reduction,
    request: ImageRequest,
    guess: FactorGuess,
    coefficients: NDArray[np.float64],
) -> Image:
    """Return the generators, or the true product if it is not the one that was guessed."""
    if request.which is not None:
        image = _product_image(reduction, request.which)
        if not np.array_equal(coefficients[: guess.product_length], image.residues):
            return image
    # A prime that splits has a form for each embedding of the number field.
    shapes, generators = set(), []
    factors = reduction.spread(coefficients[guess.product_length :])
    for form, embedded_factors in zip(reduction.forms, factors, strict=True):
        shape, rows = _generators(form, embedded_factors, guess.degrees, request)
        shapes.add(shape)
        if rows is not None:
            generators.append(rows)
    if len(shapes) > 1:
        raise NotInvertible
    residues = reduction.joined(generators) if generators else np.empty((0, 0), np.int32)
    return Image(reduction.prime, residues, shape)


def _generators(
    form: PartialForm, factors: Rows, degrees: list[int], request: ImageRequest
) -> tuple[Shape, Rows | None]:
    """Return the shape that the B-steps find, and the echelon generators if any are wanted."""
    components = primaries(form, factors, degrees)
    sizes = tuple(component.sizes for component in components)
    dimension = squared_sizes = 0
    for degree, blocks in zip(degrees, sizes, strict=True):
        dimension += degree * sum(blocks)
        squared_sizes += degree * sum(map(operator.mul, blocks, blocks))
    if request.which is Which.ALL:
        if dimension != sum(form.degrees) or not all(sizes):
            raise NotInvertible  # a factor has split into parts with different blocks
        components = list(compress(components, from_echelon(degrees, sizes)))
    else:
        components = [component for component in components if component.sizes]
    if not (request.with_generators and components):
        return Shape(-dimension, squared_sizes, 0, (), sizes), None
    rows, score, positions = canonical_generators(form, components)
    return Shape(-dimension, squared_sizes, score, tuple([-k for k in positions]), sizes), rows
