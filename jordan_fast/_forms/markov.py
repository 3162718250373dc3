"""A Markov chain has a limit by Perron and Frobenius, whatever its other eigenvalues are."""

from __future__ import annotations

import math

import numpy as np
from flint import fmpq

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._kernels.components import strong_components
from jordan_fast._linalg.sparse import Indices, Sparse, Values
from jordan_fast._operators.operator import Operator
from jordan_fast._runtime.errors import warn_of_reading

_ROUNDING = fmpq(1, 50)  # two decimals in each of four entries can be this far off


def is_settling_chain(matrix: Operator, total: int) -> bool:
    """Return True only for a chain that has a limit: a generator if `total` is 0, or else steps.

    Its rows or its columns must add up to at most `total`. It is then bounded, and only a closed
    class of steps can keep it from settling, by having a period.
    """
    if (entries := _without_negative_arcs(matrix, total)) is None:
        return False
    for own in (entries, entries.transpose()):
        if np.all(_column_sums(own) <= total):
            return not total or all(_period(own, nodes) == 1 for nodes in _closed_classes(own))
    return False


def _without_negative_arcs(matrix: Operator, total: int) -> Sparse | None:
    if matrix.field is not QQ:
        return None
    entries = matrix.sparse_entries()
    is_arc = (entries.rows != entries.columns) | bool(total)
    return None if np.any((entries.values < 0) & is_arc) else entries


def warn_of_rounded_sums(matrix: Operator, total: int) -> None:
    """Warn of a Markov chain whose sums are nearly right, since any leak at all empties it."""
    if (entries := _without_negative_arcs(matrix, total)) is None:
        return
    ways = {"row": entries.transpose(), "column": entries}
    gaps = {name: _column_sums(own) - total for name, own in ways.items()}
    if not all(gap.astype(bool).any() for gap in gaps.values()):
        return
    label = strong_components(entries.starts, entries.rows)
    for name, own in ways.items():
        sizes = total or abs(_column_sums(own.only(own.rows == own.columns)))
        staying = _column_sums(own.only(label[own.rows] == label[own.columns])) - total
        leaking = label[abs(staying) > sizes * _ROUNDING]
        doubtful = np.flatnonzero(
            gaps[name].astype(bool)
            & (abs(gaps[name]) <= sizes * _ROUNDING)
            & ~np.isin(label, leaking)
        )
        if len(doubtful):
            gap = gaps[name][doubtful[0]]
            warn_of_reading(
                f"{name} {doubtful[0] + 1} sums to {total} {'+-'[gap < 0]} {float(abs(gap)):.2g}, "
                "so this is not quite a Markov chain, and its limit is far from a chain's. If the "
                f"entries were rounded, give exact fractions, or correct one entry in each {name} "
                f"so that it sums to {total}"
            )
            return


def _column_sums(matrix: Sparse) -> Values:
    sums = np.zeros(matrix.width, object)
    np.add.at(sums, matrix.columns, matrix.values)
    return sums


def _closed_classes(steps: Sparse) -> list[Indices]:
    label = strong_components(steps.starts, steps.rows)
    staying = _column_sums(steps.only(label[steps.rows] == label[steps.columns]))
    nodes = np.flatnonzero(~np.isin(label, label[staying != 1]))
    nodes = nodes[np.argsort(label[nodes], kind="stable")]
    return np.split(nodes, np.flatnonzero(np.diff(label[nodes])) + 1) if len(nodes) else []


def _period(steps: Sparse, closed: Indices) -> int:
    """Return the gcd of the lengths of a class's cycles, from the depths of one search."""
    queue = [int(closed[0])]
    depth, period = {queue[0]: 0}, 0
    for node in queue:
        for target in steps.rows[steps.starts[node] : steps.starts[node + 1]].tolist():
            if target not in depth:
                depth[target] = depth[node] + 1
                queue.append(target)
            period = math.gcd(period, depth[node] + 1 - depth[target])
    return period
