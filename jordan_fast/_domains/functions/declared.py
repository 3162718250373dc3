"""The signs that a formula can have, by what is declared of its parameters.

The answer is a set that holds every sign that occurs, and perhaps more. With a and b positive,
a + b has {1}, (a - b)^2 has {0, 1}, and a - b has all three. A formula that may not be real has
None. The rules are those of sums and products, on the formula and on each of its factors. A
square root is compared with the other terms by squaring.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import product

from flint import fmpq

from jordan_fast._domains.functions.assumptions import assumptions_of
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.factoring import factored
from jordan_fast._domains.functions.ring import Ring, Terms
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.tree import Node
from jordan_fast._runtime.time_limits import checkpoint

Signs = frozenset[int] | None

ZERO, POSITIVE, NEGATIVE = frozenset({0}), frozenset({1}), frozenset({-1})
REAL = ZERO | POSITIVE | NEGATIVE
_BITS = 256
_HALF = tree.number(fmpq(1, 2))
_MOST_ROOTS = 3  # that are squared away; each doubles the degree
_KEEP_THE_SIGN = ("sinh", "tanh", "atan", "asinh", "erf", "conjugate")  # of a real argument
_ALWAYS_POSITIVE = ("exp", "cosh", "erfc")


def signs_of(value: RationalFunction) -> Signs:
    """Return the signs that a formula may have, wherever its denominator is not zero."""
    top, bottom = (_of_terms(value._ring, terms) for terms in (value._top, value._bottom))
    return _product([top, bottom and bottom - ZERO])


def _of_terms(ring: Ring, terms: Terms) -> Signs:
    signs = _as_written(ring, terms)
    held = [(k, relation) for k, relation in ring.relations if terms.degrees()[k] > 0]
    if (signs is not None and len(signs) == 1) or not 0 < len(held) <= _MOST_ROOTS:
        return signs
    squared = _by_squaring(ring, terms, *held[0])
    return signs & squared if signs and squared else signs or squared


def _by_squaring(ring: Ring, terms: Terms, k: int, relation: Terms) -> Signs:
    """Return the signs of u + v g, where the variable g, number k, stands for a real square root.

    If the two terms pull apart, the sign of u^2 - (v g)^2 tells which is the larger.
    """
    generator, variable = ring.generators[k - 1], ring.variables[k - 1]
    radicand = variable**2 - relation
    if generator.op != "pow" or generator.args[1] != _HALF or radicand.degrees()[k] > 0:
        return None
    root = _of_terms(ring, radicand)
    if root is None or -1 in root:
        return None
    v, u = divmod(terms, variable)
    first = _of_terms(ring, u)
    second = _product([_of_terms(ring, v), _of_terms(ring, ring.scales.get(k, ring.one)), root])
    for side, other in ((POSITIVE, NEGATIVE), (NEGATIVE, POSITIVE)):
        if u and first and second and first <= side | ZERO and second <= other | ZERO:
            return _product([side, _of_terms(ring, ring.times(terms, u - v * variable))])
    return _sum([first, second])


def _as_written(ring: Ring, terms: Terms) -> Signs:
    # exp(u) is 1 plus a positive number where u is positive. It then stands for that number.
    shifted = [v + _exceeds_one(g) for g, v in zip(ring.generators, ring.variables, strict=True)]
    is_scaled = any(terms.degrees()[k] > 0 for k in ring.scales)  # that would bring exp(u) back
    if shifted != list(ring.variables) and not is_scaled:
        terms = terms.compose(ring.x, *shifted)
    whole = signs_of_tree(ring.written(terms, ring.one))
    if whole is None or len(whole) == 1:
        return whole
    content, factors = factored(terms)
    parts = [tree.power(ring.written(factor, ring.one), power) for factor, power in factors]
    return whole & (signs_of_tree(tree.mul([tree.number(content), *parts])) or REAL)


def _exceeds_one(generator: Node) -> int:
    has_names = generator.op == "exp" and tree.names_in(generator)
    return int(bool(has_names) and signs_of_tree(generator.args[0]) == POSITIVE)


def signs_of_tree(node: Node) -> Signs:
    """Return the signs that a tree may have, wherever it is defined."""
    checkpoint()
    op, args = node
    if op == "number":
        return ZERO if not args[0] else POSITIVE if args[0] > 0 else NEGATIVE
    if op == "name":
        return _of_a_name(node)
    if not tree.names_in(node):
        ball = enclose(node, {}, _BITS)
        if not ball.imag.is_zero():
            return None
        return POSITIVE if ball.real > 0 else NEGATIVE if ball.real < 0 else REAL
    if op == "add":
        signs = _sum(map(signs_of_tree, args))
        return _with_bounded_waves(args) if signs == REAL else signs
    if op == "mul":
        return _product(map(signs_of_tree, args))
    if op == "pow":
        return _of_a_power(*args)
    function, argument = args if op == "call" else (op, args[0])
    if function in ("re", "im"):
        return REAL
    if (inner := signs_of_tree(argument)) is None or function in _KEEP_THE_SIGN:
        return inner
    if function in _ALWAYS_POSITIVE or (function == "gamma" and inner == POSITIVE):
        return POSITIVE
    is_real = function in ("cos", "sin", "tan") or (function == "log" and inner == POSITIVE)
    return REAL if is_real else None


def _with_bounded_waves(terms: Sequence[Node]) -> Signs:
    """Return the signs of a real sum, whose constant may outweigh its sines and cosines."""
    constant, swing, others = fmpq(0), fmpq(0), []
    for term in terms:
        factors = term.args if term.op == "mul" else (term,)
        numbers = [factor.args[0] for factor in factors if factor.op == "number"]
        if len(numbers) == len(factors):
            constant += math.prod(numbers)
        elif len(numbers) + sum(factor.op in ("cos", "sin") for factor in factors) == len(factors):
            swing += abs(math.prod(numbers))
        else:
            others.append(signs_of_tree(term))
    if not swing or swing > abs(constant):
        return REAL
    side = POSITIVE if constant > 0 else NEGATIVE
    return _sum([side | ZERO if swing == abs(constant) else side, *others])


def _of_a_name(name: Node) -> Signs:
    known = assumptions_of(name)
    if not known.is_real:
        return None
    excluded = {1: known.is_nonpositive, -1: known.is_nonnegative, 0: known.is_nonzero}
    return frozenset(sign for sign, is_excluded in excluded.items() if not is_excluded)


def _of_a_power(base: Node, exponent: Node) -> Signs:
    signs = signs_of_tree(base)
    if signs is None or signs_of_tree(exponent) is None:
        return None
    if exponent.op == "number" and exponent.args[0].q == 1:
        return signs if exponent.args[0].p % 2 else frozenset(map(abs, signs))
    if -1 in signs:
        return None
    return signs if exponent.op == "number" else signs | POSITIVE  # 0^0 is 1


def _sum(terms: Iterable[Signs]) -> Signs:
    def plus(first: Signs, second: Signs) -> Signs:
        if first is None or second is None:
            return None
        pairs = list(product(first, second))
        return REAL if any(a * b < 0 for a, b in pairs) else frozenset(a or b for a, b in pairs)

    return reduce(plus, terms)


def _product(factors: Iterable[Signs]) -> Signs:
    def times(first: Signs, second: Signs) -> Signs:
        if first is None or second is None:
            return None
        return frozenset(map(math.prod, product(first, second)))

    return reduce(times, factors)
