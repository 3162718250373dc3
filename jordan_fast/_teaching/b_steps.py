"""Steps B.1 to B.4 find the remaining chains, from the partial form and a growing LU."""

from __future__ import annotations

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._kernels.conversion import content
from jordan_fast._results.output.document import Math, joined, math
from jordan_fast._teaching.algebra import (
    GrowingLU,
    Vector,
    combination,
    kernel,
    shifted,
    unit_vector,
)
from jordan_fast._teaching.scaling import scaled
from jordan_fast._teaching.steps import Eigenvalue, Work


def remaining_chains(work: Work) -> None:
    i = 0
    while short := list(filter(work.missing, work.eigenvalues)):
        i += 1
        if i == 1:
            work.begin("B.1", "form the partial Jordan matrix")
        else:
            work.begin("B.3", "update the factorization")
        basis, form = _partial_form(work, work.lu, i)
        work.begin("B.2", "find the next chain in a kernel")
        _next_chain(work, min(short, key=work.missing), basis, form, i)


def inverse_columns(work: Work) -> list[Vector]:
    work.begin("B.4", "finish the factorization and invert")
    _extend(work, work.lu)
    work.say("Solve {} for each column of the inverse.", math("L U x = e_j"))
    return [work.lu.solve(unit_vector(work.field, work.n, j)) for j in range(work.n)]


def _extend(work: Work, lu: GrowingLU) -> None:
    first, known = len(lu.pivots), work.vectors()
    for vector in known[first:]:
        lu.append(vector)
    if first:
        work.say(
            f"LU update: the first {first} columns of {{}} and {{}} stay. "
            "Eliminating the new chain gives these.",
            math("L"),
            math("U"),
        )
    else:
        work.say(
            "Put the chains side by side, and factor that matrix as {}, a lower times an upper "
            "triangular one. It is elimination, kept so that it can be used again.",
            math("L U"),
        )
    work.show_columns(math("L"), lu.lower[first:])
    work.show_columns(math("U"), lu.upper[first:])
    work.warn_of_dividing(lu.divisors[first:])
    if lu.pivots[first:] != list(range(first, len(known))):
        rows = ", ".join(str(pivot + 1) for pivot in lu.pivots)
        work.say(
            "A zero on the diagonal calls for a change of rows. "
            f"The pivots are in rows {rows}; "
            "{} is triangular with its rows in that order.",
            math("L"),
        )


def _partial_form(work: Work, lu: GrowingLU, i: int) -> tuple[list[Vector], list[Vector]]:
    """Return the columns of P_i and J_i."""
    field, n, known = work.field, work.n, work.vectors()
    _extend(work, lu)
    basis = known + [unit_vector(field, n, j) for j in lu.free_rows]
    units = joined([math("e_{}", j + 1) for j in lu.free_rows])
    work.say(
        f"Complete the {len(known)} vectors found so far with {{}}, for the rows that have no "
        "pivot.",
        units,
    )
    work.show_columns(math("P_{}", i), basis)
    form = [
        [*column, *[field(0)] * (n - len(known))]
        for column in work.jordan_blocks().transpose().tolist()
    ]
    form += [lu.solve(work.columns[j]) for j in lu.free_rows]
    work.say(
        "In {} the first columns of {} are Jordan blocks. "
        "Each other column solves {} by the factorization.",
        math("A P_{} = P_{} J_{}", i, i, i),
        math("J_{}", i),
        math("P_{} u = A e_j", i),
    )
    work.show_columns(math("J_{}", i), form)
    return basis, form


def _next_chain(
    work: Work, eigenvalue: Eigenvalue, basis: list[Vector], form: list[Vector], i: int
) -> None:
    """Find the longest chain that is missing. A shorter one, taken first, could lie inside it."""
    field, n, missing, name = work.field, work.n, work.missing(eigenvalue), math("J_{}", i)
    found = work.chains_of(eigenvalue)
    work.say(f"The eigenvalue {{}} lacks the fewest vectors: {missing}.", eigenvalue.value)
    power, size, new = [unit_vector(field, n, j) for j in range(n)], 0, 0
    while new < missing:
        power, size = [shifted(form, eigenvalue.value, column) for column in power], size + 1
        candidates = kernel(field, power)
        new = len(candidates) - sum(min(len(chain), size) for chain in found)
        space: Math = math("ker {}", work.minus(eigenvalue.value, size, name))
        work.say(
            f"{{}} has dimension {len(candidates)}, which is {new} more than the known chains "
            "give. These columns span it.",
            space,
        )
        work.show_columns(math("K_{}", size), candidates)
        if field.parameters:
            work.warn_of_dividing(GrowingLU(field, n, power).divisors)
    for candidate in candidates:
        if field is QQ:  # any multiple will do, and whole numbers are easier to follow
            top, denominator = QQ.integer_coordinates(combination(basis, candidate))
            candidate = [entry * denominator / content(top) for entry in candidate]
        chain = work.chain_from(eigenvalue, combination(basis, candidate))
        if len(chain) == size and GrowingLU(field, n, [other[0] for other in found]).append(
            chain[-1]
        ):
            work.say(
                f"So the longest missing block for {{}} has size {size}. "
                "Take a vector of this kernel "
                "whose chain ends in a new eigenvector, and carry it back with {}.",
                eigenvalue.value,
                math("g_0 = P_{} y", i),
            )
            work.show(math("y"), candidate)
            work.show_chain(eigenvalue, chain)
            work.chains.append(scaled(work, eigenvalue, chain))
            return
    raise AssertionError("unreachable")
