"""An eigenvalue of a matrix over GF(q) lies in an extension of that field.

It is held as a polynomial over GF(q), and not over GF(p), so that it reads in the user's own
generator z: w^2 + z w. Its conjugates over GF(q) are its powers by q, q^2, and so on.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fq_default_poly

from jordan_fast._domains.finite.extension import FiniteFieldElement, composed_modulo
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.extension import Residue, SimpleExtension
from jordan_fast._linalg.field import Field, RootName
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.time_limits import checkpoint


class RelativeElement(Residue, FiniteFieldElement):
    """This element is a polynomial over GF(q) in a root w of `modulus`."""

    __slots__ = ()

    @property
    def minpoly(self) -> Poly:
        """Return the minimal polynomial over GF(q)."""
        field = self._field
        product, conjugate = field.poly([-self, 1]), field.conjugate(self, 1)
        while conjugate != self:
            checkpoint()
            product *= field.poly([-conjugate, 1])
            conjugate = field.conjugate(conjugate, 1)
        return field.base.poly([field.coordinates(c)[0] for c in product.coeffs()])

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0:
            return (1 / self) ** -exponent
        return type(self)(self._field, _power(self._poly, exponent, self._field.modulus))

    def _node(self, generator: Node | None = None) -> Node:
        return tree.polynomial_node(self._poly.coeffs(), generator or tree.name("w"))

    def __hash__(self) -> int:
        return hash(self._poly if self._poly.degree() > 0 else self._poly[0])

    def __reduce__(self) -> tuple[object, ...]:
        return self._field.element, (self._poly.coeffs(),)


def _power(base: Poly, exponent: int, modulus: Poly) -> Poly:
    assert isinstance(base, fq_default_poly) and isinstance(modulus, fq_default_poly)
    return base.pow_mod(exponent, modulus)


class RelativeExtension(SimpleExtension):
    """Root number i of the modulus is w^(q^i)."""

    def __init__(self, base: Field, modulus: Poly) -> None:
        super().__init__(base, modulus)
        self._roots = [base.poly([0, 1])]  # as many as have been asked for

    def element(self, coordinates: Sequence[Scalar | int]) -> RelativeElement:
        return RelativeElement(self, self.base.poly(coordinates))

    def conjugate(self, value: Scalar, index: int) -> Scalar:
        # The list grows in a copy, since another thread may be here too.
        roots, order = list(self._roots), self.characteristic**self.base.degree
        while len(roots) <= index:
            checkpoint()
            roots.append(_power(roots[-1], order, self.modulus))
        self._roots = roots
        return self.element(composed_modulo(self(value)._poly, roots[index], self.modulus).coeffs())

    def root_name(self, index: int) -> RootName:
        return RootName("w", None, None)

    def __str__(self) -> str:
        return f"GF({self.characteristic}^{self.degree * self.base.degree})"
