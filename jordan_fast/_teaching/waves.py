"""For a real A, the terms of exp(A t) at conjugate eigenvalues add up to cosines and sines.

With M at the eigenvalue a + b i, the two terms add up to
exp(a t) (2 Re M cos(b t) - 2 Im M sin(b t)).
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb
from typing import NamedTuple

from flint import fmpq

from jordan_fast._domains.functions import declared
from jordan_fast._domains.functions.extension import FunctionExtension
from jordan_fast._domains.functions.signs import is_somewhere_real
from jordan_fast._domains.numbers.algebraic import rational_square_root
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import enclose, ordered_roots
from jordan_fast._expressions.precise import arb, precision
from jordan_fast._expressions.tree import Node
from jordan_fast._linalg.field import Extension
from jordan_fast._linalg.types import Scalar
from jordan_fast._results.output.document import Display, Math, Part, Sentence
from jordan_fast._teaching.notation import (
    MINUS_ONE,
    ONE,
    ZERO,
    equation,
    leaf,
    listing,
    negated,
    replaced,
    written,
)
from jordan_fast._teaching.surds import square_root
from jordan_fast._teaching.work import Work

_BITS = 256


class QuadraticWave(NamedTuple):
    """The roots of a quadratic are middle ± i frequency, with frequency = divisor / factor."""

    work: Work
    middle: Scalar
    frequency: Node
    divisor: Scalar
    factor: Node

    @property
    def rate(self) -> Node:
        return self.work.tree(self.middle)

    def amplitudes(self, entry: Scalar) -> tuple[Node, Node]:
        """Return what an entry of M gives the cosine and the sine.

        With M' for the conjugate of M, and d = ± i b, the sum M exp(d t) + M' exp(-d t) is
        (M + M') cos(b t) + (M - M') (d / b) sin(b t).
        """
        work, other = self.work, self.work.other_of_two(entry)
        sine = (entry - other) * (work.eigenvalues[0].value - self.middle) / self.divisor
        return work.tree(entry + other), tree.mul([work.tree(sine), self.factor])


class NamedWave(NamedTuple):
    """A root without a formula is rate + i frequency, where both are names or the rate is 0."""

    work: Work
    rate: Node
    frequency: Node
    formula: Node | None = None  # of the frequency, in square roots

    def amplitudes(self, entry: Scalar) -> tuple[Node, Node]:
        """Return 2 Re and -2 Im of a polynomial in the root, by the binomial theorem."""
        parts: tuple[list[Node], list[Node]] = [], []
        for k, coefficient in reversed(list(enumerate(self.work.field.coordinates(entry)))):
            for j in [k] if self.rate == ZERO else range(k + 1):
                multiple = self.work.tree(coefficient * ((2, -2, -2, 2)[j % 4] * comb(k, j)))
                powers = tree.power(self.rate, k - j), tree.power(self.frequency, j)
                parts[j % 2].append(tree.mul([multiple, *powers]))
        return self._simplified(tree.add(parts[0])), self._simplified(tree.add(parts[1]))

    def _simplified(self, amplitude: Node) -> Node:
        if self.formula is None:
            return amplitude
        tower = Tower(QQ)
        tower.evaluate(self.formula)
        return tower.written(tower.evaluate(replaced(amplitude, self.frequency, self.formula)))


Wave = QuadraticWave | NamedWave


class Waves:
    """Waves holds the conjugate pairs of some passes, and what must be said to name them."""

    def __init__(self, works: Sequence[Work]) -> None:
        # By pass and root. A pair stands at one of its roots, and the other has None.
        self.at: dict[tuple[Work, int], Wave | None] = {}
        self.naming: list[Part] = []
        self.is_conditional = False  # whether some pair is complex only for some parameters
        for work in works:
            if work.minimal is None:
                continue
            if len(work.roots) > 2:
                self._add_named(work)
            elif wave := _plain_wave(work) or self._wave_with_a_name(work):
                self.at |= {(work, 0): wave, (work, 1): None}

    def _wave_with_a_name(self, work: Work) -> QuadraticWave | None:
        """Return the pair of a real quadratic whose discriminant is, or may be, negative."""
        assert work.minimal is not None
        constant, slope, _ = work.minimal.poly.coeffs()
        square = work.tree(constant - slope**2 / 4)
        radical = tree.power(square, tree.HALF)
        if not _is_real(work) or 1 not in (declared.signs_of_tree(square) or declared.REAL):
            return None
        if not is_somewhere_real(radical):
            return None
        name, middle = work.page.name("omega beta"), work.field(-slope / 2)
        root = written(_complex(work.tree(middle), leaf(name)))
        if tree.names_in(square) and declared.signs_of_tree(square) != declared.POSITIVE:
            self.is_conditional |= (
                is_somewhere_real(tree.power(negated(square), tree.HALF)) is not False
            )
            left = written(square)
            condition = Math(f"{left.text} > 0", f"{left.latex} > 0")
            template = (
                "For real parameters with {}, two eigenvalues are {} and its conjugate, where"
            )
            self.naming.append(Sentence(template, [condition, root]))
        else:
            self.naming.append(Sentence("Two eigenvalues are {} and its conjugate, where", [root]))
        self.naming.append(Display([[name], [written(radical)]]))
        return QuadraticWave(work, middle, leaf(name), work.field(1), tree.power(leaf(name), -1))

    def _add_named(self, work: Work) -> None:
        """Give the roots of a real factor their values, and add the pairs among them."""
        assert work.minimal is not None
        coefficients = list(map(tree.node_of, work.minimal.poly.coeffs()))
        if not _is_real(work) or any(map(tree.names_in, coefficients)):
            return
        with precision(_BITS):
            roots = ordered_roots([enclose(c, {}, _BITS) for c in coefficients], _BITS)
        above = [k for k, root in enumerate(roots) if root.imag > 0]
        below = [k for k, root in enumerate(roots) if root.imag < 0]
        if not all(root.is_finite() for root in roots) or below != [k - 1 for k in above]:
            return  # the balls do not tell the pairs apart
        page, names = work.page, work.root_names
        is_even = all(c == ZERO for c in coefficients[1::2])  # then -conj(r) is a root with r
        for k, root in enumerate(roots):
            if k in below:
                self.at[work, k] = None
            elif k not in above:
                self.naming.append(Sentence("Take {}.", [_about(names[k], root.real)]))
            else:
                frequency = page.name("omega beta")
                rate, values = ZERO, [_about(frequency, root.imag)]
                if not (is_even and root.real.contains(0)):
                    name = page.name("alpha sigma")
                    rate, values = leaf(name), [_about(name, root.real), *values]
                value = equation(names[k], written(_complex(rate, leaf(frequency))))
                template = f"Take {{}}, with {listing(len(values))}, and let {{}} be its conjugate."
                self.naming.append(Sentence(template, [value, *values, names[k - 1]]))
                formula = _frequency_of(work, root.imag) if rate == ZERO else None
                if formula is not None:
                    self.naming.append(Display([[frequency], [written(formula)]]))
                self.at[work, k] = NamedWave(work, rate, leaf(frequency), formula)


def _frequency_of(work: Work, near: arb) -> Node | None:
    """Return ω in square roots, if i ω is a root of a rational x^4 + b x^2 + c."""
    assert work.minimal is not None
    coefficients = work.minimal.poly.coeffs()
    if len(coefficients) != 5 or not all(isinstance(x, fmpq) for x in coefficients):
        return None
    c, b = QQ(coefficients[0]), QQ(coefficients[2])
    s, radical = rational_square_root(abs(c))
    half = tree.number(tree.HALF)
    for sign in (ONE, MINUS_ONE):
        if c > 0 and radical == ONE:  # the frequencies have the product s, so the roots denest
            total, difference = square_root(b + 2 * s), square_root(b - 2 * s)
            formula = tree.mul([half, tree.add([total, tree.mul([sign, difference])])])
        else:
            spread = tree.mul([sign, square_root(b * b / 4 - c)])
            formula = tree.power(tree.add([tree.number(b / 2), spread]), tree.HALF)
        with precision(_BITS):
            if enclose(formula, {}, _BITS).real.overlaps(near):
                return formula
    return None


def _is_real(work: Work) -> bool:
    """Tell whether A is real. A case that stands for several conjugate values is not."""
    return isinstance(work.field, Extension) and work.field.base.is_real and not work.page.alias


def _complex(real: Node, imaginary: Node) -> Node:
    return tree.add([real, tree.mul([tree.IMAGINARY_UNIT, imaginary])])


def _about(name: Math, value: arb) -> Math:
    digits = "0" if value.contains(0) else value.mid().str(6, radius=False)
    mantissa, _, exponent = digits.partition("e")
    latex = rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else digits
    return Math(f"{name.text} ~ {digits}", rf"{name.latex} \approx {latex}")


def _plain_wave(work: Work) -> QuadraticWave | None:
    """Return the pair of a quadratic whose roots are plainly a ± b i."""
    assert work.minimal is not None
    constant, slope, _ = work.minimal.poly.coeffs()
    if isinstance(work.field, FunctionExtension):
        outside, inside = work.field.radical
        factor: Scalar = outside
        square = inside._as_rational()
    elif isinstance(slope, fmpq):
        factor, square = QQ(1), slope**2 / 4 - QQ(constant)
    else:
        return None
    if square is None or square > 0:
        return None
    rational, radical = rational_square_root(-square)
    multiple = work.field(factor * rational)
    radicand = 1 if radical == ONE else radical.args[0].args[0]
    frequency = tree.mul([work.tree(multiple), radical])
    return QuadraticWave(work, work.field(-slope / 2), frequency, multiple * radicand, radical)
