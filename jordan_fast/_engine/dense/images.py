"""An image is what one prime sees of the matrix. Threads and workers compute them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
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
from jordan_fast._operators.dense.reductions import Reduction, Residues
from jordan_fast._operators.dense.scaled import ScaledOperator
from jordan_fast._proof.request import Which
from jordan_fast._runtime.conventions import from_echelon

Sizes = tuple[tuple[int, ...], ...]


class Factors(NamedTuple):
    """This is a guess at the wanted factors for B: the coefficients of their product, then of
    each.
    """

    numerators: fmpz_mat
    denominator: int
    degrees: list[int]


class ImageRequest(NamedTuple):
    lengths: list[int]  # of the sequences w, A w, A^2 w, ... that an earlier prime found
    factors: Factors | None = None
    with_generators: bool = True
    which: Which | None = Which.ALL  # None for given factors


class Shape(NamedTuple):
    """A shape is what primes must agree on. Bad luck makes it smaller."""

    negated_dimension: int
    squared_sizes: int
    pivot_score: int
    negated_positions: tuple[int, ...]
    sizes: Sizes


class Image(NamedTuple):
    """An image that has a shape holds generators, one to a row.

    Without, they are the product of the wanted factors: the request had no guess at it, or one
    that fails for this prime. They are empty if the prime is of no use at all.
    """

    prime: int
    residues: Residues
    shape: Shape | None = None
    distinct_roots: int = 0  # of the whole polynomial; bad luck can only make them fewer


def images(matrix: ScaledOperator, request: ImageRequest, primes: list[int]) -> list[Image]:
    return images_of(request, primes, matrix.reductions.at(primes, request.lengths))


def images_of(
    request: ImageRequest, primes: list[int], reductions: Iterable[Reduction]
) -> list[Image]:
    found = {image.prime: image for image in b_steps(request, primes, reductions)}
    return [found.get(prime) or Image(prime, np.empty(0, np.int32)) for prime in primes]


def b_steps(
    request: ImageRequest, primes: list[int], reductions: Iterable[Reduction]
) -> Iterator[Image]:
    """Yield the generators for each reduction, or only the product of its wanted factors."""
    factors, rows = request.factors, {}
    if factors is not None:
        rows = dict(zip(primes, Limbs(factors.numerators).residues(primes), strict=True))
    for reduction in reductions:
        prime, product = reduction.prime, None
        with suppress(NotInvertible):
            if request.which is not None:
                product, distinct = reduction.squarefree_part(request.which is Which.REPEATED)
            if factors is not None:
                if factors.denominator % prime == 0:
                    continue
                row = rows[prime] * pow(factors.denominator, -1, prime) % prime  # below 2^46
                r = len(row) // (2 * sum(factors.degrees) + len(factors.degrees) + 1)
                split = (sum(factors.degrees) + 1) * r
                if product is None or np.array_equal(row[:split], product):
                    yield _with_generators(reduction, row[split:], factors.degrees, request)
                    continue
            assert product is not None
            yield Image(prime, product, None, distinct)


def _with_generators(
    reduction: Reduction, row: NDArray[np.float64], degrees: list[int], request: ImageRequest
) -> Image:
    pairs = zip(reduction.forms, reduction.spread(row), strict=True)
    shapes, parts = zip(*(_generators(*pair, degrees, request) for pair in pairs), strict=True)
    if len(set(shapes)) > 1:
        raise NotInvertible
    residues = np.empty((0, 0), np.int32) if parts[0] is None else reduction.joined(parts)
    return Image(reduction.prime, residues, shapes[0])


def _generators(
    form: PartialForm, factors: Rows, degrees: list[int], request: ImageRequest
) -> tuple[Shape, Rows | None]:
    parts = primaries(form, factors, degrees)
    sizes = tuple(part.sizes for part in parts)
    pairs, is_whole = list(zip(degrees, sizes, strict=True)), request.which is Which.ALL
    dimension = sum(d * sum(own) for d, own in pairs)
    if is_whole and (dimension != sum(form.degrees) or not all(sizes)):
        raise NotInvertible  # a factor has split into parts with different blocks
    squared = sum(d * size**2 for d, own in pairs for size in own)
    parts = list(compress(parts, from_echelon(degrees, sizes) if is_whole else sizes))
    if not (request.with_generators and parts):
        return Shape(-dimension, squared, 0, (), sizes), None
    rows, score, positions = canonical_generators(form, parts)
    return Shape(-dimension, squared, score, tuple([-k for k in positions]), sizes), rows
