"""A Markov chain has a limit by Perron and Frobenius, whatever its other eigenvalues are.

That saves finding them. A chain comes in one of two kinds, which differ in the `total` of a row:

    a transition matrix, for A^k        no negative entry            total 1
    a generator, for exp(A t)           none off the diagonal        total 0

Columns may take the place of rows. Sums below the total are allowed too: the chain then leaks.
Inside this module, column j holds the arcs that leave state j.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from flint import fmpq, fmpz

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.realizations import nonzeros_of
from jordan_fast._kernels.components import strong_components
from jordan_fast._linalg.sparse import Indices, Sparse, Values
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.errors import warn_of_reading
from jordan_fast._runtime.time_limits import checkpoint, stoppable

_ROUNDING = fmpq(1, 50)  # two decimals in each of four entries can be this far off
_TERMS_AT_ONCE = 1000  # of sums of fractions, between two checkpoints


def is_settling_chain(matrix: Operator, total: int) -> bool:
    """Return True only for a chain of this kind that has a limit. False leaves the question open.

    A chain is bounded. So a generator always settles, and a transition matrix does unless one of
    its closed classes has a period, as [[0, 1], [1, 0]] has.
    """
    entries = _entries_of_a_chain(matrix, total)
    if entries is None:
        return False
    for _, arcs, sums in _readings(entries):
        if np.all(sums <= total):
            return total == 0 or _is_aperiodic(arcs, sums)
    return False


def _readings(entries: Sparse) -> Iterator[tuple[str, Sparse, Values]]:
    """Yield the chain by rows and by columns: which it is, its arcs, and their sum for each state.

    Sums across a chain's lines meet all its denominators, and are slow. So the reading whose
    fullest line has the shorter sum comes first, and the other is summed only on demand.
    """

    def denominator(reading: tuple[str, Sparse]) -> fmpz:
        _, arcs = reading
        fullest = arcs.take(np.argsort(arcs.lengths)[-1:])
        return fmpq(_column_sums(fullest).sum()).q

    for line, arcs in sorted([("row", entries.transpose()), ("column", entries)], key=denominator):
        yield line, arcs, _column_sums(arcs)


def _is_aperiodic(arcs: Sparse, sums: Values) -> bool:
    """Return True only if no closed class of a transition matrix has a period.

    The kernel that finds the classes is not taken at its word. Had it missed a closed class, the
    states of that one would reach neither a class that was examined nor a state that leaks.
    """
    classes = _closed_classes(arcs)
    if any(_period(arcs, states) != 1 for states in classes):
        return False
    queue = [int(states[0]) for states in classes]
    queue += np.flatnonzero(sums < 1).tolist()
    backwards, reached = arcs.transpose(), set(queue)
    for state in queue:  # which grows meanwhile
        checkpoint()
        sources = backwards.rows[backwards.starts[state] : backwards.starts[state + 1]]
        further = set(sources.tolist()) - reached
        reached |= further
        queue += further
    return len(reached) == arcs.width


def warn_of_rounded_sums(matrix: Operator, total: int) -> None:
    """Warn of a chain whose sums are nearly the total, since any leak at all empties it."""
    entries = _entries_of_a_chain(matrix, total)
    if entries is None:
        return
    readings = {}
    for line, arcs, sums in _readings(entries):
        if np.all(sums == total):
            return
        readings[line] = arcs, sums - total
    classes = strong_components(entries.starts, entries.rows)
    for line in ("row", "column"):
        arcs, gaps = readings[line]
        states = _states_that_look_rounded(arcs, classes, gaps, total)
        if len(states):
            gap = gaps[states[0]]
            sign = "-" if gap < 0 else "+"
            warn_of_reading(
                f"{line} {states[0] + 1} sums to {total} {sign} {float(abs(gap)):.2g}, "
                "so this is not quite a Markov chain, and its limit is far from a chain's. If the "
                f"entries were rounded, give exact fractions, or correct one entry in each {line} "
                f"so that it sums to {total}"
            )
            return


def _states_that_look_rounded(arcs: Sparse, classes: Indices, gaps: Values, total: int) -> Indices:
    """Return the states whose sums miss the total by a little, in a class that is nearly closed.

    `classes` has the strong component of each state, and `gaps` has its sum less the total.
    """
    # A generator's rates have no scale, so each state is measured by its own rate of leaving.
    scale = total if total else abs(_column_sums(arcs.only(arcs.rows == arcs.columns)))
    tolerance = scale * _ROUNDING
    leaking_classes = classes[abs(_sums_within_classes(arcs, classes) - total) > tolerance]
    is_nearly_right = gaps.astype(bool) & (abs(gaps) <= tolerance)
    return np.flatnonzero(is_nearly_right & ~np.isin(classes, leaking_classes))


def _entries_of_a_chain(matrix: Operator, total: int) -> Sparse | None:
    """Return the entries, if they are rational and have the signs of a chain of this kind."""
    if matrix.field is not QQ:
        return None
    entries = nonzeros_of(matrix)
    is_forbidden = entries.values < 0
    if total == 0:
        is_forbidden &= entries.rows != entries.columns
    return None if np.any(is_forbidden) else entries


def _column_sums(matrix: Sparse) -> Values:
    sums, columns = np.zeros(matrix.width, object), matrix.columns
    for start in stoppable(range(0, len(matrix.values), _TERMS_AT_ONCE)):
        part = slice(start, start + _TERMS_AT_ONCE)
        np.add.at(sums, columns[part], matrix.values[part])
    return sums


def _sums_within_classes(arcs: Sparse, classes: Indices) -> Values:
    """Return for each state the sum of its arcs that stay in its class."""
    return _column_sums(arcs.only(classes[arcs.rows] == classes[arcs.columns]))


def _closed_classes(arcs: Sparse) -> list[Indices]:
    """Return the states of each strong component of a transition matrix that nothing leaves."""
    classes = strong_components(arcs.starts, arcs.rows)
    leaking_classes = classes[_sums_within_classes(arcs, classes) != 1]
    states = np.flatnonzero(~np.isin(classes, leaking_classes))
    if not len(states):
        return []
    states = states[np.argsort(classes[states], kind="stable")]
    return np.split(states, np.flatnonzero(np.diff(classes[states])) + 1)


def _period(arcs: Sparse, closed_class: Indices) -> int:
    """Return the gcd of the lengths of a class's cycles, by a breadth-first search.

    Modulo the period, each arc leads one level deeper. So it is the gcd of how far they miss that.
    """
    queue = [int(closed_class[0])]
    depth, period = {queue[0]: 0}, 0
    for state in queue:  # which grows meanwhile
        checkpoint()
        for target in arcs.rows[arcs.starts[state] : arcs.starts[state + 1]].tolist():
            if target not in depth:
                depth[target] = depth[state] + 1
                queue.append(target)
            period = math.gcd(period, depth[state] + 1 - depth[target])
    return period
