"""A certificate from the kernels holds as it comes, and fails with any one number changed."""

import itertools
import random

import numpy as np
import pytest
import structured
from flint import nmod_mat

import jordan_fast as jf
from jordan_fast._domains.finite.galois import field_of_order
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._engine import driver
from jordan_fast._engine.evidence.candidate import Candidate
from jordan_fast._engine.evidence.krylov import krylov_polynomials
from jordan_fast._engine.evidence.wiedemann import WiedemannWitness
from jordan_fast._input.containers import exact_matrix
from jordan_fast._input.reading import Reading
from jordan_fast._kernels import conversion
from jordan_fast._kernels.packed_conversion import from_numbers
from jordan_fast._linalg.packed import conversion as packed_conversion
from jordan_fast._linalg.packed.conversion import ring_of
from jordan_fast._linalg.sparse import Sparse, values_of
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof import freivalds, krylov, packed, ranks
from jordan_fast._proof.factors import Irreducibles
from jordan_fast._proof.recurrences import RecurrenceChecker
from jordan_fast._proof.request import Request, Want
from jordan_fast._proof.simple_part import simple_part
from jordan_fast._runtime.errors import Refuted


def inquiring(matrix, function):
    """Return what a function makes of an inquiry about a matrix."""

    class Probe(Candidate):
        def prove(self, inquiry):
            return function(inquiry)

    return driver.proved(matrix, Request(Want.SIZES), Probe())


def first_polynomials(matrix):
    return inquiring(matrix, lambda inquiry: next(krylov_polynomials(inquiry)))


def with_two_sequences(n, corner, **options):
    """Return a matrix that is the direct sum of two equal blocks."""
    block = np.random.default_rng(n).integers(0, 2, (n // 2, n // 2)).astype(object)
    block[0, 0] = corner
    zero = np.zeros(block.shape, int)
    return exact_matrix(np.block([[block, zero], [zero, block]]).tolist(), Reading(**options))


DENSE = [
    (6, "1/3", {}),
    (6, "I", {}),
    (64, "I", {}),
    (6, 1, {"modulus": 2}),
    (6, 7, {"modulus": 2**89 - 1}),
    (6, "z", {"field": 9}),
    (64, 2, {"modulus": 3}),
    (64, "z", {"field": 16}),
]


@pytest.mark.parametrize(("n", "corner", "options"), DENSE)
def test_the_krylov_form_shows_the_characteristic_polynomial(n, corner, options):
    matrix = with_two_sequences(n, corner, **options)
    shown = first_polynomials(matrix)
    charpoly = matrix.field.product_of_powers((c.factor, c.size) for c in driver.generators(matrix))
    assert [shown.charpoly] == shown.residues.images([charpoly], matrix.denominator)
    assert len(shown.polynomials) >= 2


def with_a_changed_relation(form, i, j):
    def relations(first, stop):
        numbers = form.relations(first, stop).copy()
        numbers[i, j, 0] = 0 if numbers[i, j, 0] else 1
        return numbers

    return form._replace(relations=relations)


def spoil_krylov_forms(change, monkeypatch):
    honest = krylov._checked
    monkeypatch.setattr(
        krylov, "_checked", lambda arithmetic, form, n: honest(arithmetic, change(form), n)
    )


@pytest.mark.parametrize(("n", "corner", "options"), DENSE)
def test_a_changed_relation(n, corner, options, monkeypatch):
    matrix = with_two_sequences(n, corner, **options)
    for i, j in [(0, 0), (-1, 0), (-1, n // 2), (-1, n - 1)]:
        with monkeypatch.context() as patch, pytest.raises(Refuted, match="their relations"):
            spoil_krylov_forms(lambda form, i=i, j=j: with_a_changed_relation(form, i, j), patch)
            first_polynomials(matrix)


def test_a_relation_that_reaches_a_later_sequence(monkeypatch):
    """The swap of two unit vectors is H with K = I, but its polynomial is not x^2."""
    form = krylov.KrylovForm(
        [1, 1],
        nmod_mat([[1, 0], [0, 1]], 101),
        lambda *_: np.array([[[0], [-1]], [[-1], [0]]]),
        None,
    )
    spoil_krylov_forms(lambda _: form._replace(coordinates=lambda rows: rows), monkeypatch)
    with pytest.raises(Refuted, match="their relations"):
        first_polynomials(exact_matrix([[0, 1], [1, 0]], Reading(101)))


def test_dependent_krylov_sequences(monkeypatch):
    """One eigenvector, twice, satisfies two relations that would make the polynomial x^2."""
    form = krylov.KrylovForm(
        [1, 1], nmod_mat([[1, 0], [1, 0]], 101), lambda *_: np.zeros((2, 2, 1), int), lambda x: x
    )
    spoil_krylov_forms(lambda _: form, monkeypatch)
    with pytest.raises(Refuted, match="are dependent"):
        first_polynomials(exact_matrix([[0, 0], [0, 1]], Reading(101)))


@pytest.mark.parametrize("lengths", [[1], [2, 0], [3, -1]])
def test_krylov_sequences_of_the_wrong_lengths(lengths, monkeypatch):
    spoil_krylov_forms(lambda form: form._replace(lengths=lengths), monkeypatch)
    with pytest.raises(Refuted, match="do not have n vectors"):
        first_polynomials(exact_matrix([[0, 1], [1, 0]], Reading(101)))


@pytest.mark.parametrize(
    ("corner", "options"),
    [
        ("1/3", {}),
        ("I", {}),
        (1, {"modulus": 2}),
        (5, {"modulus": 101}),
        (5, {"modulus": 2**61 - 1}),
        (5, {"modulus": 2**89 - 1}),
        ("z", {"field": 4}),
        ("z", {"field": 27}),
    ],
)
def test_a_changed_recurrence(corner, options):
    entries = structured.cycle(60) | {(0, 7): corner, (3, 3): 1}
    matrix = exact_matrix(jf.SparseMatrix(60, 60, entries, **options))

    def claims(inquiry):
        part = simple_part(inquiry, [])
        checker = RecurrenceChecker(part.large)
        challenge = checker.new_challenge()
        recurrences = WiedemannWitness(inquiry).recurrences(part, lambda: challenge)
        return part, checker, list(itertools.islice(recurrences, 3))

    def changed(array, k):
        return array + (np.arange(len(array)) == k)

    part, checker, recurrences = inquiring(matrix, claims)
    holds = checker.divides_charpoly
    for claim in recurrences:
        g = claim.polynomial
        assert g.degree() > 40 and holds(claim)
        assert not holds(claim._replace(polynomial=g + 1))
        assert not holds(claim._replace(polynomial=g * 2 + 1))
        # A multiple of g is a recurrence too, but need not divide the polynomial.
        assert not holds(claim._replace(polynomial=g * (g.derivative() + g)))
        for k in (0, 17, 39):
            assert not holds(claim._replace(terms=changed(claim.terms, k)))
            assert not holds(claim._replace(probe=changed(claim.probe, k)))
            assert not holds(claim._replace(start=changed(claim.start, k)))
    # A claim counts only as the answer to the challenge that its checker drew last.
    assert not RecurrenceChecker(part.large).divides_charpoly(claim)
    checker.new_challenge()
    assert not holds(claim)


@pytest.mark.parametrize("order", [2, 3, 4, 9, 256])
def test_irreducibility_does_not_rest_on_the_packed_factoring(order, monkeypatch):
    field, source = field_of_order(order), random.Random(order)
    factors = []
    while len(factors) < 2:
        poly = field.poly([*(field.numbered(source.randrange(order)) for _ in range(90)), 1])
        factors += [f for f, _ in field.irreducible_factors(poly) if f.degree() >= 64]
    f, g, x = *factors[:2], field.poly([0, 1])
    monkeypatch.setattr(type(field), "irreducible_factors", lambda _, poly: [(poly, 1)])
    assert Irreducibles(field).holds(f) and Irreducibles(field).holds(g)
    for reducible in (f * g, f * f, f * g * x, x**64):
        assert not Irreducibles(field).holds(reducible)


@pytest.mark.parametrize("order", [2, 3, 256])
def test_a_packed_rank_does_not_rest_on_the_pivots(order, monkeypatch):
    rows = np.triu(np.ones((5, 9), int))
    ring, honest = ring_of(field_of_order(order)), packed.reduce
    assert packed.are_independent(from_numbers(ring, rows))
    rows[4] = rows[3]
    assert not packed.are_independent(from_numbers(ring, rows))

    def faulty(system, carried):
        pivots = honest(system, carried)
        pivots[np.flatnonzero(pivots < 0)[0]] = min(set(range(carried, carried + 5)) - set(pivots))
        return pivots

    monkeypatch.setattr(packed, "reduce", faulty)
    assert not packed.are_independent(from_numbers(ring, rows))


@pytest.mark.parametrize("p", [101, 2**61 - 1])
def test_a_sparse_rank_does_not_rest_on_the_pivots(p, monkeypatch):
    class Boastful:
        def __init__(self, *arguments):
            lu = honest(*arguments)
            self.extend, self.solve, self.rank = lu.extend, lu.solve, 2

        def pivots(self):
            return np.arange(2), np.arange(2)

    honest = ranks.new_lu
    monkeypatch.setattr(ranks, "new_lu", Boastful)
    ones = Sparse.of(prime_field(p), (2, 2), [0, 1, 0, 1], [0, 0, 1, 1], values_of([1] * 4))
    assert not ranks.has_rank(ones, 2)


@pytest.mark.parametrize("p", [2, 3, 5, 31])
def test_a_sparse_rank_over_a_tiny_field_is_never_guessed(p, monkeypatch):
    """The LU has seen a matrix of full rank, and the true one falls short by just 1."""
    field, rows, columns = prime_field(p), [0, 1, 1, 2, 2, 0], [0, 0, 1, 1, 2, 2]
    singular = Sparse.of(field, (3, 3), rows, columns, values_of([1, -1, 1, -1, 1, -1]))
    regular = Sparse.of(field, (3, 3), rows, columns, values_of([1, -1, 1, -1, 1, 0]))
    regular = ranks.IntegerSparse(regular)
    honest = ranks.IntegerSparse.image
    monkeypatch.setattr(ranks.IntegerSparse, "image", lambda _, ring, __: honest(regular, ring))
    order = np.arange(3), np.arange(3)
    # Were four challenges all that it got, about 12 of these would pass over GF(2).
    assert sum(ranks.has_rank(singular, 3, order) for _ in range(200)) <= 1


@pytest.mark.parametrize("p", [2, 3, 31])
@pytest.mark.parametrize("length", [2, 255, 256, 700])
def test_sums_side_by_side_do_not_carry(p, length):
    largest = values_of([p - 1] * length)
    row = Sparse.of(prime_field(p), (1, length), [0] * length, range(length), largest)
    sums = freivalds.ModularSparse(row, p).right_products(np.full((20, length), p - 1))
    assert sums.tolist() == [[length % p]] * 20


@pytest.mark.parametrize("place", [(0, 0), (3, 17), (69, 69)])
@pytest.mark.parametrize(
    ("module", "kernel", "scale", "options"),
    [
        (conversion, "drain_transposed", 1, {}),
        (conversion, "drain_transposed", 5**30, {}),
        (packed_conversion, "to_residues", 1, {"modulus": 2}),
        (packed_conversion, "to_residues", 1, {"field": 4}),
    ],
)
def test_a_proved_basis_is_not_changed_on_its_way_out(
    module, kernel, scale, options, place, monkeypatch
):
    def faulty(matrix):
        copy = honest(matrix)
        (copy[-1] if isinstance(copy, list) else copy)[place] += 1
        return copy

    A = np.triu(np.ones((70, 70), object), 1) * scale
    honest = getattr(module, kernel)
    monkeypatch.setattr(module, kernel, faulty)
    with pytest.raises(jf.ProofError, match=r"changed while|A P differs from P J"):
        tuple(jf.rational_jordan_form(A.tolist(), **options))


@pytest.mark.parametrize("p", [2, 3, 5, 31, 37])
@pytest.mark.parametrize("n", [3, 64, 300])
def test_products_agree_until_any_one_entry_changes(p, n):
    def sparse(array):
        rows, columns = array.nonzero()
        values = array[rows, columns].astype(object)
        return Sparse.of(prime_field(p), array.shape, rows, columns, values)

    left, right = np.full((4, n), p - 1), np.full((n, 3), p - 1)  # the largest sums
    right[:, 1] = 0
    factors, product = [sparse(left), sparse(right)], left @ right % p
    assert freivalds.products_agree(factors, [sparse(product)])
    for change in np.eye(12, dtype=int).reshape(12, 4, 3):
        assert not freivalds.products_agree(factors, [sparse(product + change)])


@pytest.mark.parametrize("p", [2, 3, 7, 31])
def test_tiny_residues_are_drawn_evenly(p):
    counts = np.bincount(freivalds.random_residues(p, 10_000, p).ravel())
    assert len(counts) == p and np.all(abs(counts - 10_000) < 700)  # seven standard deviations


def test_a_long_polynomial_without_small_factors_is_still_factored():
    field = prime_field(2)
    x = field.poly([0, 1])
    f, g = x**1279 + x**216 + 1, x**2281 + x**715 + 1
    assert packed.is_worth_checking_first(field, f * g)
    assert not packed.is_worth_checking_first(field, g * (x**7 + x + 1))
    assert Irreducibles(field).factor(g) == [(g, 1)]
    assert Irreducibles(field).factor(f * g) == [(f, 1), (g, 1)]
    assert Irreducibles(field).factor(f * f) == [(f, 2)]


def test_a_derived_matrix_is_not_changed_on_its_way_in(monkeypatch):
    matrix = nmod_mat(np.eye(64, dtype=int).tolist(), 3)
    assert operator_of(prime_field(3), matrix).exact == matrix
    honest = packed_conversion.packed
    monkeypatch.setattr(packed_conversion, "packed", lambda field, A: honest(field, A + A))
    with pytest.raises(jf.ProofError, match="a matrix changed"):
        operator_of(prime_field(3), matrix)
