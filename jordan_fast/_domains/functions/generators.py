"""Rewrite expressions in as few generators as can be seen to suffice.

exp(2*t) is the square of exp(t), cos(2*x) is a polynomial in cos(x), and sqrt(4*a) is 2*sqrt(a).

For that, each exponent or angle is expanded into terms. Terms that differ only by a rational factor
are whole multiples of one *unit*: exp(t/2) and exp(t/3) are powers of the generator exp(t/6).

A relation that is not seen here cannot give a wrong form: see `confirmation`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache, reduce

from flint import fmpq, fmpq_mpoly_ctx, fmpz_poly

from jordan_fast import InputError, LimitError
from jordan_fast._domains.numbers.algebraic import rational_square_root
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.tree import Node
from jordan_fast._expressions.writing import to_text
from jordan_fast._runtime.errors import Transcendental, excerpt
from jordan_fast._runtime.time_limits import checkpoint

Monomial = tuple[tuple[Node, int], ...]  # bases with their exponents, in the order of their text
Sum = dict[Monomial, fmpq]  # the coefficient of each; the monomial () is 1

_MOST_TERMS = 256  # of an argument or a radicand, beyond which it is left as it is
_MOST_EXPONENT = 98  # a higher power is not multiplied out
_MOST_MULTIPLE = 1000  # of a unit
_POLE_BITS = 4096  # a value that balls this sharp cannot bound is taken for a pole
_ANGLE, _EXP = Node("angle"), Node("exp")  # these stand for the base, in a table of units
# Where each function is zero.
_ZEROS = dict.fromkeys(("asin", "atan", "asinh", "atanh", "erf"), 0)
_ZEROS |= dict.fromkeys(("log", "acos", "acosh"), 1)
_ONE, _MINUS_ONE = tree.number(1), tree.number(-1)


@lru_cache(maxsize=4096)
def is_algebraic(node: Node) -> bool:
    """Tell whether a tree is a number that a Tower takes."""
    if node.op in ("number", "I", "root"):
        return True
    if node.op in ("add", "mul", "re", "im"):
        return all(map(is_algebraic, node.args))
    if tree.names_in(node):
        return False
    if node.op == "pow" and _rational(node.args[1]) is not None:
        return is_algebraic(node.args[0])
    try:
        Tower(QQ).evaluate(node)
    except Transcendental:
        return False
    return True


def _product(first: Sum, second: Sum) -> Sum:
    product: Sum = {}
    for ours, a in first.items():
        checkpoint()
        for theirs, b in second.items():
            powers = dict(ours)
            for base, k in theirs:
                powers[base] = powers.get(base, 0) + k
            # I^2 is -1.
            squares, powers[tree.IMAGINARY_UNIT] = divmod(powers.get(tree.IMAGINARY_UNIT, 0), 2)
            coefficient = -a * b if squares % 2 else a * b
            factors = [(base, k) for base, k in powers.items() if k]
            monomial = tuple(sorted(factors, key=lambda factor: to_text(factor[0])))
            product[monomial] = product.get(monomial, fmpq(0)) + coefficient
    return _without_zeros(product)


def _without_zeros(terms: Sum) -> Sum:
    return {monomial: c for monomial, c in terms.items() if c}


def expanded(node: Node) -> Sum:
    """Expand a tree into a sum of rational multiples of products."""
    if node.op == "number":
        return _without_zeros({(): node.args[0]})
    if node.op == "add":
        total: Sum = {}
        for part in node.args:
            for monomial, c in expanded(part).items():
                total[monomial] = total.get(monomial, fmpq(0)) + c
        return _without_zeros(total)
    unexpanded: Sum = {((node, 1),): fmpq(1)}
    if node.op == "mul":
        factors = [expanded(part) for part in node.args]
    elif (k := _whole_exponent(node)) is not None and abs(k) <= _MOST_EXPONENT:
        base = expanded(node.args[0])
        if k < 0:
            if len(base) != 1:
                return {((summed(base), k),): fmpq(1)}
            base = {tuple((x, -e) for x, e in monomial): 1 / c for monomial, c in base.items()}
        factors = [base] * abs(k)
    else:
        return unexpanded
    if math.prod(map(len, factors)) > _MOST_TERMS:
        return unexpanded
    one: Sum = {(): fmpq(1)}
    return reduce(_product, factors, one)


def _rational(node: Node) -> fmpq | None:
    """Return the fraction that a tree expands to, or None if it is something else."""
    terms = expanded(node)
    return terms.get((), fmpq(0)) if terms.keys() <= {()} else None


def _whole_exponent(node: Node) -> int | None:
    """Return k if the tree is a k-th power for an integer k, and otherwise None."""
    exponent = _rational(node.args[1]) if node.op == "pow" else None
    return int(exponent) if exponent is not None and exponent.q == 1 else None


def _term(monomial: Monomial, c: fmpq) -> Node:
    return tree.mul([tree.number(c), *(tree.power(base, k) for base, k in monomial)])


def summed(terms: Sum) -> Node:
    """Return the one tree of a sum: its terms in the order of their text, and the constant last."""
    order = sorted(terms, key=lambda monomial: (not monomial, to_text(_term(monomial, fmpq(1)))))
    return tree.add(_term(monomial, terms[monomial]) for monomial in order)


def _as_a_power(terms: Sum, multiple: int) -> tuple[Node, int]:
    """Return h and a divisor k of `multiple`, with h^k for the sum and h positive unless k is 1.

    Only a constant has a sign that is known: pi^2 - 8 pi + 16 is (4 - pi)^2.
    """
    whole = summed(terms)
    atoms = list({(base, k > 0): None for monomial in terms for base, k in monomial})
    if tree.names_in(whole) or not atoms:
        return whole, 1
    context = fmpq_mpoly_ctx.get(("atom", len(atoms)))
    variables = dict(zip(atoms, context.gens(), strict=True))
    poly = context.constant(0)
    for monomial, c in terms.items():
        poly += math.prod((variables[base, k > 0] ** abs(k) for base, k in monomial), start=c)
    content, parts = poly.factor_squarefree()
    order = math.gcd(multiple, *(int(power) for _, power in parts))
    if content != 1 or order == 1:
        return whole, 1
    product = math.prod((f ** (power // order) for f, power in parts), start=poly**0)
    root = tree.add(
        _term(tuple((b, k if is_up else -k) for (b, is_up), k in zip(atoms, map(int, e)) if k), c)
        for e, c in product.terms()
    )
    ball = enclose(root, {}, _POLE_BITS)
    if ball.imag.is_zero() and (ball.real > 0 or (ball.real < 0 and order % 2 == 0)):
        return tree.mul([_ONE if ball.real > 0 else _MINUS_ONE, root]), order
    return whole, 1


def _gcd(first: fmpq, second: fmpq) -> fmpq:
    """Return the largest fraction of which both are whole multiples."""
    return fmpq(first.p.gcd(second.p), first.q.lcm(second.q))


class Rewriter:
    """A rewriter makes two passes. The first, over all the expressions, only finds the units."""

    def __init__(self, nodes: Iterable[Node]) -> None:
        self._units: dict[tuple[Node, Monomial], fmpq] = {}  # by base, and term of the exponent
        self._known: dict[Node, Node] = {}
        self._are_units_fixed = False
        for node in nodes:
            self.rewritten(node)
        self._are_units_fixed, self._known = True, {}

    def rewritten(self, node: Node) -> Node:
        """Return a tree as sums, products and whole powers.

        Its leaves are numbers, Node("constant") around an algebraic number, and Node("generator").
        """
        if node.op == "number":
            return node
        if node not in self._known:
            checkpoint()
            self._known[node] = self._rewritten(node)
        return self._known[node]

    def _rewritten(self, node: Node) -> Node:
        if node.op in ("add", "mul"):
            return Node(node.op, tuple(map(self.rewritten, node.args)))
        if (k := _whole_exponent(node)) is not None:
            return Node("pow", (self.rewritten(node.args[0]), tree.number(k)))
        if is_algebraic(node):
            return Node("constant", (node,))
        if node.op == "exp":
            return tree.mul(self._powers(_EXP, expanded(node.args[0])))
        if node.op == "pow":
            return self._power(node.args[0], expanded(node.args[1]))
        if node.op in ("cos", "sin", "tan"):
            cosine, sine = self._rotation(expanded(node.args[0]))
            if node.op == "tan":
                return _quotient(sine, cosine)
            return cosine if node.op == "cos" else sine
        if node.op == "call":
            return self._call(*node.args)
        if node.op == "branch":
            raise InputError(
                f"{excerpt(to_text(node))} is a root that has no formula; use the rational form"
            )
        return _generator(node)

    def _call(self, function: str, argument: Node) -> Node:
        if function in ("cosh", "sinh", "tanh"):
            return self._hyperbolic(function, argument)
        argument = summed(expanded(argument))
        if function in _ZEROS and argument == tree.number(_ZEROS[function]):
            return tree.number(0)
        call = Node("call", (function, argument))
        if function == "conjugate" and is_algebraic(argument):  # its names have cancelled
            return self.rewritten(call)
        if not (tree.names_in(argument) or enclose(call, {}, _POLE_BITS).is_finite()):
            raise InputError(
                f"{excerpt(to_text(call))} is not a finite number, or is too large or too near "
                "a pole to be bounded; correct it"
            )
        return _generator(call)

    def _hyperbolic(self, function: str, argument: Node) -> Node:
        """Return cosh, sinh or tanh in terms of the exponential."""
        up = self.rewritten(Node("exp", (argument,)))
        down = tree.power(up, -1)
        even, odd = tree.add([up, down]), tree.add([up, tree.mul([_MINUS_ONE, down])])
        if function == "tanh":
            return _quotient(odd, even)
        return _quotient(even if function == "cosh" else odd, tree.number(2))

    def _in_units(self, base: Node, monomial: Monomial, c: fmpq) -> tuple[Node, int]:
        """Return the unit for a term of an exponent or angle, and how many units the term is."""
        unit = _gcd(self._units.get((base, monomial), c), c)
        if not self._are_units_fixed:
            self._units[base, monomial] = unit
        if abs(c / unit) > _MOST_MULTIPLE:
            term_text, unit_text = (excerpt(to_text(_term(monomial, x))) for x in (c, unit))
            raise LimitError(
                f"{term_text} is more than {_MOST_MULTIPLE} times {unit_text}, the limit; "
                "name one function as a parameter"
            )
        return _term(monomial, unit), int(c / unit)

    def _power(self, base: Node, exponent: Sum) -> Node:
        """Return a power whose exponent is not an integer."""
        terms, factors = expanded(base), []
        if not terms:
            raise InputError("such a power of zero is not worked out here; write its value")
        if exponent.keys() == {()}:  # a positive square may leave a radical
            square = rational_square_root(reduce(_gcd, terms.values(), fmpq(0)))[0] ** 2
            terms = {monomial: c / square for monomial, c in terms.items()}
            factors.append(self.rewritten(tree.power(tree.number(square), exponent[()])))
            root, order = _as_a_power(terms, int(exponent[()].q))
            if order > 1:
                return tree.mul([*factors, self.rewritten(tree.power(root, exponent[()] * order))])
        return tree.mul([*factors, *self._powers(summed(terms), exponent)])

    def _powers(self, base: Node, exponent: Sum) -> Iterator[Node]:
        """Yield a factor of base^exponent for each term of the exponent. The base may be _EXP."""

        def raised_to(term: Node) -> Node:
            return Node("exp", (term,)) if base == _EXP else Node("pow", (base, term))

        for monomial, c in exponent.items():
            power = raised_to(_term(monomial, c))
            is_rational_power = base != _EXP and not monomial
            if is_algebraic(power) or (is_rational_power and c.q == 1):
                yield self.rewritten(power)
                continue
            if is_rational_power:
                # The generator must be a plain root, base^(1/k), and its relation holds the base.
                self._in_units(base, monomial, fmpq(1))
                self.rewritten(base)
            unit, multiple = self._in_units(base, monomial, c)
            yield tree.power(_generator(raised_to(unit)), multiple)

    def _rotation(self, angle: Sum) -> tuple[Node, Node]:
        """Return the cosine and the sine of a sum, by the addition theorems."""
        cosine, sine = _ONE, tree.number(0)
        for monomial, c in angle.items():
            even, odd = self._rotation_by_a_term(monomial, c)
            cosine, sine = (
                tree.add([tree.mul([cosine, even]), tree.mul([_MINUS_ONE, sine, odd])]),
                tree.add([tree.mul([sine, even]), tree.mul([cosine, odd])]),
            )
        return cosine, sine

    def _rotation_by_a_term(self, monomial: Monomial, c: fmpq) -> tuple[Node, Node]:
        """Return the cosine and the sine of one term, in those of its unit."""
        cosine, sine = (Node(name, (_term(monomial, c),)) for name in ("cos", "sin"))
        if is_algebraic(cosine):
            return Node("constant", (cosine,)), Node("constant", (sine,))
        unit, k = self._in_units(_ANGLE, monomial, c)
        x, y = (_generator(Node(name, (unit,))) for name in ("cos", "sin"))
        # With Chebyshev's polynomials, cos(k u) is T_k(x), and sin(k u) is y U_(k-1)(x).
        first_kind = tree.polynomial_node(fmpz_poly.chebyshev_t(abs(k)).coeffs(), x)
        second_kind = tree.polynomial_node(fmpz_poly.chebyshev_u(abs(k) - 1).coeffs(), x)
        return first_kind, tree.mul([_ONE if k > 0 else _MINUS_ONE, y, second_kind])


def _generator(node: Node) -> Node:
    return Node("generator", (node,))


def _quotient(top: Node, bottom: Node) -> Node:
    return tree.mul([top, tree.power(bottom, -1)])


def is_radical(generator: Node) -> bool:
    """Tell whether a generator is a root, such as sqrt(a), and not a power such as a^t."""
    return generator.op == "pow" and generator.args[1].op == "number"


def leaves(rewriter: Rewriter, nodes: Iterable[Node]) -> list[Node]:
    """List the generators and constants of rewritten trees, each radical after those in it."""
    in_order: dict[Node, None] = {}
    seen: set[int] = set()  # by identity, since the trees share their parts and hashing is dear

    def visit(node: Node) -> None:
        if id(node) in seen or node.op == "number":
            return
        seen.add(id(node))
        if node.op in ("generator", "constant"):
            if node.op == "generator" and is_radical(node.args[0]):
                visit(rewriter.rewritten(node.args[0].args[0]))
            in_order[node] = None
        else:
            for part in node.args:
                visit(part)

    for node in nodes:
        visit(node)
    return list(in_order)
