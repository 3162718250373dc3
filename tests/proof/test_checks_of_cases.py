"""Each false claim about a locus or a branch is refused, and for its own reason."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy
from flint import fmpq, fmpq_poly, fmpz_mpoly_ctx, nmod_mat

import jordan_fast as jf
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.varieties.components import cut
from jordan_fast._domains.varieties.locus import Elimination, Locus, Sample
from jordan_fast._forms.cases import eigenvalues, newton, pencils, strata
from jordan_fast._proof import local_smith, loci, staircases
from jordan_fast._proof.branches import Departure, check_departure
from jordan_fast._proof.covers import check_cover
from jordan_fast._runtime.errors import Refuted

CONTEXT = fmpz_mpoly_ctx.get(("x", "b", "a"), "lex")
x, b, a = CONTEXT.gens()
LINE = Locus(Elimination(CONTEXT, 2), {1: b - a})
POINT = Locus(LINE.elimination, {2: a - 3, 1: b - 3})
SAMPLE = Sample(101, [0, 3, 3])


def test_a_sample_must_lie_on_the_locus_and_keep_the_degrees():
    loci.check_sample(LINE, SAMPLE, [x - a])
    with pytest.raises(Refuted, match="does not lie"):
        loci.check_sample(LINE, Sample(101, [0, 3, 4]), [x - a])
    with pytest.raises(Refuted, match="degree falls"):
        loci.check_sample(LINE, SAMPLE, [101 * x - a])


@pytest.mark.parametrize("locus", [LINE, POINT])
@pytest.mark.parametrize(
    "factors",
    [[x - a, x - b - 101], [x**2 - 101 * a], [x**3 - 101 * a * x**2], [x**2 - a, x**2 - b + 101]],
)
def test_roots_that_meet_only_at_the_sample(locus, factors):
    with pytest.raises(Refuted, match="roots meet"):
        loci.check_meetings(locus, SAMPLE, factors)
    loci.check_meetings(locus, Sample(103, [0, 3, 3]), factors)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[a, 0], [101, a]], "goes on beyond"),
        ([[a, 101], [0, a]], "do not split"),
        ([[a, 0], [0, a + 101]], "do not split"),
    ],
)
def test_ranks_that_fall_only_at_the_sample(rows, cause):
    starts = [([1, 0], 1), ([0, 1], 1)]
    loci.check_invariant_degrees(LINE, SAMPLE, [[a, a - b], [b - a, b]], starts)
    with pytest.raises(Refuted, match=cause):
        loci.check_invariant_degrees(
            LINE, SAMPLE, [[0 * x + e for e in row] for row in rows], starts
        )


def test_a_path_vanishes_wherever_its_krylov_determinant_does():
    found = 0
    for pattern in product([0, 1], repeat=6):
        entries = iter(kept * (a + k) for k, kept in enumerate(pattern))
        rows = [[b if i == j else next(entries) for j in range(3)] for i in range(3)]
        if (path := loci.path_product(SAMPLE, rows, 0)) is not None:
            determinant = loci.krylov_determinant(LINE, SAMPLE, rows, [([1, 0, 0], 3)])
            assert not path**2 % determinant
            found += 1
    assert found == 16
    assert loci.path_product(SAMPLE, [[a, a], [a - b, b]], 0) is None


def test_krylov_sequences_must_be_a_basis():
    rows = [[a, a], [a - b, b]]
    assert loci.krylov_determinant(LINE, SAMPLE, rows, [([0, 1], 2)]) in (a, -a)
    for starts in ([([1, 0], 2)], [([0, 1], 1)]):
        with pytest.raises(Refuted, match="not a basis"):
            loci.krylov_determinant(LINE, SAMPLE, rows, starts)


PARTITIONS = [(4,), (3, 1), (2, 2), (2, 1, 1), (1, 1, 1, 1)]


@pytest.mark.parametrize("locus", [LINE, POINT])
@pytest.mark.parametrize("sizes", PARTITIONS)
def test_an_eigenvalue_passes_for_its_own_blocks_alone(locus, sizes):
    J = sympy.diag(*(sympy.jordan_cell(0, size) for size in sizes), 1)
    P = sympy.Matrix(5, 5, lambda i, j: min(i, j) + 1)
    # The multiples of b - a show only off the locus.
    rows = [
        [a * (int(e) + (i == j)) + (b - a) * (i * j % 3) for j, e in enumerate(row)]
        for i, row in enumerate((P * J * P.inv()).tolist())
    ]
    eigenvalue = local_smith.Eigenvalue(locus, SAMPLE, x - a)
    rows = local_smith.characteristic_matrix(locus, rows)
    guards = local_smith.check_blocks(eigenvalue, rows, sizes)
    assert any(not poly(0, 0, 0) for poly in guards) == (locus is LINE and sizes[0] > 1)
    for other in set(PARTITIONS) - {sizes}:
        orders, claimed = ([0] * (4 - len(own)) + sorted(own) for own in (sizes, other))
        with pytest.raises(Refuted, match="lower order" if orders < claimed else "no pivot"):
            local_smith.check_blocks(eigenvalue, rows, other)


def test_the_roots_of_a_relation_must_be_distinct_and_act_alike():
    for relation in (101 * x**2 + x - a, x**2 - 101 * a):
        with pytest.raises(Refuted, match="fewer distinct roots"):
            local_smith.Eigenvalue(LINE, SAMPLE, relation)
    both = local_smith.Eigenvalue(LINE, SAMPLE, x**2 - a * b)
    assert both.leading_derivative((x**2 - a**2) ** 2)[0] == 2
    for poly in (x - a, x**2 - a**2 + 101, (x**2 - a**2) * (x + b)):
        with pytest.raises(Refuted, match="differ in an order"):
            both.leading_derivative(poly)
    root = SAMPLE.poly(x - a, 0)
    assert eigenvalues._with_root([x + a, x - b], SAMPLE, root) == x - b
    with pytest.raises(Refuted, match="no relation"):
        eigenvalues._with_root([x + a], SAMPLE, root)


def test_no_point_in_space_may_be_lost():
    context = fmpz_mpoly_ctx.get(("x", "c", "b", "a"), "lex")
    whole, (_, c, b, a) = Locus(Elimination(context, 3), {}), context.gens()
    for system in (
        [a**2 - 1, b - 2 * a, c**2 - b**2],
        [a + b + c - 6, a * b + b * c + c * a - 11, a * b * c - 6],
        [(a - c) * (a - 1), (a - c) * (b - 2), (a - c) * (c - 3)],
        [(a - c) * (a - 1), (b - c) * (b - 2), (a - c) * (c - 3), (b - c) * (a - 1)],
    ):
        parts = cut(whole, system)
        check_cover(whole, system, parts)
        points = [part for part in parts if not part.dimension]
        assert points
        for lost in points:
            with pytest.raises(Refuted, match="on no locus"):
                check_cover(whole, system, [part for part in parts if part is not lost])


@pytest.mark.parametrize(
    "system",
    [[a * b * (a - b)], [a**2 + b**2 - 2, a * b - 1], [(a - 1) * b, (a - 1) * (a + b - 5)]],
)
def test_no_component_may_be_lost_or_made_up(system):
    parts = cut(LINE.whole, system)
    check_cover(LINE.whole, system, parts)
    for k in range(len(parts)):
        with pytest.raises(Refuted, match="on no locus"):
            check_cover(LINE.whole, system, parts[:k] + parts[k + 1 :])
    with pytest.raises(Refuted, match="does not satisfy"):
        check_cover(LINE.whole, system, [*parts, *cut(LINE.whole, [a - 7, b - 9])])


@pytest.mark.parametrize("count", [1, 2, 3])
def test_no_hypersurface_may_be_lost_though_it_has_no_point_modulo_the_primes(count):
    context = fmpz_mpoly_ctx.get(("x", "c", "b", "a")[: count + 1], "lex")
    whole = Locus(Elimination(context, count), {})
    for parameter, k in product(context.gens()[1:], [2, 3, 5, 6, 7, 10, 11, 13]):
        system = [(parameter**2 - k) ** 2 * (parameter - 1)]
        parts = cut(whole, system)
        check_cover(whole, system, parts)
        for kept in parts:
            with pytest.raises(Refuted, match="on no locus"):
                check_cover(whole, system, [kept])


def planted_pencil(sizes, infinite, column_indices, row_indices):
    """Return a pencil with these blocks, modulo a prime and in random bases."""
    blocks = [
        (t * np.eye(s) + np.eye(s, k=1), np.eye(s)) for t, own in enumerate(sizes) for s in own
    ]
    blocks += [(np.eye(s), np.eye(s, k=1)) for s in infinite]
    blocks += [(np.eye(e, e + 1, k=1), np.eye(e, e + 1)) for e in column_indices]
    blocks += [(np.eye(e + 1, e, k=-1), np.eye(e + 1, e)) for e in row_indices]
    m, n = np.sum([A.shape for A, _ in blocks], axis=0)
    sides, i, j = np.zeros((2, m, n), int), 0, 0
    for A, B in blocks:
        sides[:, i : i + A.shape[0], j : j + A.shape[1]] = A, B
        i, j = i + A.shape[0], j + A.shape[1]
    left, right = (np.random.default_rng(0).integers(1, 10**4, (k, k)) for k in (m, n))
    return [nmod_mat((left @ side @ right).tolist(), 2**31 - 1) for side in sides]


def test_a_pencil_passes_for_its_own_blocks_alone():
    sizes = [[], [[2]], [[1, 1]], [[1], [1]]]
    claims = list(product(sizes, [(), (2,), (1, 1)], [(), (0, 2), (1, 1)], [(), (1,), (2, 0)]))
    for blocks in claims[1:]:
        A, B = planted_pencil(*blocks)
        staircases.check_blocks(A, B, *blocks)
        for other in claims:
            if sum(ours != theirs for ours, theirs in zip(blocks, other, strict=True)) == 1:
                cause = "finite part" if other[0] != blocks[0] else "singular or infinite"
                with pytest.raises(Refuted, match=cause):
                    staircases.check_blocks(A, B, *other)


PARAMETER = sympy.Symbol("a")
NILPOTENT = [[0, PARAMETER**2 - 7], [0, 0]]
ROOTS = [[0, 1], [PARAMETER, 0]]


@pytest.mark.parametrize(
    ("owner", "name", "fault", "ask"),
    [
        (strata, "cut", [], lambda: jf.jordan_structure(NILPOTENT).cases()),
        (pencils, "_indices", (7,), lambda: jf.kronecker_form([[1, 0], [0, 1]], NILPOTENT).cases()),
        (newton, "edges", [], lambda: jf.jordan_structure(ROOTS).splitting({PARAMETER: 0})),
    ],
)
def test_a_fault_in_a_search_gives_a_proof_error(monkeypatch, owner, name, fault, ask):
    assert ask()
    monkeypatch.setattr(owner, name, lambda *_: fault)
    with pytest.raises(jf.ProofError):
        ask()


# x (x^2 - t) (x - 2 t), by the powers of t
COLUMNS = [fmpq_poly([0, 0, 0, 0, 1]), fmpq_poly([0, 0, -1, -2]), fmpq_poly([0, 2])]
HALF = Fraction(1, 2), [(fmpq_poly([-1, 1]), 1), (fmpq_poly([1, 1]), 1)]
ONE = Fraction(1), [(fmpq_poly([-2, 1]), 1)]


@pytest.mark.parametrize(
    ("multiplicity", "claim", "cause"),
    [
        (3, Departure(1, [HALF]), "another multiplicity"),
        (4, Departure(2, [HALF]), "said to be constant"),
        (4, Departure(0, [HALF, HALF]), "not distinct"),
        (4, Departure(1, [HALF, (ONE[0], HALF[1][:1])]), "not the roots"),
        (4, Departure(1, [HALF]), "missing"),
    ],
)
def test_false_branches(multiplicity, claim, cause):
    check_departure(QQ, COLUMNS, fmpq(0), 4, Departure(1, [HALF, ONE]))
    with pytest.raises(Refuted, match=cause):
        check_departure(QQ, COLUMNS, fmpq(0), multiplicity, claim)
