"""An operation on a user's number or polynomial passes the gate for memory here, before it starts.

python-flint does such an operation in one call, and ends the process if the result does not fit.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence
from typing import NamedTuple, SupportsIndex

import flint
from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from jordan_fast._domains.functions.elements import Formula, RationalFunction
from jordan_fast._domains.numbers.compounds import Compound
from jordan_fast._domains.numbers.number_field import FieldNumber
from jordan_fast._domains.numbers.parts import Part, Unevaluated
from jordan_fast._domains.numbers.sums import Sum
from jordan_fast._linalg.extension import Residue
from jordan_fast._linalg.polynomial import Polynomial
from jordan_fast._linalg.types import Poly, Scalar
from jordan_fast._runtime.limits import check_digits, keep_room_for_digits
from jordan_fast._runtime.time_limits import checkpoint

_WORD = 64  # bits, which even a zero coefficient takes
_SHORT_BITS = 2**14  # of a whole operand: the margin holds the product of two such
_TREND_BITS = 2**12  # powers that have grown by so much go on growing
_MOST_COMPOUND_EXPONENT = 1024  # a higher power is taken in a field, where its growth is watched
_OVER_FINITE_FIELDS = (flint.nmod_poly, flint.fmpz_mod_poly, flint.fq_default_poly)
_DIVISIONS = frozenset("floordiv mod divmod truediv".split())  # noqa: SIM905


class Size(NamedTuple):
    """About how many rational coefficients a value has, and the bits of the longest."""

    terms: int
    bits: int

    def check(self) -> None:
        check_digits(self.terms * (self.bits + _WORD))


def size_of(value: object) -> Size:
    if isinstance(value, fmpq):
        return Size(1, value.height_bits())
    if isinstance(value, Residue):
        return size_of(value._value)
    if isinstance(value, fmpq_poly):
        return Size(value.length(), value.numer().height_bits() + value.denom().bit_length())
    if isinstance(value, int | fmpz):
        return Size(1, value.bit_length())
    if isinstance(value, RationalFunction):
        coefficients = value._top.coeffs() + value._bottom.coeffs()
        return Size(len(coefficients) - 1, max(map(fmpz.bit_length, coefficients)))
    if isinstance(value, flint.fq_default_poly):
        context = value.context().base_field()
        return Size(value.length(), context.degree() * (context.prime().bit_length() + 4 * _WORD))
    if isinstance(value, flint.nmod_poly | flint.fmpz_mod_poly):
        return Size(value.length(), value.modulus().bit_length())
    if isinstance(value, fmpz_poly):
        return Size(value.length(), value.height_bits())
    if isinstance(value, Polynomial):
        return _joint_size(value.coeffs())
    if isinstance(value, Sum):
        return _joint_size(value._terms)
    if isinstance(value, Compound):
        return _joint_size(value._operands)
    return size_of(value._whole) if isinstance(value, Part) else Size(1, 0)


def _joint_size(values: Iterable[object]) -> Size:
    sizes = [size_of(value) for value in values]
    return Size(sum(max(1, s.terms) for s in sizes), max((s.bits for s in sizes), default=0))


def check_operation(first: object, second: object) -> None:
    """Pass the gate with a sum, a product or a quotient of two values."""
    if type(first) is fmpq and type(second) is fmpq:  # the usual case, which must stay quick
        if (bits := first.height_bits() + second.height_bits()) > _SHORT_BITS:
            check_digits(2 * bits)
        return
    (terms, bits), (other_terms, other_bits) = size_of(first), size_of(second)
    if (total := (terms + other_terms) * (bits + other_bits + _WORD)) > _SHORT_BITS:
        check_digits(total)


def check_entries(first: Iterable[Scalar], second: Iterable[Scalar]) -> None:
    """Keep room, until the job ends, for a product of any entries of two matrices."""
    sides = [[size_of(entry) for entry in entries] for entries in (first, second)]
    terms = sum(max((size.terms for size in sizes), default=0) for sizes in sides)
    bits = sum(max((size.bits for size in sizes), default=0) for sizes in sides)
    if bits > _TREND_BITS:
        keep_room_for_digits(terms * bits)


def whole_power(base: Scalar, exponent: int) -> Scalar:
    """Return a power of a scalar, or refuse it as soon as it is seen not to fit."""
    if isinstance(base, fmpq):
        bits = (abs(base.p) - 1).bit_length() + (base.q - 1).bit_length()
        check_digits(abs(exponent) * bits)
    elif abs(exponent) <= 2 or not isinstance(base, FieldNumber | Formula | Unevaluated):
        check_operation(base, base)
    elif exponent < 0:
        return whole_power(whole_power(base, -1), -exponent)
    elif isinstance(base, Part) and base._kind == "abs":
        whole_power(base._whole, exponent)  # the power below is the size of this one
    elif not isinstance(base, Unevaluated):
        return _by_squaring(base, exponent)
    elif isinstance(square := base**2, Compound) and exponent <= _MOST_COMPOUND_EXPONENT:
        check_operation(square, square)
    else:
        return _by_squaring(base._value, exponent)
    return base**exponent


def _by_squaring(base: Scalar, exponent: int) -> Scalar:
    """No bound can be set in advance, since a root of unity has short powers of any exponent."""
    result, trend = base, _TREND_BITS + 8 * size_of(base).bits
    for place in reversed(range(exponent.bit_length() - 1)):
        checkpoint()
        terms, bits = size_of(result)
        Size(2 * terms, 2 * bits).check()
        if bits > trend:  # each squaring that is left doubles them
            check_digits(bits << place)
        result = result**2 if isinstance(result, RationalFunction) else result * result
        if exponent >> place & 1:
            result *= base
    return result


def check_method(name: str, polynomial: Poly, arguments: Sequence[object]) -> None:
    """Pass the gate with a method of a polynomial. An operator is named as in `operator`."""
    length, size = polynomial.degree() + 1, size_of(polynomial)
    is_finite = isinstance(polynomial, _OVER_FINITE_FIELDS)
    counts = [abs(operator.index(x)) for x in arguments if isinstance(x, SupportsIndex)]
    if name in ("pow", "pow_trunc") and counts and len(counts) == len(arguments):
        exponent = counts[0]
        terms = counts[-1] if name == "pow_trunc" else exponent * (length - 1) + 1
        if name == "pow_trunc" and not is_finite:
            terms = min(terms, exponent * (length - 1) + 1)
        Size(terms, size.bits if is_finite else _power_bits(polynomial, exponent, terms)).check()
    elif name == "inflate" and counts:
        Size(length * counts[0], size.bits).check()
    elif name.endswith(("left_shift", "reverse", "_trunc", "mul_low")) and counts:
        if is_finite or name != "mul_low":  # over Q it stops at the end of the product
            Size(length + counts[0], size.bits if is_finite else 0).check()
    elif name == "integral" and not is_finite:  # the lcm of 1, ..., n has under 1.5 n bits
        Size(length, size.bits + 3 * length // 2).check()
    for other in arguments:
        check_operation(polynomial, other)
        if name in ("compose", "xgcd") or name.removeprefix("r") in _DIVISIONS:
            _check_with_polynomial(name, polynomial, other, is_finite)


def check_assignment(polynomial: object, power: int, coefficient: object) -> None:
    """Pass the gate with a polynomial that may grow to hold this power of x."""
    length, bits = size_of(polynomial)
    if isinstance(polynomial, _OVER_FINITE_FIELDS):
        Size(power, bits).check()
    else:
        Size(power, 0).check()
        Size(length, bits + size_of(coefficient).bits).check()


def _check_with_polynomial(name: str, polynomial: Poly, other: object, is_finite: bool) -> None:
    """Pass the gate with the results that outgrow a product."""
    (length, bits), (other_length, other_bits) = size_of(polynomial), size_of(other)
    if name == "compose":
        growth = 0 if is_finite else length * (other_bits + other_length.bit_length())
        Size((length - 1) * max(0, other_length - 1) + 1, bits + growth).check()
    elif name == "xgcd" and not is_finite:  # each coefficient is a minor of Sylvester's matrix
        Size(length + other_length, length * other_bits + other_length * bits).check()
    elif isinstance(polynomial, fmpq_poly) and isinstance(other, fmpq_poly | fmpz_poly):
        steps = abs(length - other_length) + 1
        if steps * steps * (bits + other_bits) > _SHORT_BITS**2 // _WORD:
            is_reflected = name.removeprefix("r") != name
            dividend, divisor = (other, polynomial) if is_reflected else (polynomial, other)
            if dividend.degree() >= divisor.degree() > 0:
                Size(steps, math.ceil(steps * _bits_of_a_step(fmpq_poly(divisor)))).check()


def _bits_of_a_step(divisor: fmpq_poly) -> float:
    """Return about how much each step of a long division adds: the bits of the largest root."""
    leading, *rest = (math.log2(abs(int(c)) or 1) for c in reversed(divisor.numer().coeffs()))
    return max(leading, *(bits / k for k, bits in enumerate(rest, 1)))


def _power_bits(polynomial: Poly, exponent: int, terms: int) -> int:
    """Return about the bits of the longest among the first coefficients of a power."""
    if not isinstance(polynomial, fmpq_poly):  # its products have checkpoints, and test the margin
        return 0
    numerators = [abs(c) for c in polynomial.numer().coeffs()] or [fmpz(0)]
    norm, denominator = sum(numerators, fmpz(0)), polynomial.denom()
    whole = exponent * ((norm - 1).bit_length() if norm else 0)
    # The coefficient of x^j is a sum of products in which at most j factors are not the constant.
    lowest = exponent * ((numerators[0] or fmpz(1)) - 1).bit_length()
    first = lowest + terms * (norm.bit_length() + exponent.bit_length())
    return min(whole, first) + exponent * (denominator - 1).bit_length()
