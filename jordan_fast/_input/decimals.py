"""This module gives the exact value of a decimal or a float. Rounding is never guessed at."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeAlias, TypeGuard

import numpy as np
from flint import fmpq, fmpz

from jordan_fast import InputError, LimitError
from jordan_fast._runtime.deferred import defer
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.limits import MAX_EXPONENT

if TYPE_CHECKING:
    from jordan_fast._input import simplest
else:
    defer(globals(), "jordan_fast._input", "simplest")

Floats: TypeAlias = Literal["decimal", "binary", "nearest"] | int

MODES = ("decimal", "binary", "nearest")
UNSIGNED = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:(?:[eEdD]|\*\^)[+-]?[0-9]++)?"

_PARTS = re.compile(r"([+-]?)([0-9]*)\.?([0-9]*)(?:(?:[eEdD]|\*\^)([+-]?)0*([0-9]+))?")
_EXPONENT = re.compile(r"[eEdD^]")
_SCIENTIFIC = re.compile(r"[+-]?[1-9]\.([0-9]{1,30})[eEdD]\+?([0-9]{1,9})")
_DOUBTFUL_DECIMALS = 4  # %g keeps five, of which the last may be a zero that it drops
_TYPED_DIGITS = 12
_TYPED_DIGITS_BY_BYTES = {2: 3, 4: 5}
_DOUBLE_DIGITS = 19  # programs print doubles with up to this many


def _is_a_mode(floats: object) -> TypeGuard[Floats]:
    is_digits = type(floats) is int and 0 < floats <= MAX_EXPONENT
    return is_digits or (isinstance(floats, str) and floats in MODES)


def checked_mode(floats: object) -> Floats | None:
    if floats is None or _is_a_mode(floats):
        return floats
    raise InputError(
        'floats= must be "decimal", "binary", "nearest" or a number of significant digits, '
        f"not {floats!r}"
    )


def to_digits(value: fmpq, digits: int) -> fmpq:
    """Round to so many significant digits. A tie goes to the even one."""
    if not value:
        return value
    size = int((value.p.bit_length() - value.q.bit_length()) * math.log10(2)) - 2
    while abs(value) >= fmpq(10) ** size:
        size += 1
    unit = fmpq(10) ** (size - digits)
    return round(Fraction(int((value / unit).p), int((value / unit).q))) * unit


def _as_printed(text: str) -> tuple[fmpq, int, fmpq]:
    """Return the value, its significant digits, and the unit of the last of them."""
    sign, whole, fraction, exponent_sign, exponent = _PARTS.fullmatch(text).groups("")  # type: ignore[union-attr]
    if len(exponent) > 9 or int(exponent or 0) > MAX_EXPONENT:
        raise LimitError(
            f"{excerpt(text)} has an exponent above {MAX_EXPONENT:,}, the limit; check it"
        )
    digits = (whole + fraction).rstrip("0")
    if not digits:
        return fmpq(0), 0, fmpq(1)
    unit = fmpq(10) ** (int(exponent_sign + exponent or 0) + len(whole) - len(digits))
    value = fmpz(digits) * unit
    return -value if sign == "-" else value, len(digits.lstrip("0")), unit


def read_decimal(text: str, floats: Floats | None) -> fmpq:
    """Return the exact value of a text that matches UNSIGNED, with or without a sign."""
    value, digits, unit = _as_printed(text)
    if isinstance(floats, int):
        return value if text.lstrip("+-").isdigit() else to_digits(value, floats)
    if floats == "decimal" or (floats is None and digits <= _TYPED_DIGITS):
        return value
    if value.q == 1 and not _was_a_large_float(text, value, digits):
        return value
    if floats is None:
        raise _looks_rounded(text, _TYPED_DIGITS)
    try:
        double = int(value.p) / int(value.q)
    except OverflowError:
        double = 0.0
    if floats == "binary" and not double:
        raise InputError(f'{excerpt(text)} is outside the range of a double; use floats="decimal"')
    if value.q == 1 and not double:
        return value
    if floats == "binary" or value.q == 1:
        return _exactly(double)
    bounds = [value]
    if digits > _TYPED_DIGITS:
        bounds += [value - unit / 2, value + unit / 2]
    if digits <= _DOUBLE_DIGITS and double:
        bounds += _rounding_interval(np.float64(double))
    return simplest.simplest_between(min(bounds), max(bounds))


def _was_a_large_float(text: str, value: fmpq, digits: int) -> bool:
    """Tell whether a number is a double past 2^53, which is whole only because it is rounded."""
    return digits > _TYPED_DIGITS and abs(value) > 2**53 and bool(_EXPONENT.search(text))


def hides_its_units(text: str) -> bool:
    """Tell whether a text hides its units digit, as 1.23457e+06 does when %g writes 1234567."""
    if (match := _SCIENTIFIC.fullmatch(text)) is None:
        return False
    return len(match[1].rstrip("0")) >= _DOUBTFUL_DECIMALS and int(match[2]) > len(match[1])


def read_float(given: float | np.floating, floats: Floats | None) -> fmpq | int:
    """Return the exact value that a Python or NumPy float of any width stands for."""
    if isinstance(given, float) and given.is_integer() and abs(given) <= 2**53:
        return to_digits(fmpq(int(given)), floats) if isinstance(floats, int) else int(given)
    number = np.float64(given) if isinstance(given, float) else given
    if not np.isfinite(number):
        raise InputError(f"{number} is not a finite number; replace it")
    exact = _exactly(number)
    if isinstance(floats, int):
        return to_digits(exact, floats)
    if floats == "binary" or (
        exact.q == 1
        and (floats == "nearest" or abs(exact) <= 2 ** (np.finfo(number.dtype).nmant + 1))
    ):
        return exact
    if floats == "nearest":
        return simplest.simplest_between(*_rounding_interval(number))
    value, digits, _ = _as_printed(np.format_float_scientific(number, unique=True))
    most = _TYPED_DIGITS_BY_BYTES.get(number.itemsize, _TYPED_DIGITS)
    if floats is None and digits > most:
        raise _looks_rounded(str(number), most)
    return value


def _exactly(number: float | np.floating) -> fmpq:
    return fmpq(*map(int, number.as_integer_ratio()))


def _rounding_interval(number: np.floating) -> list[fmpq]:
    """Return the numbers that round to this one."""
    with np.errstate(over="ignore", under="ignore"):
        neighbours = [np.nextafter(number, type(number)(to)) for to in (-math.inf, math.inf)]
    return [(_exactly(number) + _exactly(x if np.isfinite(x) else number)) / 2 for x in neighbours]


def _looks_rounded(text: str, digits: int) -> InputError:
    whole = to_digits(_as_printed(text)[0], digits)
    is_noise = whole == to_digits(whole, max(digits - 3, 2))  # as in 0.30000000000000004
    advice = f"floats={digits} (rounded to so many digits, which seems right here), " * is_noise
    return InputError(
        f"{excerpt(text)} has more than {digits} significant digits and may be rounded, which "
        f"would change an exact answer; give a fraction, or choose {advice}"
        'floats="decimal" (as printed), '
        '"binary" (the exact double) or "nearest" (the simplest fraction that rounds to it); '
        "in the command, --floats"
    )
