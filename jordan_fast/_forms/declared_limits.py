"""With parameters, A^k or exp(A t) has a limit if the declared signs prove it for all values.

One eigenvalue stays: 1 for A^k, and 0 for exp(A t). Suppose that its multiplicity is the same at
all the declared values, that the parts of the others always die away, and that its blocks have size
1 in general. A rank can only fall, so they always have size 1. The general projector is then the
limit at every such value.

Each diagonal block is judged alone, by the first of these that applies.

- A chain or a compartment model: its arcs are positive, and its rows or its columns keep or lose
  mass. By Perron and Frobenius only a period can spoil the limit, and no polynomial is needed.
- Any other block with such arcs. Its dominant eigenvalue is real, so it is enough that the
  polynomial has positive coefficients, once it is shifted to the eigenvalue that stays.
- Routh's test on each factor, for A^k after the unit disc is mapped to the left half plane.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from jordan_fast import InputError
from jordan_fast._domains.functions.assumptions import assumptions_of
from jordan_fast._domains.functions.conjugation import conjugate
from jordan_fast._domains.functions.declared import (
    NEGATIVE,
    POSITIVE,
    ZERO,
    Signs,
    signs_of,
    signs_of_tree,
)
from jordan_fast._domains.functions.elements import RationalFunction, Row, coefficients_of
from jordan_fast._domains.functions.ring import THETA
from jordan_fast._domains.numbers.rationals import GAUSSIAN
from jordan_fast._engine import driver
from jordan_fast._expressions.tree import PI, Node, names_in, node_of, shown_polynomial, substituted
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.sparse import strong_blocks
from jordan_fast._linalg.types import Poly
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.parametric.base import ParametricOperator
from jordan_fast._operators.parametric.berkowitz import block_charpoly
from jordan_fast._operators.sparse.base import as_dense
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_SHOWN = 120  # characters of a formula in a refusal
_DYING = {  # what an eigenvalue needs, by the one that stays and the sign of the infinity
    (0, 1): "a negative real part",
    (0, -1): "a positive real part",
    (1, 1): "a size below 1",
    (1, -1): "a size above 1",
}


class _Demand(NamedTuple):
    """The roots of `factor` die away just if this value, and the others demanded, are positive."""

    factor: Poly
    value: RationalFunction
    signs: Signs


def require_a_limit(matrix: Operator, name: str, fixed: int, sign: int) -> None:
    """Raise InputError unless the projector at `fixed` is the limit at all the declared values.

    `name` is that of the process, and `sign` that of the infinity.
    """
    dense = as_dense(matrix)
    assert isinstance(dense, ParametricOperator)
    doubts = []
    for nodes in strong_blocks(dense.nonzeros):
        for demand in _unmet_demands(dense, nodes, fixed, sign):
            if demand.signs is not None and 1 not in demand.signs:
                raise InputError(
                    f"{name} has no limit for general values: the part of "
                    f"{_eigenvalue(demand.factor)} does not die away"
                )
            doubts.append(demand)
    staying = driver.sizes_of(matrix, [matrix.field.poly([-fixed, 1])])
    if staying and staying[0].size > 1:
        raise InputError(
            f"{name} has no limit for general values: the eigenvalue {fixed} has a block of size "
            f"{staying[0].size}, so it grows without bound"
        )
    if doubts:
        raise _undecided(dense, name, doubts, fixed, sign)


def _unmet_demands(
    matrix: ParametricOperator, nodes: Sequence[int], fixed: int, sign: int
) -> Iterator[_Demand]:
    """Yield what a diagonal block needs, and the declared signs do not give."""
    field, rows = matrix.field, matrix.exact._rows
    block = [[rows[i][j] for j in nodes] for i in nodes]
    # As t falls, exp(A t) is a flow of -A. The inverse of a chain is no chain.
    if sign < 0 and fixed == 0:
        block = [[-entry for entry in row] for row in block]
    has_arcs = (sign > 0 or fixed == 0) and _has_positive_arcs(block, fixed)
    is_aperiodic = has_arcs and (fixed == 0 or _period(block) == 1)
    for lines in (block, list(zip(*block, strict=True))) if has_arcs else ():
        gaps = {signs_of(sum(line, field(-fixed))) for line in stoppable(lines)}
        leaks = NEGATIVE in gaps and gaps <= {ZERO, NEGATIVE, ZERO | NEGATIVE}
        if leaks or (gaps == {ZERO} and is_aperiodic):
            return
    fixed_factor = field.poly([-fixed, 1])
    factors = field.factor(block_charpoly(matrix, nodes))
    moving = [factor for factor, _ in factors if factor != fixed_factor]
    if has_arcs and sign > 0 and (is_aperiodic or len(moving) == len(factors)):
        whole = field.product_of_powers([(factor, 1) for factor in moving])
        shifted = _substituted(matrix, whole, [fixed, 1], [1])
        if all(signs_of(c) == POSITIVE for c in shifted):
            return
    for factor in moving:
        for value in _routh_demands(matrix, factor, fixed, sign):
            if (signs := signs_of(value)) != POSITIVE:
                yield _Demand(factor, value, signs)


def _has_positive_arcs(block: list[Row], fixed: int) -> bool:
    """Tell whether each entry is zero or always positive. A flow may have any real diagonal."""
    for i, row in enumerate(block):
        for j, entry in enumerate(stoppable(row)):
            signs = signs_of(entry) if entry else POSITIVE
            if signs != POSITIVE and (signs is None or i != j or fixed != 0):
                return False
    return True


def _period(block: list[Row]) -> int:
    """Return the gcd of the lengths of the cycles in a strongly connected block."""
    depth, queue, period = {0: 0}, [0], 0
    for i in queue:  # which grows meanwhile
        for j in (j for j, entry in enumerate(stoppable(block[i])) if entry):
            if j not in depth:
                depth[j] = depth[i] + 1
                queue.append(j)
            period = math.gcd(period, depth[i] + 1 - depth[j])
    return period


def _substituted(matrix: ParametricOperator, poly: Poly, top: list[int], bottom: list[int]) -> Row:
    """Return the d + 1 coefficients of bottom^d poly(top / bottom), for two linear polynomials."""
    field, degree = matrix.field, poly.degree()
    above, below, total = field.poly(top), field.poly(bottom), field.poly([])
    for k, coefficient in enumerate(stoppable(coefficients_of(poly))):
        total += above**k * below ** (degree - k) * coefficient
    return [field(total[k]) for k in range(degree + 1)]


def _routh_demands(matrix: ParametricOperator, factor: Poly, fixed: int, sign: int) -> Row:
    """Return values that are all positive just if the parts of a factor's roots die away."""
    real = _with_conjugate_roots(matrix, factor)
    if fixed == 0:
        coefficients = _substituted(matrix, real, [0, sign], [1])
        coefficients = [c * coefficients[-1] for c in coefficients]  # the last is 1 or -1
    else:  # (1 + x) / (1 - x) is inside the unit circle just if x is left of the axis
        coefficients = _substituted(matrix, real, [1, sign], [1, -sign])
        if sign < 0:  # the roots must lie outside, where they leave the common sign open
            coefficients = [c * coefficients[0] for c in coefficients]
    # The test is for real polynomials: of another, a negative coefficient proves nothing.
    if unreal := [c for c in coefficients_of(real) if signs_of(c) is None]:
        return [c for c in coefficients if signs_of(c) is None] or unreal
    if any(signs_of(c) != POSITIVE for c in coefficients):
        return coefficients  # that is the plainer demand, and up to degree 2 the only one
    upper, lower, column = coefficients[::-2], coefficients[-2::-2], []
    while lower:
        checkpoint()
        column.append(lower[0])
        if not lower[0]:
            break
        ratio = upper[0] / lower[0]
        pairs = zip_longest(upper[1:], lower[1:], fillvalue=matrix.field(0))
        upper, lower = lower, [a - ratio * b for a, b in pairs]
    # After a value whose sign is open, the later ones say nothing for certain.
    return next(([value] for value in column if signs_of(value) != POSITIVE), [])


def _with_conjugate_roots(matrix: ParametricOperator, factor: Poly) -> Poly:
    """Return a factor times its conjugate, if I is all that keeps it from being real."""
    ring = matrix.field.ring
    are_real = all(g == THETA or signs_of_tree(g) is not None for g in ring.generators)
    if ring.constants != GAUSSIAN or not are_real:
        return factor
    mirrored = matrix.field.poly(map(conjugate, coefficients_of(factor)))
    return factor if mirrored == factor else factor * mirrored


def _eigenvalue(factor: Poly) -> str:
    if factor.degree() == 1:
        return f"the eigenvalue {excerpt(str(-factor[0]), _SHOWN)}"
    return f"a root of {excerpt(to_text(shown_polynomial(factor)), _SHOWN)}"


def _is_complex(value: RationalFunction) -> bool:
    """Tell whether a formula may not be real even for positive parameters."""
    node = node_of(value)
    return signs_of_tree(substituted(node, dict.fromkeys(names_in(node), PI))) is None


def _may_be_declared_positive(name: Node) -> bool:
    """Tell whether that would be news, and agree with what is declared."""
    signs = signs_of_tree(name)
    return assumptions_of(name).is_real is None if signs is None else signs > POSITIVE


def _undecided(
    matrix: ParametricOperator, name: str, doubts: list[_Demand], fixed: int, sign: int
) -> InputError:
    field = matrix.field
    for doubt in doubts:
        if doubt.signs is None and _is_complex(doubt.value):
            demand = _DYING[fixed, sign]
            unknown = [t for t, x in field.names.items() if assumptions_of(x).is_real is None]
            remedy = f"declare {', '.join(unknown)} real, as SymPy symbols, or " if unknown else ""
            return InputError(
                f"the limit of {name} depends on whether {_eigenvalue(doubt.factor)} has {demand}, "
                f"which the declared signs do not show; {remedy}give the parameters values"
            )
    values = list(dict.fromkeys(excerpt(str(doubt.value), _SHOWN) for doubt in doubts))
    listed = " and ".join(values[:3]) + (", among others," if values[3:] else "")
    # The sign of an angle says nothing of its cosine.
    angles = {x for g in field.generators if g.op in ("cos", "sin") for x in names_in(g)}
    names = [t for t, x in field.names.items() if _may_be_declared_positive(x) and x not in angles]
    remedy = f"declare {', '.join(names)} positive, as SymPy symbols, or " if names else ""
    return InputError(
        f"the limit of {name} depends on whether {listed} {'are' if values[1:] else 'is'} "
        f"positive, which the declared signs do not show; {remedy}give the parameters values"
    )
