"""The state of a search for chains in one field, and the moves that every method shares."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, cast

from jordan_fast._domains.content import content_of
from jordan_fast._domains.numbers.rationals import GAUSSIAN, QQ
from jordan_fast._linalg.chains import Chain, block_matrix, by_factor
from jordan_fast._linalg.field import EntryField, Extension, Field
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._teaching.algebra import GrowingLU, Vector, applied, is_zero, shifted, unit_vectors


class Factor(NamedTuple):
    """A Factor is an irreducible factor of the characteristic polynomial."""

    poly: Poly
    multiplicity: int
    longest: int  # its exponent in the minimal polynomial
    number: int


class Eigenvalue(NamedTuple):
    value: Scalar
    multiplicity: int
    longest: int
    factor: int  # the number of the factor that it is a root of
    root: int = 0  # which of the roots


class Found(NamedTuple):
    owner: Eigenvalue
    vectors: list[Vector]  # the eigenvector first


class Start(NamedTuple):
    description: str
    vector: Vector
    number: int


class Search:
    """A Search holds A over one field, some eigenvalues there, and their chains so far."""

    def __init__(self, field: Field, matrix: Matrix) -> None:
        self.field, self.n = field, matrix.nrows()
        self.columns: list[Vector] = [list(map(field, row)) for row in matrix.transpose().tolist()]
        self.units = unit_vectors(field, self.n)
        self.eigenvalues: list[Eigenvalue] = []
        self.others: list[Factor] = []  # the rest of the characteristic polynomial
        self.minimal: Factor | None = None  # if one root of this factor stands for all of them
        self.chains: list[Found] = []

    def take_linear_factors(self, factors: Sequence[Factor]) -> None:
        self.eigenvalues = [
            Eigenvalue(self.field(-f.poly[0]), *f[1:]) for f in factors if f.poly.degree() == 1
        ]
        self.others = [self._lifted(f) for f in factors if f.poly.degree() > 1]

    def take_root(self, root: Scalar, factor: Factor, factors: Sequence[Factor]) -> None:
        cofactor = self._lifted(factor).poly // self.field.poly([-root, 1])
        self.minimal, self.eigenvalues = factor, [Eigenvalue(root, *factor[1:])]
        self.others = [self._lifted(f) for f in factors if f.number != factor.number]
        self.others.append(factor._replace(poly=cofactor))

    def _lifted(self, factor: Factor) -> Factor:
        return factor._replace(poly=self.field.poly(factor.poly.coeffs()))

    @property
    def roots(self) -> range:
        """The numbers of the conjugate eigenvalues that this search serves."""
        return range(self.minimal.poly.degree() if self.minimal else 1)

    def conjugate(self, value: Scalar, root: int) -> Scalar:
        """Return a value with another root in the place of the one that was worked with."""
        if self.minimal is None:
            return value
        if self.field is GAUSSIAN:  # whose generator need not be that root
            return self.other_of_two(value) if root else value
        return cast(Extension, self.field).conjugate(value, root)

    def other_of_two(self, value: Scalar) -> Scalar:
        """Return the conjugate of a value in a quadratic extension, within that field."""
        constant, slope = self.field.coordinates(value)
        modulus = cast(Extension, self.field).modulus
        return self.field.element([constant - slope * modulus[1], -slope])

    def chains_of(self, eigenvalue: Eigenvalue) -> list[list[Vector]]:
        return [chain.vectors for chain in self.chains if chain.owner is eigenvalue]

    def sizes_of(self, eigenvalue: Eigenvalue) -> list[int]:
        return sorted(map(len, self.chains_of(eigenvalue)), reverse=True)

    def missing(self, eigenvalue: Eigenvalue) -> int:
        return eigenvalue.multiplicity - sum(self.sizes_of(eigenvalue))

    def neediest(self) -> Eigenvalue | None:
        """Return the eigenvalue that lacks the fewest vectors, of those that lack any."""
        return min(filter(self.missing, self.eigenvalues), key=self.missing, default=None)

    def vectors(self) -> list[Vector]:
        return [vector for chain in self.chains for vector in chain.vectors]

    def chain_from(self, eigenvalue: Eigenvalue, top: Vector) -> list[Vector]:
        """Return the chain of a generalized eigenvector, with its top last."""
        chain = []
        while not is_zero(top):
            chain.append(top)
            top = shifted(self.columns, eigenvalue.value, top)
        return chain[::-1]

    def is_new(self, eigenvalue: Eigenvalue, chain: list[Vector], size: int) -> bool:
        """Tell whether a chain has this size, and is independent of the earlier ones."""
        eigenvectors = [other[0] for other in self.chains_of(eigenvalue)]
        return len(chain) == size and GrowingLU(self.field, self.n, eigenvectors).append(chain[0])

    def starts(self, given: Vector | None) -> Iterator[Start]:
        """Yield start vectors. They end with every e_j, so one has a chain of greatest length."""
        field, n = self.field, self.n
        candidates = [
            ("the given vector", list(map(field, given or []))),
            ("the vector of all ones", [field(1)] * n),
            ("alternating signs", [field((-1) ** i) for i in range(n)]),
            ("the entries 1, 2, 3 and so on", [field(i + 1) for i in range(n)]),
            *(("a unit vector", unit) for unit in self.units),
        ]
        seen: list[Vector] = [[]]
        for number, (description, vector) in enumerate(candidates):
            if vector not in seen:
                seen.append(vector)
                yield Start(description, vector, number)

    def to_strip(self, keep: Eigenvalue) -> list[tuple[Factor, int]]:
        """Return the other factors, each with an exponent that is known to remove its part."""
        linear = [
            (
                Factor(self.field.poly([-e.value, 1]), e.multiplicity, e.longest, e.factor),
                e.longest if self.chains_of(e) else e.multiplicity,
            )
            for e in self.eigenvalues
            if e is not keep
        ]
        return linear + [(factor, factor.multiplicity) for factor in self.others]

    def stripped(self, keep: Eigenvalue, vector: Vector) -> Vector:
        """Return a vector without the parts that belong to the other eigenvalues."""
        for factor, exponent in self.to_strip(keep):
            for _ in range(exponent):
                vector = applied(self.columns, factor.poly, vector)
        return vector

    def partial_form(self, lu: GrowingLU) -> tuple[list[Vector], list[Vector]]:
        """Extend the factors to all the chains, and return the columns of P_i and J_i."""
        field, known = self.field, self.vectors()
        lu.catch_up(known)
        blocks = [Chain(field.poly([-c.owner.value, 1]), len(c.vectors)) for c in self.chains]
        form = [
            [*column, *[field(0)] * (self.n - len(known))]
            for column in block_matrix(field, blocks).transpose().tolist()
        ]
        basis = known + [self.units[j] for j in lu.free_rows]
        return basis, form + [lu.solve(self.columns[j]) for j in lu.free_rows]

    def powers(self, columns: list[Vector], eigenvalue: Eigenvalue) -> Iterator[list[Vector]]:
        """Yield M - eigenvalue I, its square and so on, for the matrix M with these columns."""
        power = self.units
        while True:
            power = [shifted(columns, eigenvalue.value, column) for column in power]
            yield power

    def gain(self, eigenvalue: Eigenvalue, exponent: int, nullity: int) -> int:
        """Return the dimensions in the kernel of a power that the known chains do not give."""
        return nullity - sum(min(size, exponent) for size in self.sizes_of(eigenvalue))

    def divisor(self, chain: Sequence[Vector], length: Callable[[Scalar], int]) -> Scalar:
        """Choose, of 1 and the eigenvector's entries, the divisor that leaves least to write.

        It takes the common factor of what is left with it.
        """
        flat = [x for vector in chain for x in vector]

        def with_content(unit: Scalar) -> Scalar:
            inverse = 1 / unit
            return unit * content_of([x * inverse for x in flat])

        def total_length(divisor: Scalar) -> int:
            inverse = 1 / divisor
            return sum(length(x * inverse) for x in flat)

        units = [self.field(1), *[x for x in chain[0] if x != 0][:6]]
        best = min(map(with_content, units), key=total_length)
        return self.field(1) if best == -1 else best


def factors_of(chains: Sequence[Chain]) -> list[Factor]:
    """Return the factors of a proved structure, the most repeated first."""
    factors = [
        Factor(poly, sum(chains[c].size for c in own), chains[own[0]].size, number)
        for number, (poly, own) in enumerate(by_factor(chains))
    ]
    return sorted(factors, key=lambda factor: -factor.multiplicity)


def gaussian_roots(field: EntryField, factors: Sequence[Factor]) -> list[Eigenvalue]:
    """Return the eigenvalues of a rational matrix if it takes i and no more to write them."""
    if field is not QQ or max((f.poly.degree() for f in factors), default=0) != 2:
        return []
    roots = []
    for factor in factors:
        for k, (piece, _) in enumerate(GAUSSIAN.factor(GAUSSIAN.poly(factor.poly.coeffs()))):
            if piece.degree() > 1:
                return []
            roots.append(Eigenvalue(-piece[0], *factor[1:], k))
    return roots
