"""A closed root of a rational matrix is recognised here, so that its powers need no number field.

The entries of A^(1/b) lie in a field whose degree grows like b^n n!. But its k-th power is A^(k/b),
since a principal root divides each argument by b.
"""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple

import sympy
from flint import fmpq, fmpq_mat

from jordan_fast import InputError
from jordan_fast._engine.settings import Settings
from jordan_fast._expressions import roots
from jordan_fast._expressions.balls import enclose
from jordan_fast._expressions.precise import acb, acb_mat, arb, precision
from jordan_fast._functions.symbolic.matrix_functions import Job, power
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.simplest import simplest_between
from jordan_fast._notation.sympy_trees import symbol_node, sympy_to_node

_GUARD_BITS = 128


class Root(NamedTuple):
    """This says that a matrix is the principal root of this order of the radicand."""

    radicand: Job  # with the form that was found for the check
    order: int


def as_root(matrix: sympy.MatrixBase, settings: Settings) -> Root | None:
    """Guess the radicand in balls. It holds if its closed root is the matrix, term for term."""
    sums = matrix.atoms(sympy.RootSum)
    if not sums or not matrix.is_square or matrix.free_symbols or matrix.has(sympy.Float):
        return None
    powers = (part for total in sums for part in total.fun.expr.atoms(sympy.Pow))
    order = math.lcm(*(int(part.exp.q) for part in powers if part.exp.is_Rational))
    if order == 1 or not all(total.poly.domain.is_ZZ for total in sums):
        return None
    try:
        radicand = _rational_power(matrix, order)
        if radicand is None:
            return None
        job = Job(exact_matrix(radicand), settings)
        root = power(job, sympy.Rational(1, order))
    except InputError:
        return None
    return Root(job, order) if _terms(root) == _terms(matrix) else None


def _rational_power(matrix: sympy.Matrix, order: int) -> fmpq_mat | None:
    longest = max(max(abs(x.p), x.q).bit_length() for x in matrix.atoms(sympy.Rational))
    bits = _GUARD_BITS + 4 * (longest + order.bit_length())
    with precision(bits):
        balls = [_ball(entry, bits) for entry in matrix]
        balls = (acb_mat(matrix.rows, matrix.cols, balls) ** order).entries()
        if not all(x.is_finite() and x.imag.contains(0) for x in balls):
            return None
        entries = [simplest_between(_exact(x.real.lower()), _exact(x.real.upper())) for x in balls]
    if 3 * max(x.height_bits() for x in entries) > bits:  # any ball holds such a fraction
        return None
    return fmpq_mat(matrix.rows, matrix.cols, entries)


def _exact(end: arb) -> fmpq:
    mantissa, exponent = end.man_exp()
    return fmpq(2) ** int(exponent) * mantissa


def _ball(entry: sympy.Expr, bits: int) -> acb:
    total = acb(0)
    for term in sympy.Add.make_args(entry):
        if isinstance(term, sympy.RootSum):
            monic = tuple(fmpq(c.p, c.q) for c in term.poly.monic().all_coeffs()[::-1])
            x, node = symbol_node(*term.fun.variables), sympy_to_node(term.fun.expr, fmpq)
            total += sum(enclose(node, {x: root}, bits) for root in roots.sorted_roots(monic, bits))
        else:
            total += enclose(sympy_to_node(term, fmpq), {}, bits)
    return total


def _terms(matrix: sympy.Matrix) -> list[Counter[object]]:
    """Return each entry's terms, in a form that does not depend on the variable of a sum."""

    def plain(term: sympy.Expr) -> object:
        if not isinstance(term, sympy.RootSum):
            return term
        summand = term.fun.expr.xreplace({term.fun.variables[0]: sympy.Symbol("r")})
        return tuple(term.poly.all_coeffs()), summand

    return [Counter(map(plain, sympy.Add.make_args(entry))) for entry in matrix]
