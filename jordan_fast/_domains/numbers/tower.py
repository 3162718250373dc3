"""Evaluate expression trees exactly, in a number field that grows as they need it."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Sequence
from functools import reduce
from typing import cast

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from jordan_fast import InputError, LimitError
from jordan_fast._domains.numbers.absolute_field import (
    AbsoluteField,
    coordinate_rows,
    gaussian_field,
)
from jordan_fast._domains.numbers.algebraic import (
    Enclose,
    ball,
    principal_root,
    rational_square_root,
)
from jordan_fast._domains.numbers.norms import TowerNorms
from jordan_fast._domains.numbers.number_field import FieldNumber, NumberField
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.precise import acb, acb_poly, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.errors import Transcendental, excerpt, pole
from jordan_fast._runtime.limits import MAX_FIELD_DEGREE, MAX_POWER_BITS, MAX_TOWER_DEGREE


def _too_large() -> LimitError:
    return LimitError(
        f"the entries may need a number field of degree above {MAX_FIELD_DEGREE}, the limit; "
        "use fewer different roots, or rational approximations"
    )


def _transcendental(node: Node) -> InputError:
    return Transcendental(
        f"{excerpt(to_text(node))} is not plainly an algebraic number, which is needed here; "
        "use fractions, radicals and roots of unity"
    )


class Tower:
    """A tower grows from Q to Q(a) to Q(a, b), and rewrites each step with a single generator."""

    def __init__(self, rationals: CoordinateField) -> None:
        self._rationals = rationals
        self._field: Field = rationals
        self._successor: dict[int, tuple[Field, fmpq_mat]] = {}  # by degree: how to move up
        self._words = [tree.number(1)]  # a basis of the field, as the user would write it
        self._word_values: list[Scalar] = [fmpq(1)]
        self._values: dict[Node, Scalar] = {}
        self._atoms: dict[Node, Scalar] = {}

    def evaluate(self, node: Node) -> Scalar:
        if node.op == "number":
            return cast(fmpq, node.args[0])
        if node not in self._values:
            self._values[node] = self._compute(node)
        return self._lift(self._values[node])

    def rational(self, node: Node) -> fmpq:
        value = self.evaluate(node)
        if not isinstance(value, fmpq):
            raise InputError(f"{excerpt(to_text(node))} must be rational here; correct it")
        return value

    def _compute(self, node: Node) -> Scalar:
        if node.op in ("add", "mul"):
            values = self._evaluate_all(node.args)
            if node.op == "mul":
                _check_bits(sum(map(height, values)))
            return reduce(operator.add if node.op == "add" else operator.mul, values)
        if node.op == "I":
            return self._root_of_unity(fmpq(1, 4))
        if node.op == "pow":
            return self._power(node)
        if node.op == "exp":
            return self._root_of_unity(self._half_turns(node, 1) / 2)
        if node.op in ("cos", "sin"):
            return self._cosine(self._half_turns(node, 0) / 2 - fmpq(node.op == "sin", 4))
        if node.op == "tan":
            return self.evaluate(
                tree.mul([Node("sin", node.args), tree.power(Node("cos", node.args), -1)])
            )
        if node.op == "root":
            return self._indexed_root(node)
        if node.op in ("re", "im"):
            sign = tree.number(1 if node.op == "re" else -1)
            unit = (
                tree.number(tree.HALF)
                if node.op == "re"
                else tree.mul([tree.number(-tree.HALF), tree.IMAGINARY_UNIT])
            )
            mirrored = tree.mul([sign, self._mirror(node.args[0])])
            return self.evaluate(tree.mul([unit, tree.add([node.args[0], mirrored])]))
        raise _transcendental(node)

    def _evaluate_all(self, nodes: Sequence[Node]) -> list[Scalar]:
        values = [self.evaluate(node) for node in nodes]
        return [self._lift(value) for value in values]

    def _lift(self, value: Scalar) -> Scalar:
        """Return `value` in the present field, or as a fraction if it is one."""
        while isinstance(value, FieldNumber):
            if value._poly.degree() < 1:
                return value._poly[0]
            if value._field is self._field:
                break
            field, images = self._successor[value._field.degree]
            value = field.element((coordinate_rows(value._field, [value]) * images).entries())
        return value

    def _power(self, node: Node) -> Scalar:
        base, exponent = self._evaluate_all(node.args)
        if not isinstance(exponent, fmpq):
            raise _transcendental(node)
        if not base and exponent < 0:
            raise pole(excerpt(to_text(node)))
        if base in (0, 1):
            return base if exponent else fmpq(1)
        if base == -1:
            return self._root_of_unity(exponent / 2)
        _check_bits(height(base) * abs(exponent.p))
        return self._radical(base, int(exponent.q)) ** int(exponent.p)

    def _radical(self, base: Scalar, k: int) -> Scalar:
        if k == 1:
            return base
        word = tree.power(self._written(base), fmpq(1, k))
        if isinstance(base, fmpq) and k == 2:
            multiple, simplest = rational_square_root(base)
            if simplest != word:
                return self.evaluate(simplest) * multiple
        if k > MAX_TOWER_DEGREE:
            raise _too_large()
        return self._adjoin(word, [-base, *[0] * (k - 1), 1], principal_root(base, k))

    def _half_turns(self, call: Node, units: int) -> fmpq:
        """Return q, where the argument of exp is q pi I, or that of cos or sin is q pi."""
        coefficient = self._over_pi(call.args[0], units)
        if coefficient is None:
            raise _transcendental(call)
        return coefficient

    def _over_pi(self, node: Node, units: int) -> fmpq | None:
        total = fmpq(0)
        for term in node.args if node.op == "add" else (node,):
            factors = list(_factors(term))
            inner = [f for f in factors if f.op == "add" and tree.mentions(f, tree.PI)]
            if inner:
                factors.remove(inner[0])
                spread = tree.add(tree.mul([*factors, part]) for part in inner[0].args)
                value = self._over_pi(spread, units)
            else:
                has_pi = tree.PI in factors
                if has_pi:
                    factors.remove(tree.PI)
                # Dividing by I in a tower of its own keeps I out of the entries' field.
                found = Tower(self._rationals).evaluate(
                    tree.mul([*factors, tree.power(tree.IMAGINARY_UNIT, -units)])
                )
                value = found if isinstance(found, fmpq) and (has_pi or not found) else None
            if value is None:
                return None
            total += value
        return total

    def _root_of_unity(self, turns: fmpq) -> Scalar:
        """Return exp(2 pi i turns), as a product of roots of unity of prime power orders."""
        order = turns.q
        if order > MAX_FIELD_DEGREE**2:
            raise _too_large()
        value: Scalar = fmpq(1)
        for prime, exponent in order.factor():
            part = int(prime) ** exponent
            share = int(turns.p) * pow(int(order) // part, -1, part) % part
            factor = self._primitive_root(int(prime), part) ** share
            value = self._lift(value) * self._lift(factor)
        return value

    def _primitive_root(self, prime: int, order: int) -> Scalar:
        if order == 2:
            return fmpq(-1)
        word = tree.root_of_unity(fmpq(1, order))
        polynomial: list[Scalar | int] = [1] * prime
        if order > prime:
            polynomial = [-self._primitive_root(prime, order // prime), *[0] * (prime - 1), 1]
        return self._adjoin(word, polynomial, lambda _: acb(fmpq(2, order)).exp_pi_i())

    def _cosine(self, turns: fmpq) -> Scalar:
        """Return cos(2 pi turns), as a Chebyshev polynomial in cos(2 pi / q)."""
        if turns.q > MAX_FIELD_DEGREE**2:
            raise _too_large()
        order = int(turns.q)
        word = Node("cos", (tree.mul([tree.number(fmpq(2, order)), tree.PI]),))
        doubled = fmpq_poly(fmpz_poly.cos_minpoly(order))(fmpq_poly([0, 2]))
        minpoly = doubled / doubled.leading_coefficient()
        base = self._adjoin(word, minpoly.coeffs(), lambda _: acb(fmpq(2, order)).cos_pi())
        return _substitute(fmpq_poly(fmpz_poly.chebyshev_t(int(turns.p) % order)) % minpoly, base)

    def _indexed_root(self, node: Node) -> Scalar:
        coefficients, index = node.args
        if len(coefficients) > MAX_TOWER_DEGREE:
            raise _too_large()
        return self._adjoin(
            node, coefficients, lambda bits: roots.sorted_roots(coefficients, bits)[index]
        )

    def _mirror(self, node: Node) -> Node:
        """Return the tree of the complex conjugate."""
        value = self.evaluate(node)
        if not isinstance(value, FieldNumber) or value.is_real:
            return node
        if node.op in ("add", "mul"):
            return Node(node.op, tuple(map(self._mirror, node.args)))
        if node.op == "pow" and node.args[1].op == "number" and node.args[1].args[0].q == 1:
            return Node("pow", (self._mirror(node.args[0]), node.args[1]))
        minpoly = tuple(value.minpoly.coeffs())
        return Node(
            "root", (minpoly, roots.root_index(minpoly, lambda b: ball(value, b).conjugate()))
        )

    def _adjoin(self, word: Node, polynomial: Sequence[Scalar | int], enclose: Enclose) -> Scalar:
        """Return the root of a squarefree monic polynomial that `enclose` singles out."""
        if word not in self._atoms:
            factor = self._factor_at(self._field.poly([self._lift(c) for c in polynomial]), enclose)
            self._atoms[word] = (
                -factor[0] if factor.degree() == 1 else self._grow(word, factor, enclose)
            )
        return self._lift(self._atoms[word])

    def _factor_at(self, polynomial: Poly, enclose: Enclose) -> Poly:
        field = self._field
        if field.degree * polynomial.degree() > MAX_TOWER_DEGREE:
            raise _too_large()
        if isinstance(field, NumberField):
            factors = TowerNorms(field).split(polynomial)
        else:
            factors = [factor for factor, _ in field.factor(polynomial)]
        for bits in roots.precisions():
            if len(factors) == 1:
                break
            with precision(bits):
                root = enclose(bits)
                factors = [
                    f
                    for f in factors
                    if acb_poly([ball(c, bits) for c in f.coeffs()])(root).contains(0)
                ]
        return factors[0]

    def _grow(self, word: Node, factor: Poly, enclose: Enclose) -> Scalar:
        """Move to Q(old generator + c root), for the first c that generates both."""
        old, degree = self._field, self._field.degree * factor.degree()
        if degree > MAX_FIELD_DEGREE:
            raise _too_large()
        relative = NumberField(old, factor)
        previous = old.generator if isinstance(old, NumberField) else fmpq(0)
        for c in itertools.count(1):
            powers = _powers(relative.generator * c + previous, degree + 1)
            table = fmpq_mat([_flatten(power) for power in powers[:-1]])
            if self._rationals.has_independent_rows(table):
                break
        inverse = table.inv()
        minpoly = fmpq_poly([*(-fmpq_mat([_flatten(powers[-1])]) * inverse).entries(), 1])
        index = roots.root_index(
            tuple(minpoly.coeffs()), lambda bits: enclose(bits) * c + ball(previous, bits)
        )
        field = self._field = NumberField(self._rationals, minpoly, index)
        rows = inverse.tolist()
        self._successor[old.degree] = field, fmpq_mat(rows[: old.degree])
        root = field.element(rows[old.degree])
        values = [self._lift(value) for value in self._word_values]
        self._word_values = [v * p for p in _powers(root, factor.degree()) for v in values]
        self._words = [
            _times_power(w, word, k) for k in range(factor.degree()) for w in self._words
        ]
        return root

    def _in_words(self, values: Sequence[Scalar]) -> fmpq_mat:
        """Return each value in terms of the words."""
        words, wanted = (
            fmpq_mat([_flatten(self._field(x)) for x in row]) for row in (self._word_values, values)
        )
        return words.transpose().solve(wanted.transpose()).transpose()

    def _written(self, value: Scalar) -> Node:
        if isinstance(value, fmpq):
            return tree.number(value)
        terms = zip(self._in_words([value]).entries(), self._words, strict=True)
        return tree.add(tree.mul([tree.number(c), word]) for c, word in terms)

    def field_of(self, generator: FieldNumber) -> tuple[AbsoluteField, fmpq_mat]:
        """Return Q(generator), and the powers of the generator in this tower, as rows."""
        minpoly = generator.minpoly
        powers = _powers(generator, minpoly.degree())
        words, change = self._words, self._in_words(powers)
        field = AbsoluteField(self._rationals, minpoly, generator.index, words, change)
        if field == (usual := gaussian_field(self._rationals)):
            field = usual
        return field, coordinate_rows(generator._field, powers)

    def smallest_field(self, values: Sequence[Scalar]) -> tuple[CoordinateField, list[Scalar]]:
        """Return the field that the values generate, which may be less than the tower; and they in
        it.
        """
        values = [self._lift(value) for value in values]
        if not any(isinstance(value, FieldNumber) for value in values):
            return self._rationals, values
        coordinates = coordinate_rows(self._field, values)
        echelon, rank = coordinates.rref()
        span = echelon.tolist()[:rank]
        whole = cast(NumberField, self._field)
        generator = whole.element([0, 1])
        for c in itertools.count(1):
            guess = whole(sum(whole.element(row) * c**k for k, row in enumerate(span)))
            powers = coordinate_rows(whole, _powers(guess, whole.degree)).tolist()
            degree = fmpq_mat(powers).rank()
            if degree == whole.degree:
                break
            if fmpq_mat(powers + span).rank() == degree:
                generator = cast(FieldNumber, guess)
                break
        field, rows = self.field_of(
            cast(FieldNumber, generator * _integral_multiple(generator.minpoly))
        )
        # `rows` has full row rank and spans every value, so the normal equations are exact.
        moved = (rows * rows.transpose()).solve(rows * coordinates.transpose()).transpose()
        return field, [field.element(row) for row in moved.tolist()]


def _factors(node: Node) -> list[Node]:
    return [f for part in node.args for f in _factors(part)] if node.op == "mul" else [node]


def _powers(value: Scalar, count: int) -> list[Scalar]:
    return list(itertools.accumulate([value] * (count - 1), lambda a, b: a * b, initial=value**0))


def _flatten(value: Scalar) -> list[fmpq]:
    """Return the rational coordinates of an element of a field, or of an extension of one."""
    return (
        [x for c in value.coeffs() for x in _flatten(c)]
        if isinstance(value, FieldNumber)
        else [cast(fmpq, value)]
    )


def _substitute(poly: fmpq_poly, value: Scalar) -> Scalar:
    return sum(
        (p * c for c, p in zip(poly.coeffs(), _powers(value, poly.length() + 1), strict=False)),
        fmpq(0),
    )


def height(value: Scalar) -> int:
    return max(fmpq(c).height_bits() for c in _flatten(value))


def _check_bits(bits: int | fmpz) -> None:
    if bits > MAX_POWER_BITS:
        raise too_many_bits()


def too_many_bits() -> LimitError:
    return LimitError(
        f"a power or product would exceed {MAX_POWER_BITS:,} bits, the limit; check its exponent"
    )


def _integral_multiple(minpoly: fmpq_poly) -> fmpz:
    """Return a small c such that c times a root is an algebraic integer."""
    multiple, degree = fmpz(1), minpoly.degree()
    for k in range(1, degree + 1):
        multiple *= (minpoly[degree - k] * multiple**k).q
    return multiple


def _times_power(word: Node, atom: Node, k: int) -> Node:
    """Return word atom^k, with the roots of unity gathered into one."""
    if atom.op == "pow":
        extra = [tree.power(atom.args[0], atom.args[1].args[0] * k)]
    else:
        extra = [atom] * k if atom.op in ("I", "exp") else [tree.power(atom, k)]
    turns, rest = fmpq(0), []
    for factor in _factors(word) + extra:
        if factor.op in ("I", "exp"):
            leading = factor.args[0].args[0] if factor.args else tree.number(tree.HALF)
            turns += leading.args[0] / 2
        else:
            rest.append(factor)
    return tree.mul([*rest, tree.root_of_unity(turns)])
