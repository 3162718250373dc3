"""The number field of a matrix's entries, which writes its numbers as the user did.

It has one generator t over Q, an algebraic integer. So a matrix is a few integer matrices over one
denominator, and the modular kernels can take it. But nobody wants to read powers of t: in
Q(sqrt(2), sqrt(3)), with t = sqrt(2) + sqrt(3), the number (t^2 - 5) / 2 is shown as
sqrt(2) sqrt(3).
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import accumulate

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mat, nmod_mat, nmod_poly

from jordan_fast import InputError, LimitError
from jordan_fast._domains.numbers.algebraic import as_fraction
from jordan_fast._domains.numbers.modular_factoring import Coordinates, PolynomialRing
from jordan_fast._domains.numbers.number_field import FieldNumber, NumberField
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._linalg.coordinate_extension import CoordinateExtension
from jordan_fast._linalg.field import CoordinateField, Factors, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.modular.primes import ascending_primes
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.errors import OUTSIDE_THE_FIELD


class AbsoluteField(NumberField, CoordinateExtension):
    """An absolute number field is generated over Q by one algebraic integer t.

    Row k of `change_of_basis` is t^k in `words`, which are products of the square roots, roots of
    unity and so on that the entries were built from.
    """

    base: CoordinateField

    def __init__(
        self,
        base: CoordinateField,
        modulus: fmpq_poly,
        index: int,
        words: Sequence[Node],
        change_of_basis: fmpq_mat,
    ) -> None:
        super().__init__(base, modulus, index)
        self.words, self.change_of_basis = list(words), change_of_basis
        self.spellings: Mapping[Node, Node] = {}  # of roots in the words, as the user wrote them
        self._shown: tuple[list[Node], fmpq_mat] | None = self.words, change_of_basis

    def spell(self, spellings: Mapping[Node, Node]) -> None:
        """Show other trees, of the same values, in the place of some roots."""
        if any(tree.mentions(word, root) for word in self.words for root in spellings):
            self.spellings, self._shown = spellings, None

    def unspelled(self) -> AbsoluteField:
        """Return the same field, which writes its numbers in its own words."""
        modulus = self.absolute_modulus
        return AbsoluteField(self.base, modulus, self.index, self.words, self.change_of_basis)

    def _shown_basis(self) -> tuple[list[Node], fmpq_mat]:
        """Return the words that are shown, and the powers of t in them."""
        if self._shown is None:
            node = _respelled(tree.node_of(self.unspelled().generator), self.spellings)
            try:
                field, (generator,) = self.rationals.compositum([node])
            except LimitError:  # the radicals may generate more than their sum does
                field, generator = self, self.generator
            assert isinstance(field, AbsoluteField)
            powers = accumulate([generator] * (self.degree - 1), operator.mul, initial=field(1))
            self._shown = field.words, coordinate_rows(field, list(powers)) * field.change_of_basis
        return self._shown

    def in_words(self, values: Sequence[Scalar]) -> fmpq_mat:
        """Return the multiples of the words with which each value is shown, as rows."""
        return coordinate_rows(self, values) * self._shown_basis()[1]

    def describe(self, value: FieldNumber, generator: Node | None = None) -> Node:
        return _combination(self.in_words([value]).entries(), self._shown_basis()[0])

    def express(self, values: Sequence[Scalar | int]) -> list[Scalar]:
        if all(map(self.holds, values)):
            return [self(value) for value in values]
        # The values lie in this field just if they and its generator generate nothing larger.
        nodes = [tree.node_of(value) for value in (*values, self.generator)]
        common, (*moved, generator) = self.rationals.compositum(nodes)
        if common.degree != self.degree:
            raise InputError(OUTSIDE_THE_FIELD)
        basis = coordinate_rows(common, [generator**k for k in range(self.degree)])
        coordinates = exact.divide_right(coordinate_rows(common, moved), basis)
        return [self.element(row) for row in coordinates.tolist()]

    @cached_property
    def defining_polynomial(self) -> list[int]:
        return [int(c) for c in self.absolute_modulus.coeffs()]

    @property
    def prime_field(self) -> CoordinateField:
        return self.base

    def plain_coordinates(self, plain: Scalar | int) -> Sequence[Scalar | int]:
        # This runs for each entry of a sparse matrix, so it avoids the general conversions.
        given = plain._value.coeffs() if type(plain) is FieldNumber else [plain]
        coordinates = [int(c.p) if c.q == 1 else c for c in given if type(c) is fmpq]
        if len(coordinates) < len(given):
            return super().plain_coordinates(plain)
        return coordinates + [0] * (self.degree - len(coordinates))

    def irreducible_factors(self, poly: Poly) -> Factors:
        if poly.leading_coefficient() != 1:
            poly = monic(poly)
        factors = PolynomialRing(self.defining_polynomial).factor(self._by_coordinates(poly))
        return [(self._of_coordinates(factor), power) for factor, power in factors]

    def product_of_powers(self, powers: Iterable[tuple[Poly, int]]) -> Poly:
        converted = [(self._by_coordinates(factor), power) for factor, power in powers]
        return self._of_coordinates(PolynomialRing(self.defining_polynomial).product(converted))

    def _by_coordinates(self, poly: Poly) -> Coordinates:
        """Return the polynomial over Q that goes with each power of t."""
        rows = coordinate_rows(self, poly.coeffs()).transpose().tolist()
        return [fmpq_poly(row) for row in rows]

    def _of_coordinates(self, parts: Coordinates) -> Poly:
        length = max(part.length() for part in parts)
        return self.poly(self.element([part[k] for part in parts]) for k in range(length))

    def to_coefficients(self, matrix: Matrix) -> tuple[list[fmpz_mat], int]:
        parts = [
            self.base.to_coefficients(coefficient)
            for coefficient in FieldMatrix.of(matrix)._coefficients
        ]
        denominator = math.lcm(*(d for _, d in parts))
        return [coefficient * (denominator // d) for (coefficient,), d in parts], denominator

    def from_transposed_coefficients(self, coefficients: Sequence[fmpz_mat]) -> FieldMatrix:
        return FieldMatrix(
            self,
            [self.base.from_transposed_coefficients([coefficient]) for coefficient in coefficients],
        )

    @cached_property
    def _prime_and_root(self) -> tuple[int, int]:
        """Return a prime, and a root of the generator's polynomial modulo that prime."""
        return next(
            (p, int(root))
            for p in ascending_primes(2**23)
            for root, _ in nmod_poly(list(self.defining_polynomial), p).roots()
        )

    def _image(self, coefficients: Sequence[fmpz_mat]) -> nmod_mat:
        """Return the matrix modulo a prime, with a root in the place of t, by Horner's rule."""
        p, root = self._prime_and_root
        image = nmod_mat(coefficients[-1], p)
        for coefficient in reversed(coefficients[:-1]):
            image = image * root + nmod_mat(coefficient, p)
        return image

    def modular_image(self, matrix: Matrix) -> nmod_mat:
        return self._image(self.to_coefficients(matrix)[0])

    def has_independent_coefficient_rows(self, coefficients: Sequence[fmpz_mat]) -> bool:
        """Tell whether the rows are independent. Full rank in any image proves it."""
        image = self._image(coefficients)
        if exact.rank(image) == image.nrows():
            return True
        return super().has_independent_coefficient_rows(coefficients)

    def __str__(self) -> str:
        return f"Q({self.generator})"


def _combination(multiples: Sequence[fmpq], words: Sequence[Node]) -> Node:
    terms = zip(multiples, words, strict=True)
    return tree.add(tree.mul([tree.number(c), word]) for c, word in terms if c)


def _respelled(node: Node, spellings: Mapping[Node, Node]) -> Node:
    if node.op == "root":
        # A spelling may hold the roots of an earlier reading, but no root holds itself.
        others = {root: own for root, own in spellings.items() if root != node}
        return _respelled(spellings[node], others) if node in spellings else node
    args = (_respelled(arg, spellings) if isinstance(arg, Node) else arg for arg in node.args)
    return Node(node.op, tuple(args))


def coordinate_rows(field: Field, values: Sequence[Scalar]) -> fmpq_mat:
    """Return the coordinates of values in a field over Q, one row for each."""
    flat = [as_fraction(c) for x in values for c in field.coordinates(x)]
    return fmpq_mat(len(values), field.degree, flat)


@cache
def gaussian_field(rationals: CoordinateField) -> AbsoluteField:
    """Return Q(i), always as the same object."""
    words = [tree.number(1), tree.IMAGINARY_UNIT]
    return AbsoluteField(rationals, fmpq_poly([1, 0, 1]), 1, words, fmpq_mat([[1, 0], [0, 1]]))
