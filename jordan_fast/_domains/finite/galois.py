"""GF(q) as the field of a matrix's entries, which are python-flint's `fq_default`.

python-flint has no matrices over GF(q). So one is held as a matrix over GF(p) for each power of the
generator z: over GF(4), [[z, 1 + z]] is [[0, 1]] + z [[1, 1]].

A *standard* field is the one that python-flint picks for its order, by the Conway polynomial if one
is known. Beware that an `fq_default` is true even when it is zero.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import cast

import flint
import numpy as np
from flint import fmpq, fmpz, fmpz_mat, fq_default, fq_default_ctx, fq_default_poly
from numpy.typing import NDArray

from jordan_fast import InputError, LimitError
from jordan_fast._domains.finite.contexts import context_of, contexts_of, describe
from jordan_fast._domains.finite.extension import (
    FiniteExtension,
    FiniteFieldElement,
    is_same_finite_root,
    residues,
)
from jordan_fast._domains.finite.prime import PrimeField, prime_field
from jordan_fast._domains.finite.relative_extension import RelativeExtension
from jordan_fast._domains.trager import FieldNorms
from jordan_fast._kernels import conversion
from jordan_fast._linalg.coordinate_extension import CoordinateExtension
from jordan_fast._linalg.field import Extension, Factors, Field
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.packed.conversion import is_packed, packed_factors
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime.caching import cached_property
from jordan_fast._runtime.errors import Refuted, cell_name
from jordan_fast._runtime.limits import MAX_FIELD_DEGREE, MAX_MODULUS_BITS
from jordan_fast._runtime.time_limits import checkpoint, stoppable

# In a field up to this degree, a polynomial of at least this degree factors faster by its norm.
_NORM_FIELD_DEGREE, _NORM_DEGREE = 3, 40


class GaloisField(CoordinateExtension):
    """This is GF(p^k) for k > 1, in one of python-flint's contexts."""

    base: PrimeField

    def __init__(self, context: fq_default_ctx) -> None:
        self.context, self.degree = context, int(context.degree())
        self.characteristic = int(context.prime())
        self.base, self._zero = prime_field(self.characteristic), context.zero()
        self.modulus = self.base.poly(self.defining_polynomial)
        ring = flint.fq_default_poly_ctx(context)  # its stubs do not admit a list of elements
        self._polynomials = cast("Callable[[list[fq_default]], fq_default_poly]", ring)

    @cached_property
    def defining_polynomial(self) -> list[int]:
        return [int(c) for c in self.context.modulus().coeffs()]

    @property
    def order(self) -> int:
        return int(self.characteristic**self.degree)

    @cached_property
    def is_standard(self) -> bool:
        standard = standard_field(self.characteristic, self.degree)
        return self.defining_polynomial == standard.defining_polynomial

    def generator_names(self, aliases: Iterable[str]) -> dict[str, Scalar]:
        """Name the generator z, and as Sage does, that of each subfield GF(p^k) zk."""
        generator, p = self.generator, self.characteristic
        names = dict.fromkeys(("z", f"z{self.degree}", str(generator), *aliases), generator)
        if not self.is_standard:
            return names
        for degree in range(1, self.degree):
            if self.degree % degree == 0:
                names[f"z{degree}"] = generator ** ((self.order - 1) // (p**degree - 1))
        return names

    def __call__(self, value: Scalar | int) -> fq_default:
        if type(value) is fq_default:
            if self.holds(value):
                return value
            return self._embedded(value.to_list(), galois_field_of(value))
        if isinstance(value, FiniteFieldElement):
            return self._embedded(value.coeffs(), value._field)
        return self.context(value if type(value) is int else self.base.plain(value))

    def _embedded(self, coordinates: Sequence[Scalar | int], source: Field) -> fq_default:
        """Return the element of a subfield with these coordinates, as one of this field."""
        poly = self.poly(coordinates)
        if poly.degree() < 1:
            return poly[0]
        assert isinstance(source, Extension)
        return poly(self.root_for(source))

    @lru_cache(maxsize=64)  # noqa: B019
    def root_for(self, source: Extension) -> fq_default:
        """Return where a subfield's generator lies in this field: as Conway has it, if it can."""
        polynomial = self.poly(source.modulus.coeffs())
        power = (self.order - 1) // (self.characteristic ** absolute_degree(source) - 1)
        conway_root: fq_default = self.context.gen() ** power
        if polynomial(conway_root).is_zero():
            return conway_root
        roots = [root for root, _ in polynomial.roots()]
        if not roots:
            raise InputError(f"an element of {source} is not in {self}; use one field")
        return min(roots, key=lambda root: root.to_list())

    def holds(self, value: object) -> bool:
        if not isinstance(value, fq_default):
            return self.base.holds(value)
        try:
            _ = self._zero + value  # quicker than to compare the contexts
        except ValueError:
            return False
        return True

    def coordinates(self, value: Scalar | int) -> list[Scalar]:
        return [self.base(c) for c in self(value).to_list()]

    def element(self, coordinates: Sequence[Scalar | int]) -> fq_default:
        return fq_default([*residues(coordinates)], self.context)

    def numbered(self, number: int) -> fq_default:
        """Return the element whose coordinates are the digits of `number` in base p."""
        p = self.characteristic
        return self.element([number // p**k % p for k in range(self.degree)])

    @cached_property
    def _plain_field(self) -> FiniteExtension:
        return FiniteExtension(self.base, self.modulus)

    def plain(self, value: Scalar | int) -> FiniteFieldElement:
        """Return an element in a form that is false when it is zero."""
        return self._plain_field.element(self(value).to_list())

    @property
    def prime_field(self) -> PrimeField:
        return self.base

    def plain_coordinates(self, plain: Scalar | int) -> Sequence[Scalar | int]:
        return residues(self._plain_field.coordinates(plain))

    def poly(self, coefficients: Iterable[Scalar | int]) -> flint.fq_default_poly:
        return self._polynomials([self(c) for c in coefficients])

    def matrix(
        self, rows: int, columns: int, entries: Sequence[Scalar | int] | None = None
    ) -> FieldMatrix:
        if not entries:
            return FieldMatrix(self, [self.base.matrix(rows, columns) for _ in range(self.degree)])
        if contexts_of(entries) == [self.context]:  # then nothing needs converting
            elements = cast("Iterable[fq_default]", entries)
        else:
            elements = map(self, entries)
        by_power = zip(*map(fq_default.to_list, stoppable(elements)), strict=True)
        layers = [fmpz_mat(rows, columns, layer) for layer in stoppable(by_power)]
        return self.from_coefficients(layers)

    def irreducible_factors(self, poly: Poly) -> Factors:
        whole = _flint_poly(poly)
        if is_packed(self, whole.degree()):
            return packed_factors(self, whole.monic())
        if self.degree > _NORM_FIELD_DEGREE or whole.degree() < _NORM_DEGREE:
            return super().irreducible_factors(poly)
        norms, parts = _FrobeniusNorms(self), whole.factor_squarefree()[1]
        return [(f, int(power)) for part, power in parts for f in norms.split(part.monic())]

    def in_block_order(self, factors: Factors) -> Factors:
        def key(factor: Poly) -> tuple[int, list[list[int | fmpz]]]:
            return factor.degree(), [c.to_list()[::-1] for c in _flint_poly(-factor).coeffs()]

        return sorted(factors, key=lambda f: key(f[0]))

    def adjoin(self, factor: Poly) -> Extension:
        return RelativeExtension(self, factor)

    def is_same_root(self, first: Scalar | int, second: Scalar | int) -> bool:
        if not all(isinstance(x, FiniteFieldElement) or self.holds(x) for x in (first, second)):
            raise Refuted("J is not over a finite field")
        return is_same_finite_root(self, first, second)

    def express(self, values: Sequence[Scalar | int]) -> list[Scalar]:
        return [self.residue_of(value, "an entry") for value in values]

    def residue_of(self, entry: Scalar | int, place: str) -> Scalar:
        if isinstance(entry, fq_default | FiniteFieldElement):
            return self(entry)
        return self(self.base.residue_of(fmpq(entry) if isinstance(entry, int) else entry, place))

    def image_of(self, matrix: Matrix) -> Matrix:
        """Return a matrix of numbers that a user gave, in this field."""
        if not isinstance(matrix, FieldMatrix):
            coefficient = self.base.image_of(matrix)
            return FieldMatrix(
                self, [coefficient, *(coefficient * 0 for _ in range(1, self.degree))]
            )
        if matrix._field == self:
            return matrix
        places = (cell_name(i, j) for i in range(matrix.nrows()) for j in range(matrix.ncols()))
        return self.matrix(*matrix.shape, list(map(self.residue_of, matrix.entries(), places)))

    def height(self, matrix: Matrix) -> int:
        return 0

    def to_coefficients(self, matrix: Matrix) -> tuple[list[fmpz_mat], int]:
        return [
            self.base.to_coefficients(coefficient)[0][0]
            for coefficient in FieldMatrix.of(matrix)._coefficients
        ], 1

    def has_independent_rows(self, matrix: Matrix) -> bool:
        """Tell whether the rows are independent.

        They are, just if their multiples by 1, z, z^2, ... are independent over GF(p).
        """
        multiple, bands = FieldMatrix.of(matrix), []
        for _ in range(self.degree):
            checkpoint()
            layers = self.to_coefficients(multiple)[0]
            bands.append([conversion.to_array(layer) for layer in layers])
            multiple = multiple.times_generator()
        over_base = self.base.from_coefficients([integers_of(np.block(bands))])
        return self.base.has_independent_rows(over_base)

    def integer_coordinates(self, values: Iterable[Scalar | int]) -> tuple[fmpz_mat, int]:
        flat = [c for value in values for c in self(value).to_list()]
        return fmpz_mat(1, len(flat), flat), 1

    def primitive(self, vector: fmpz_mat) -> fmpz_mat:
        return self.base.primitive(vector)

    def conjugate(self, value: Scalar, index: int) -> Scalar:
        image: Scalar = self(value).frobenius(index)
        return image

    def root_name(self, index: int) -> None:
        return None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GaloisField) and bool(other.context == self.context)

    def __hash__(self) -> int:
        return hash(self.order)

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return galois_field, describe(self.context)

    def __str__(self) -> str:
        return f"GF({self.characteristic}^{self.degree})"


FiniteField = PrimeField | GaloisField


class _FrobeniusNorms(FieldNorms):
    """Trager's method over GF(q), where the conjugates come from Frobenius's map."""

    field: GaloisField

    def norm_factors(self, poly: Poly) -> Factors:
        field, base = self.field, self.field.base
        norm = conjugate = _flint_poly(poly)
        for _ in range(1, field.degree):
            conjugate = field._polynomials([c.frobenius() for c in conjugate.coeffs()])
            norm *= conjugate
        return base.irreducible_factors(base.poly(map(int, norm.coeffs())))

    def split_again(self, piece: Poly, failed_shift: int) -> list[Poly]:
        # A small field may run out of shifts, so python-flint factors the piece.
        return [factor for factor, _ in piece.factor()[1]]


def _flint_poly(poly: Poly) -> fq_default_poly:
    assert isinstance(poly, fq_default_poly)
    return poly


def integers_of(array: NDArray[np.integer]) -> fmpz_mat:
    """Return a two-dimensional array of integers, of any size, as python-flint's matrix."""
    if array.dtype == object:
        return fmpz_mat(len(array), int(array.shape[1]), array.ravel().tolist())
    return conversion.from_array(array)


def absolute_degree(field: object) -> int:
    """Return a field's degree over GF(p)."""
    return field.degree * absolute_degree(field.base) if isinstance(field, Extension) else 1


def _check_degree(degree: int) -> None:
    if degree > MAX_FIELD_DEGREE:
        raise LimitError(
            f"the field has degree {degree} over GF(p), and the limit is {MAX_FIELD_DEGREE}; "
            "write the matrix over a subfield"
        )


@lru_cache(maxsize=32)
def galois_field(
    p: int, coefficients: tuple[int, ...], name: str = "z", kind: str = "DEFAULT"
) -> GaloisField:
    """Return the field that this monic polynomial defines over GF(p)."""
    _check_degree(len(coefficients) - 1)
    modulus = flint.fmpz_mod_poly_ctx(prime_field(p).characteristic)(list(coefficients))
    if modulus.degree() < 2:
        raise InputError(f"{modulus} has a degree below 2; for GF({fmpz(p)}) give only the prime")
    if not (modulus.is_monic() and modulus.is_irreducible()):
        raise InputError(f"{modulus} is not monic and irreducible, as a field's polynomial must be")
    standard = standard_field(p, modulus.degree())
    if isinstance(standard, GaloisField):  # python-flint mixes only elements of one context
        _, its_coefficients, its_name, its_kind = describe(standard.context)
        if (its_coefficients, its_name) == (coefficients, name) and kind in ("DEFAULT", its_kind):
            return standard
    if p >= 2**64:
        kind = "FQ"
    elif kind == "DEFAULT" or (kind == "FQ_ZECH" and p ** modulus.degree() > 2**24):
        kind = "FQ_NMOD"  # tables of logarithms would be long, and need a primitive root
    return GaloisField(fq_default_ctx(modulus=modulus, var=name, fq_type=kind))


@lru_cache(maxsize=32)
def standard_field(p: int, degree: int) -> FiniteField:
    """Return GF(p^degree) as python-flint has it: by the Conway polynomial, if one is known."""
    _check_degree(degree)
    return GaloisField(fq_default_ctx(p, degree)) if degree > 1 else prime_field(p)


def field_of_order(order: int) -> FiniteField:
    """Return the standard field with so many elements, or raise InputError if there is none."""
    if order.bit_length() > MAX_MODULUS_BITS:
        raise LimitError(
            f"the order has {order.bit_length()} bits; the limit is {MAX_MODULUS_BITS}"
        )
    p_and_degree = prime_power(order)
    if p_and_degree is None:
        raise InputError(f"no field has {fmpz(order)} elements; give a power of a prime")
    return standard_field(*p_and_degree)


def prime_power(order: int) -> tuple[int, int] | None:
    """Return (p, k) with order = p^k, or None if it is no power of a prime."""
    if order < 2:
        return None
    for degree in range(1, order.bit_length()):
        checkpoint()
        p = fmpz(order).root(degree)
        if p**degree == order and p.is_probable_prime():
            return int(p), degree
    return None


@lru_cache(maxsize=32)
def field_of_context(context: fq_default_ctx) -> FiniteField:
    _check_degree(int(context.degree()))
    return GaloisField(context) if context.degree() > 1 else prime_field(int(context.prime()))


def galois_field_of(value: fq_default) -> FiniteField:
    """Return the field that an element of python-flint lies in."""
    return field_of_context(context_of(value))
