"""Evaluate expression trees exactly, in a number field that grows as they need it.

Each radical, root of unity or cosine is an *atom*: a known root of a known polynomial. That
polynomial is factored over the present field, and balls pick the factor that has the atom as a
root. A linear factor gives its value. Any other factor extends the field, which is at once
rewritten with a single generator, by the theorem of the primitive element.

For sqrt(2) + sqrt(3) + sqrt(6), the field grows to Q(sqrt(2)) and then to Q(sqrt(2) + sqrt(3)).
There x^2 - 6 splits, so the last atom adds nothing. Beside the generator's powers the tower keeps a
second basis, the *words* 1, sqrt(2), sqrt(3), sqrt(2) sqrt(3), in which results are shown.
"""

from __future__ import annotations

import itertools
import operator
from collections.abc import Sequence
from functools import lru_cache, reduce

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly, nmod, nmod_mat, nmod_poly

from jordan_fast import InputError, LimitError
from jordan_fast._domains.numbers.absolute_field import (
    AbsoluteField,
    coordinate_rows,
    gaussian_field,
)
from jordan_fast._domains.numbers.algebraic import (
    Enclose,
    as_fraction,
    ball,
    minpoly_of,
    principal_root,
    rational_square_root,
)
from jordan_fast._domains.numbers.norms import TowerNorms
from jordan_fast._domains.numbers.number_field import FieldNumber, NumberField, as_field_number
from jordan_fast._expressions import roots, tree
from jordan_fast._expressions.precise import acb, acb_poly, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg import exact_algebra as exact
from jordan_fast._linalg.field import CoordinateField, Field
from jordan_fast._linalg.subspaces import Echelon
from jordan_fast._linalg.types import Matrix, Poly, Scalar
from jordan_fast._runtime.errors import Reason, Transcendental, excerpt, pole
from jordan_fast._runtime.limits import MAX_FIELD_DEGREE, MAX_POWER_BITS, MAX_TOWER_DEGREE
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_PRIME = 2**61 - 1
_SIEVED = range(1001, 5000, 2)  # its primes may show that a field would be too large
_SMALL_DEGREE, _SHORT_BITS = 16, 500  # up to either, any generator of a subfield is quick enough


def too_large_a_field() -> InputError:
    return LimitError(
        f"the numbers may need a number field of degree above {MAX_FIELD_DEGREE}, the limit; "
        "use fewer different roots or rational approximations, or round a result with complex() "
        "or to_numpy() before you go on"
    )._because(Reason.LARGE_FIELD)


def keeps_roots_apart(image: nmod_poly, degree: int) -> bool:
    """Tell whether a prime has kept a polynomial's degree, and its roots apart."""
    return image.degree() == degree and image.gcd(image.derivative()).degree() == 0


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
        # By an earlier field's degree: the next field, and the old generator's powers in it.
        self._successor: dict[int, tuple[Field, fmpq_mat]] = {}
        self._words = [tree.number(1)]  # a basis of the field, as the user would write it
        self._word_values: list[Scalar] = [fmpq(1)]
        # These two may hold values in earlier fields, which `_lift` brings up.
        self._values: dict[Node, Scalar] = {}
        self._atoms: dict[Node, Scalar] = {}

    @property
    def degree(self) -> int:
        return self._field.degree

    def evaluate(self, node: Node) -> Scalar:
        """Return a tree's value in the present field, or as a fraction if it is one."""
        if node.op == "number":
            return as_fraction(node.args[0])
        if node not in self._values:
            checkpoint()
            self._values[node] = self._compute(node)
        return self._lift(self._values[node])

    def rational(self, node: Node) -> fmpq:
        """Return a tree's value, or raise InputError if it is not rational."""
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
            return self._root_of_unity(self._multiple_of_pi(node) / 2)
        if node.op == "cos":
            return self._cosine(self._multiple_of_pi(node) / 2)
        if node.op == "sin":  # the cosine of a quarter of a turn less
            return self._cosine(self._multiple_of_pi(node) / 2 - fmpq(1, 4))
        if node.op == "tan":
            sine, cosine = Node("sin", node.args), Node("cos", node.args)
            return self.evaluate(tree.mul([sine, tree.power(cosine, -1)]))
        if node.op == "root":
            return self._indexed_root(node)
        if node.op in ("re", "im"):
            return self.evaluate(self._by_conjugate(node))
        if node.op == "call" and node.args[0] == "conjugate":
            return self.evaluate(self._mirror(node.args[1]))
        raise _transcendental(node)

    def _by_conjugate(self, part: Node) -> Node:
        """Return Re z as (z + conj z) / 2, or Im z as -i (z - conj z) / 2."""
        (z,) = part.args
        if part.op == "re":
            return tree.mul([tree.number(tree.HALF), tree.add([z, tree.mul([self._mirror(z)])])])
        difference = tree.difference(z, self._mirror(z))
        return tree.mul([tree.number(-tree.HALF), tree.IMAGINARY_UNIT, difference])

    def _evaluate_all(self, nodes: Sequence[Node]) -> list[Scalar]:
        """Return several values in one field, although each may make the field grow."""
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
        """Return the principal k-th root."""
        if k == 1:
            return base
        word = tree.power(self.written(base), fmpq(1, k))
        if isinstance(base, fmpq) and k == 2:
            multiple, simplest = rational_square_root(base)
            if simplest != word:  # sqrt(8) is to be shown as 2 sqrt(2)
                return self.evaluate(simplest) * multiple
        if k > MAX_TOWER_DEGREE:
            raise too_large_a_field()
        return self._adjoin(word, [-base, *[0] * (k - 1), 1], principal_root(base, k))

    def _multiple_of_pi(self, call: Node) -> fmpq:
        """Return q, where the argument of exp is q pi I, or that of cos or sin is q pi."""
        multiple = self._over_pi(call.args[0], is_imaginary=call.op == "exp")
        if multiple is None:
            raise _transcendental(call)
        return multiple

    def _over_pi(self, node: Node, is_imaginary: bool) -> fmpq | None:
        """Return a tree divided by pi, or by pi I; None unless each term gives a fraction."""
        total = fmpq(0)
        for term in node.args if node.op == "add" else (node,):
            quotient = self._term_over_pi(_factors(term), is_imaginary)
            if quotient is None:
                return None
            total += quotient
        return total

    def _term_over_pi(self, factors: list[Node], is_imaginary: bool) -> fmpq | None:
        sums = [f for f in factors if f.op == "add" and tree.mentions(f, tree.PI)]
        if sums:  # multiply out, as in I (pi + pi/2)
            factors.remove(sums[0])
            expansion = tree.add(tree.mul([*factors, term]) for term in sums[0].args)
            return self._over_pi(expansion, is_imaginary)
        has_pi = tree.PI in factors
        if has_pi:
            factors.remove(tree.PI)
        if is_imaginary:
            factors.append(tree.power(tree.IMAGINARY_UNIT, -1))
        # A tower of its own keeps I out of the entries' field.
        quotient = Tower(self._rationals).evaluate(tree.mul(factors))
        if isinstance(quotient, fmpq) and (has_pi or quotient == 0):
            return quotient
        return None

    def _root_of_unity(self, turns: fmpq) -> Scalar:
        """Return exp(2 pi i turns), as a product of roots of unity of prime power orders."""
        order = turns.q
        if order > MAX_FIELD_DEGREE**2:
            raise too_large_a_field()
        value: Scalar = fmpq(1)
        for prime, exponent in order.factor():
            # By partial fractions, turns is the sum of these share / prime_power, modulo 1.
            prime_power = int(prime) ** exponent
            share = int(turns.p) * pow(int(order) // prime_power, -1, prime_power) % prime_power
            factor = self._primitive_root(int(prime), prime_power) ** share
            value = self._lift(value) * self._lift(factor)
        return value

    def _primitive_root(self, prime: int, order: int) -> Scalar:
        """Return exp(2 pi i / order), where the order is a power of the prime."""
        if order == 2:
            return fmpq(-1)
        word = tree.root_of_unity(fmpq(1, order))
        polynomial: list[Scalar | int] = [1] * prime  # (x^p - 1) / (x - 1)
        if order > prime:  # a p-th root of the one before
            polynomial = [-self._primitive_root(prime, order // prime), *[0] * (prime - 1), 1]
        return self._adjoin(word, polynomial, lambda _: acb(fmpq(2, order)).exp_pi_i())

    def _cosine(self, turns: fmpq) -> Scalar:
        """Return cos(2 pi turns), as a Chebyshev polynomial in cos(2 pi / q)."""
        if turns.q > MAX_FIELD_DEGREE**2:
            raise too_large_a_field()
        order = int(turns.q)
        word = Node("cos", (tree.mul([tree.number(fmpq(2, order)), tree.PI]),))
        # python-flint gives the minimal polynomial of twice the cosine.
        doubled = fmpq_poly(fmpz_poly.cos_minpoly(order))(fmpq_poly([0, 2]))
        minpoly = doubled / doubled.leading_coefficient()
        base = self._adjoin(word, minpoly.coeffs(), lambda _: acb(fmpq(2, order)).cos_pi())
        chebyshev = fmpq_poly(fmpz_poly.chebyshev_t(int(turns.p) % order))
        return _substitute(chebyshev % minpoly, base)

    def _indexed_root(self, node: Node) -> Scalar:
        coefficients, index = node.args
        if len(coefficients) > MAX_TOWER_DEGREE:
            raise too_large_a_field()
        if node not in self._atoms and self._is_surely_too_far(coefficients):
            raise too_large_a_field()
        return self._adjoin(
            node, coefficients, lambda bits: roots.sorted_roots(coefficients, bits)[index]
        )

    def _is_surely_too_far(self, coefficients: roots.Coefficients) -> bool:
        """Tell whether any further root of a polynomial would take the field past the limit.

        To factor it over this field takes seconds. But modulo a prime at which the generator has a
        value, each of those factors is a product of the ones that the prime shows.
        """
        field, polynomial = self._field, fmpq_poly(list(coefficients)).numer()
        known = sum(atom.op == "root" and atom.args[0] == coefficients for atom in self._atoms)
        degrees = set(range(1, MAX_FIELD_DEGREE // field.degree + 1))
        if not isinstance(field, NumberField) or polynomial.degree() - known in degrees:
            return False
        for p in (k for k in stoppable(_SIEVED) if fmpz(k).is_prime()):
            modulus, image = (nmod_poly(f, p) for f in (field.absolute_modulus.numer(), polynomial))
            if not (keeps_roots_apart(modulus, field.degree) and modulus.roots()):
                continue
            if keeps_roots_apart(image, polynomial.degree()):
                sums = {0}
                for degree in sorted(f.degree() for f, _ in image.factor()[1])[known:]:
                    sums |= {total + degree for total in sums}
                if not (degrees := degrees & sums):
                    return True
        return False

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
        index = roots.root_index(minpoly, lambda bits: ball(value, bits).conjugate())
        return Node("root", (minpoly, index))

    def _adjoin(self, word: Node, polynomial: Sequence[Scalar | int], enclose: Enclose) -> Scalar:
        """Return the root of a squarefree monic polynomial that `enclose` singles out."""
        if word not in self._atoms:
            factor = self._factor_at(self._field.poly([self._lift(c) for c in polynomial]), enclose)
            if factor.degree() == 1:
                self._atoms[word] = -factor[0]
            else:
                self._atoms[word] = self._grow(word, factor, enclose)
        return self._lift(self._atoms[word])

    def _pieces(self, polynomial: Poly) -> list[Poly]:
        """Return the irreducible factors of a squarefree polynomial over a number field.

        While the field has only square roots of fractions, each word is one too. Then by Kummer's
        theory x^2 - r splits only if its root is a rational multiple of a word.
        """
        field, constant = self._field, self._lift(polynomial[0])
        assert isinstance(field, NumberField)
        if polynomial.degree() != 2 or polynomial[1] or not isinstance(constant, fmpq):
            return TowerNorms(field).split(polynomial)
        for word in map(self._lift, stoppable(self._word_values)):
            square = self._lift(word * word)
            if not isinstance(square, fmpq):
                return TowerNorms(field).split(polynomial)
            ratio = -constant / square
            if ratio > 0 and ratio.p.is_square() and ratio.q.is_square():
                return [field.poly([word * ratio.sqrt() * sign, 1]) for sign in (1, -1)]
        return [polynomial]

    def _factor_at(self, polynomial: Poly, enclose: Enclose) -> Poly:
        """Return the irreducible factor over the present field that has the enclosed root."""
        field = self._field
        if field.degree * polynomial.degree() > MAX_TOWER_DEGREE:
            raise too_large_a_field()
        if isinstance(field, NumberField):
            factors = self._pieces(polynomial)
        else:
            factors = [factor for factor, _ in field.factor(polynomial)]
        for bits in roots.precisions():
            if len(factors) == 1:
                break
            with precision(bits):
                root = enclose(bits)
                factors = [f for f in factors if _may_vanish(f, root, bits)]
        return factors[0]

    def _grow(self, word: Node, factor: Poly, enclose: Enclose) -> Scalar:
        """Adjoin the enclosed root of an irreducible polynomial, and return that root.

        The new generator is the old one plus c times the root, for the first c that generates both.
        """
        old, degree = self._field, self._field.degree * factor.degree()
        if degree > MAX_FIELD_DEGREE:
            raise too_large_a_field()
        relative = NumberField(old, factor)
        previous = old.generator if isinstance(old, NumberField) else fmpq(0)
        for c in itertools.count(1):
            # Row k is the k-th power of the candidate, in the basis of all previous^i root^j.
            powers = _powers(relative.generator * c + previous, degree + 1)
            table = fmpq_mat([_flatten(power) for power in powers[:-1]])
            if self._rationals.has_independent_rows(table):
                break
        # So row i + j * old.degree of the inverse is previous^i root^j, in the new generator.
        inverse = _rational(exact.inverse(table))
        lower_terms = _rational(exact.product(fmpq_mat([_flatten(powers[-1])]), inverse))
        minpoly = fmpq_poly([*(-lower_terms).entries(), 1])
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
        """Return the coordinates of each value in the basis of words, as rows."""
        words = coordinate_rows(self._field, self._word_values)
        return _rational(exact.divide_right(coordinate_rows(self._field, values), words))

    def written(self, value: Scalar) -> Node:
        """Return the tree of a value of this tower, as a sum of words."""
        if isinstance(value := self._lift(value), fmpq):
            return tree.number(value)
        terms = zip(self._in_words([value]).entries(), self._words, strict=True)
        return tree.add(tree.mul([tree.number(c), word]) for c, word in terms)

    def spellings(self) -> dict[Node, Node]:
        """Return each generator so far that is written as a root of its polynomial, in words."""
        generators = (field.element([0, 1]) for field, _ in self._successor.values())
        nodes = ((tree.node_of(generator), generator) for generator in generators)
        return {node: self.written(generator) for node, generator in nodes if node.op == "root"}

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
        """Return the field that the values generate, and the values as its elements.

        That field may be less than the tower: sqrt(2) sqrt(3) alone needs only degree 2.
        """
        values = [self._lift(value) for value in values]
        if not any(isinstance(value, FieldNumber) for value in values):
            return self._rationals, values
        coordinates = coordinate_rows(self._field, values)
        generator = self._generator_for(coordinates)
        integer = as_field_number(generator * _integral_multiple(generator.minpoly))
        field, rows = self.field_of(integer)
        # `rows` has full row rank and spans every value, so the normal equations are exact.
        columns = rows.transpose()
        moved = exact.divide_right(
            exact.product(coordinates, columns), exact.product(rows, columns)
        )
        return field, [field.element(row) for row in moved.tolist()]

    def _generator_for(self, coordinates: fmpq_mat) -> FieldNumber:
        """Return one number that generates the same field as these rows of coordinates do."""
        whole = self._field
        assert isinstance(whole, NumberField)
        echelon, rank = exact.echelon(coordinates)
        span = _rational(echelon).tolist()[:rank]
        bits = max(c.height_bits() for row in span for c in row)
        if whole.degree > _SMALL_DEGREE and bits > _SHORT_BITS:
            # The echelon's rows are numbers of a great height, and the values mostly are not.
            rows = coordinates.tolist()
            span = [rows[i] for i in Echelon.of(self._rationals, coordinates.transpose()).pivots]
        # All but finitely many of these combinations will do.
        for c in itertools.count(1):
            guess = whole(sum(whole.element(row) * c**k for k, row in enumerate(span)))
            if _is_seen_to_generate(whole, guess):
                return whole.element([0, 1])
            powers = coordinate_rows(whole, _powers(guess, whole.degree))
            degree = exact.rank(powers)
            if degree == whole.degree:
                return whole.element([0, 1])
            if exact.rank(fmpq_mat(powers.tolist() + span)) == degree:
                return guess
        raise AssertionError("unreachable")


def _is_seen_to_generate(field: NumberField, value: FieldNumber) -> bool:
    """Return True only if a value's powers span the field, as a prime shows without their swell."""
    try:
        modulus, image = (
            nmod_poly([nmod(as_fraction(c), _PRIME) for c in poly.coeffs()], _PRIME)
            for poly in (field.modulus, value)
        )
    except ZeroDivisionError:
        return False
    power, rows = image**0, []
    for _ in range(field.degree):
        rows.append([power[k] for k in range(field.degree)])
        power = power * image % modulus
    return bool(nmod_mat(rows, _PRIME).rank() == field.degree)


def _rational(matrix: Matrix) -> fmpq_mat:
    assert isinstance(matrix, fmpq_mat)
    return matrix


def _may_vanish(poly: Poly, point: acb, bits: int) -> bool:
    return acb_poly([ball(c, bits) for c in poly.coeffs()])(point).contains(0)


def _factors(node: Node) -> list[Node]:
    """Return the factors of a product, and of the products within it, as a new list."""
    return [f for part in node.args for f in _factors(part)] if node.op == "mul" else [node]


def _powers(value: Scalar, count: int) -> list[Scalar]:
    """Return 1, value, value^2, ..., so many in all."""
    powers = [value**0]
    while len(powers) < count:
        checkpoint()
        powers.append(powers[-1] * value)
    return powers


def _flatten(value: Scalar) -> list[fmpq]:
    """Return the rational coordinates of an element of a field, or of an extension of one."""
    if isinstance(value, FieldNumber):
        return [x for c in value.coeffs() for x in _flatten(c)]
    return [fmpq(value) if isinstance(value, int | fmpz) else as_fraction(value)]


def _substitute(poly: fmpq_poly, value: Scalar) -> Scalar:
    """Return poly(value)."""
    terms = zip(_powers(value, poly.length()), poly.coeffs(), strict=False)
    return sum((power * c for power, c in terms), fmpq(0))


def height(value: Scalar) -> int:
    """Return the bits in the longest numerator or denominator among a value's coordinates."""
    return max(c.height_bits() for c in _flatten(value))


def _check_bits(bits: int | fmpz) -> None:
    if bits > MAX_POWER_BITS:
        raise too_many_bits()


@lru_cache(maxsize=256)
def minimal_polynomial(rationals: CoordinateField, node: Node) -> fmpq_poly:
    return minpoly_of(Tower(rationals).evaluate(node))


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
        power = [tree.power(atom.args[0], atom.args[1].args[0] * k)]
    elif atom.op in ("I", "exp"):
        power = [atom] * k
    else:
        power = [tree.power(atom, k)]
    turns, others = fmpq(0), []
    for factor in _factors(word) + power:
        if factor.op == "I":
            turns += fmpq(1, 4)
        elif factor.op == "exp":  # of the product q I pi, which is q/2 of a turn
            multiple = factor.args[0].args[0]
            turns += multiple.args[0] / 2
        else:
            others.append(factor)
    return tree.mul([*others, tree.root_of_unity(turns)])
