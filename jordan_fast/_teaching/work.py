"""Work is a search for chains that is written down as it goes."""

from __future__ import annotations

from collections.abc import Sequence

from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._results.output.document import Grid, Math
from jordan_fast._teaching.algebra import Vector, transposed
from jordan_fast._teaching.notation import (
    IDENTITY,
    NOTHING,
    ONE,
    A,
    bracketed,
    combined,
    leaf,
    negated,
    raised,
    replaced,
    written,
)
from jordan_fast._teaching.search import Eigenvalue, Found, Search
from jordan_fast._teaching.steps import Page
from jordan_fast._teaching.surds import in_surds


class Work(Search):
    """Work knows how to write the numbers of its field, and what its chains' vectors are called."""

    def __init__(self, field: Field, matrix: Matrix, page: Page) -> None:
        super().__init__(field, matrix)
        self.page = page
        self.x = written(getattr(field(1), "_variable", tree.X))  # which no parameter is called
        self.root_names: list[Math] = []  # if the roots have no formulas
        self.simplifies = True  # whether a chain may give way to one with smaller entries
        self._names: dict[tuple[int, int], list[Math]] = {}  # by a chain's number, and a root's

    # Names

    def save(
        self, eigenvalue: Eigenvalue, chain: list[Vector], names: list[Math] | None = None
    ) -> list[Math]:
        """Keep a chain for P, and return the names of its vectors: new ones, unless it has some."""
        if names:
            self._names[len(self.chains), 0] = names
        self.chains.append(Found(eigenvalue, chain))
        return self.names(self.chains[-1])

    def replace(self, number: int, chain: list[Vector]) -> None:
        """Put a chain, with new names, in the place of a kept one."""
        self.chains[number] = self.chains[number]._replace(vectors=chain)
        del self._names[number, 0]

    def names(self, chain: Found, root: int = 0) -> list[Math]:
        """Return the names of a kept chain's vectors, or of their conjugates."""
        key = next(k for k, own in enumerate(self.chains) if own is chain), root
        if key not in self._names:
            self._names[key] = [self.page.name("v b") for _ in chain.vectors]
        return self._names[key]

    def names_of(self, eigenvalue: Eigenvalue) -> list[list[Math]]:
        return [self.names(chain) for chain in self.chains if chain.owner is eigenvalue]

    # Numbers

    def tree(self, value: Scalar | int, root: int = 0) -> Node:
        """Return the tree of a value, or of its conjugate at another root."""
        value = self.field(value)
        if root and len(self.roots) == 2:
            value, root = self.other_of_two(value), 0
        if self.root_names:
            coordinates = [tree.shown(c) if c != 0 else 0 for c in self.field.coordinates(value)]
            node = tree.polynomial_node(coordinates, leaf(self.root_names[root]))
        else:
            node = tree.shown(value)
        return in_surds(replaced(node, *self.page.alias) if self.page.alias else node)

    def write(self, value: Scalar | int, root: int = 0) -> Math:
        return written(self.tree(value, root))

    def length(self, value: Scalar) -> int:
        return len(self.write(value).text)

    def best_divisor(self, chain: Sequence[Vector]) -> Scalar:
        """Choose the divisor that leaves least to write, and brings in no needless fraction."""

        def text(divisor: Scalar) -> str:
            inverse = 1 / divisor
            return "".join(self.write(x * inverse).text for vector in chain for x in vector)

        # In an extension, what clears the coordinates' fractions may be a needless factor.
        entries = [x for x in chain[0] if x != 0][:2] if self.minimal else []
        choices = [self.divisor(chain, self.length), *(x for x in entries if "/" not in text(x))]
        return min(choices, key=lambda divisor: len(text(divisor))) if entries else choices[0]

    def vector(self, vector: Vector, root: int = 0) -> Grid:
        return Grid([[self.write(entry, root) for entry in vector]], "vector")

    def rows(self, rows: Sequence[Vector], bar: int | None = None) -> Grid:
        return Grid([list(map(self.write, row)) for row in rows], bar=bar)

    def grid(self, columns: Sequence[Vector]) -> Grid:
        return self.rows(transposed(columns))

    # Polynomials

    def polynomial(self, poly: Poly) -> Node:
        coefficients = [self.tree(c) if c != 0 else 0 for c in poly.coeffs()]
        return tree.polynomial_node(coefficients, leaf(self.x))

    def of_matrix(self, poly: Poly, name: Math = A) -> Math:
        """Write a monic polynomial of a matrix, with brackets unless it is the matrix itself."""
        if poly.degree() == 1:
            return self.minus(-poly[0], name)
        terms = [
            (self.tree(c), raised(name, k) if k else IDENTITY) for k, c in enumerate(poly.coeffs())
        ]
        return bracketed(combined(terms[::-1]))

    def minus(self, value: Scalar, name: Math = A, root: int = 0) -> Math:
        """Write (M - value I), for the matrix with this name."""
        return self._less(name, self.tree(value, root), IDENTITY)

    def linear_factor(self, value: Scalar, root: int = 0) -> Math:
        return self._less(self.x, self.tree(value, root), NOTHING)

    def _less(self, name: Math, value: Node, unit: Math) -> Math:
        difference = combined([(ONE, name), (negated(value), unit)])
        return name if difference.text == name.text else bracketed(difference)
