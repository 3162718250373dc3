"""Which route takes a matrix to the values of some functions. Each gives the same doubles.

| route      | serves                         | work                                          |
|------------|--------------------------------|-----------------------------------------------|
| blocks     | all functions                  | each distinct diagonal block alone            |
| `series`   | exponentials and whole powers  | products of a sparse matrix with few vectors  |
| solves     | a few small negative powers    | exact solves with the vectors of a side       |
| `direct`   | exponentials and whole powers  | products of dense matrices                    |
| `residues` | all functions; few entries     | the transfer function at the eigenvalues      |
| `banded`   | all functions                  | few columns by `series` or `residues`, first  |
| `rounding` | all functions                  | the proved Jordan form                        |

A route that returns None has met too much cancellation, and the next one takes over.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import partial

import numpy as np
from flint import fmpq

from jordan_fast import InputError, LimitError
from jordan_fast._engine import driver
from jordan_fast._engine.settings import Settings
from jordan_fast._forms.layout import Layout
from jordan_fast._forms.primary_roots import no_primary_root
from jordan_fast._forms.realizations import minimal, nonzeros_of, sees_few, trimmed
from jordan_fast._forms.transfer import transfer_function
from jordan_fast._functions.numeric import banded, direct, rounding, series
from jordan_fast._functions.numeric.doubles import Values, reachable
from jordan_fast._functions.numeric.enclosures import Sides
from jordan_fast._functions.numeric.functions import Exponential, Function, Power
from jordan_fast._functions.numeric.residues import Residues
from jordan_fast._functions.whole_powers import power_by_solves
from jordan_fast._linalg.chains import Chain
from jordan_fast._linalg.sparse import Indices, Sparse, triangular_blocks
from jordan_fast._operators.choice import operator_of
from jordan_fast._operators.operator import Operator
from jordan_fast._operators.realization import Realization
from jordan_fast._operators.sparse.base import SparseOperator, as_dense
from jordan_fast._proof import guarded
from jordan_fast._runtime import tuning
from jordan_fast._runtime.limits import check_dense, check_matrix
from jordan_fast._runtime.time_limits import stoppable

DOUBLE_BYTES = 16  # of a complex entry of the result
_BALL_BYTES = 160  # of a complex ball, in its matrix and as a Python object
_PATTERN_ROWS = 16  # from here, it pays to look for blocks and bands
_DENSE_WORK = 2  # of one value by dense products, in operations on balls for each of n^3
_LONG_SERIES = 1000  # steps, beyond which it pays to look whether the sides see few dimensions
_FEW_DIMENSIONS = 64
_ROWS_FOR_A_SEED = 12  # with fewer for each vector, the form costs less than the residues


def of_matrix(matrix: Operator, settings: Settings, functions: Sequence[Function]) -> Values:
    """Return f(A) for each function."""
    n = matrix.n
    if n < _PATTERN_ROWS or matrix.count_nonzeros(most := n * n * 7 // 8) > most:
        return _of_block(matrix, None, settings, functions)
    check_dense(n, entry_bytes=DOUBLE_BYTES * len(functions))
    entries = nonzeros_of(matrix)
    if len(blocks := _diagonal_blocks(entries)) == 1:
        return _of_block(matrix, entries, settings, functions)
    result, known = np.zeros((len(functions), n, n), complex), dict[Hashable, Values]()
    try:
        for nodes in stoppable(blocks):
            part = entries.principal(nodes)
            key = (part.starts.tobytes(), part.rows.tobytes(), *part.values)
            if key not in known:
                known[key] = _of_part(part, settings, functions)
            result[:, nodes[:, None], nodes] = known[key]
    except InputError as error:
        if not isinstance(error, LimitError):  # whether there is any root depends on all blocks
            _refuse_roots(driver.sizes_of(matrix, [matrix.field.poly([0, 1])]), functions)
        raise
    return result


def _diagonal_blocks(entries: Sparse) -> list[Indices]:
    """Return the nodes of each connected component, in order."""
    rows: Indices = np.append(entries.rows, entries.columns)
    columns: Indices = np.append(entries.columns, entries.rows)
    order = np.argsort(columns, kind="stable")
    starts = np.searchsorted(columns[order], np.arange(entries.width + 1))
    block_of = triangular_blocks(starts, rows[order])  # a symmetric triangular form is diagonal
    nodes = np.argsort(block_of, kind="stable")
    return np.split(nodes, np.flatnonzero(np.diff(block_of[nodes])) + 1)


def _of_part(entries: Sparse, settings: Settings, functions: Sequence[Function]) -> Values:
    if entries.height == 1:
        return rounding.of_number(entries.field(entries.entry(0, 0)), functions)
    if entries.height < _PATTERN_ROWS:
        matrix = operator_of(entries.field, guarded.dense_copy(entries))
        return _of_block(matrix, None, settings, functions)
    return _of_block(SparseOperator(entries), entries, settings, functions)


def _of_block(
    matrix: Operator, entries: Sparse | None, settings: Settings, functions: Sequence[Function]
) -> Values:
    """Return each f(A). `entries` is None for a matrix that is too small or full to be a band."""
    n = matrix.n
    _check_room_for_balls(n)
    if (
        entries is not None
        and (found := _of_band(matrix, entries, settings, functions)) is not None
    ):
        return found
    result = np.empty((len(functions), n, n), complex)
    if pending := _by_products(matrix, None, functions, result):
        layout = Layout(driver.decompose(matrix, settings), "jordan")
        _refuse_roots(layout.decomposition.chains, functions)
        result[pending] = rounding.evaluated(layout, [functions[k] for k in pending])
    return result


def _of_band(
    matrix: Operator, entries: Sparse, settings: Settings, functions: Sequence[Function]
) -> Values | None:
    """Return each f(A) from a few of its columns, or None if that does not pay."""
    n, field = matrix.n, matrix.field
    derived = series.ATTEMPTS * len(functions) * 4 * len(entries.rows) * n
    if (budget := _dense_work(n, len(functions)) - derived) < 0:
        return None
    terms = series.Series.of(functions, entries)
    if terms and terms.exponents and direct.is_short_power(matrix.exact, terms.steps):
        return None
    band, identity = banded.Band.of(entries), Sparse.diagonal(field, np.ones(n, object))
    seeds, count = identity.take(np.array(band.seeds)), len(band.seeds)
    if terms and terms.work(entries, count, n * count) < budget:
        times = terms.times or [fmpq(1)] * terms.size
        patterns = [banded.pattern_of_series(entries, t) for t in times]
        return banded.whole(
            entries, band, patterns, partial(series.enclosed_sums, terms, identity, entries, seeds)
        )
    if count * _ROWS_FOR_A_SEED > n or _suits_products(n, functions):
        return None
    _refuse_roots(chains := driver.structure(matrix, settings), functions)
    transfer = transfer_function(Realization(identity, matrix, seeds), chains)
    enclosures = partial(Residues(field, transfer, seeds.shape).enclosed, functions)
    mask = reachable(matrix).reshape(n, n)
    return banded.whole(entries, band, [(mask, mask)] * len(functions), enclosures)


def between_sides(whole: Realization, settings: Settings, functions: Sequence[Function]) -> Values:
    """Return C f(A) B for each function."""
    if whole.shape[0] < whole.shape[1]:  # the series starts from the right
        return between_sides(whole.transposed(), settings, functions).transpose(0, 2, 1)
    part, result = trimmed(whole), np.zeros((len(functions), *whole.shape), complex)
    if not part.matrix.n:
        return result
    if solved := _by_solves(part, settings, functions, result):
        if others := [k for k in range(len(functions)) if k not in solved]:
            result[others] = between_sides(part, settings, [functions[k] for k in others])
        return result
    if (found := _by_vectors(part, functions)) is not None:
        return found
    if not (least := minimal(part)).matrix.n:
        return result
    # A cut matrix has long entries, whose products cancel. So a slight cut serves only the form.
    is_entire = all(isinstance(f, Exponential) or _is_polynomial(f) for f in functions)
    plain = part if is_entire and 2 * least.matrix.n > part.matrix.n else least
    _check_room_for_balls(plain.matrix.n)
    if pending := _by_products(plain.matrix, Sides.of(plain), functions, result):
        result[pending] = _by_eigenvalues(least, settings, [functions[k] for k in pending])
    return result


def _by_eigenvalues(
    least: Realization, settings: Settings, functions: Sequence[Function]
) -> Values:
    if min(least.shape) * _ROWS_FOR_A_SEED > least.matrix.n:
        layout = Layout(driver.decompose(least.matrix, settings), "jordan")
        return rounding.evaluated(layout, functions, Sides.of(least))
    transfer = transfer_function(least, driver.structure(least.matrix, settings))
    return Residues(least.field, transfer, least.shape).rounded(functions)


def _is_polynomial(function: Function) -> bool:
    return isinstance(function, Power) and function.whole is not None and function.whole >= 0


def _by_solves(
    part: Realization, settings: Settings, functions: Sequence[Function], result: Values
) -> list[int]:
    """Write the negative whole powers if a few solves give them all, and return their numbers."""
    wholes = [f.whole if isinstance(f, Power) else None for f in functions]
    exponents = {place: k for place, k in enumerate(wholes) if k is not None and k < 0}
    # An exact solve with A^k costs k^2 with A. Balls need the inverse, which costs n of those.
    solves = min(part.shape) * sum(k * k for k in exponents.values())
    if None in wholes or solves > part.matrix.n:
        return []
    for place, k in exponents.items():
        if (value := power_by_solves(part, k, settings)) is None:
            return []
        result[place] = rounding.of_exact(part.field, value)
    return list(exponents)


def _by_vectors(part: Realization, functions: Sequence[Function]) -> Values | None:
    entries, (p, q) = nonzeros_of(part.matrix), part.shape
    terms = series.Series.of(functions, entries)
    if not terms or terms.work(entries, q, p * q) > _dense_work(part.matrix.n, len(functions)):
        return None
    if terms.steps > _LONG_SERIES and sees_few(part.transposed(), _FEW_DIMENSIONS):
        return None
    return series.between(terms, part.left, entries, part.right)


def _most_direct_values(n: int) -> int:
    """Return how many exponentials by dense products cost as much as one form for them all."""
    return 1 + n // tuning.ROWS_FOR_A_DIRECT_VALUE


def _dense_work(n: int, count: int) -> int:
    return _DENSE_WORK * n**3 * min(count, _most_direct_values(n))


def _by_products(
    matrix: Operator, sides: Sides | None, functions: Sequence[Function], result: Values
) -> list[int]:
    """Write the values that dense products give, and return the numbers of the other functions."""
    if not _suits_products(matrix.n, functions):
        return list(range(len(functions)))
    pending = []
    for place, function in enumerate(stoppable(functions)):
        found = None
        if isinstance(function, Exponential):
            found = direct.exponential(as_dense(matrix), function.t, sides)
        elif isinstance(function, Power):
            found = direct.whole_power(as_dense(matrix), function.k, sides)
        if found is None:
            pending.append(place)
        else:
            result[place] = found.reshape(result.shape[1:])
    return pending


def _suits_products(n: int, functions: Sequence[Function]) -> bool:
    """Tell whether a few products for each function cost less than one form for them all."""
    if all(isinstance(f, Power) and f.whole is not None for f in functions):
        return n > 0 and len(functions) <= 4 * _most_direct_values(n)
    are_exponentials = all(isinstance(f, Exponential) for f in functions)
    return n > 0 and are_exponentials and len(functions) <= _most_direct_values(n)


def _refuse_roots(chains: Sequence[Chain], functions: Sequence[Function]) -> None:
    """Raise InputError for a root that these blocks do not have."""
    for f in functions:
        if isinstance(f, Power) and isinstance(f.k, fmpq) and f.k.p == 1 < f.k.q:
            if refusal := no_primary_root(chains, int(f.k.q)):
                raise refusal from None


def _check_room_for_balls(n: int) -> None:
    check_dense(n, entry_bytes=DOUBLE_BYTES)
    check_matrix(n, n, _BALL_BYTES)
