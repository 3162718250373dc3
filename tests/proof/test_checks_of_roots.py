"""Each check of a root or a logarithm refutes a false claim, and is made before any answer."""

from collections import Counter
from contextlib import suppress
from itertools import product

import pytest
from flint import fmpq
from flint import fmpq_mat as M

import jordan_fast as jf
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.roots import census, classes, eigenspaces, finite, rational_roots
from jordan_fast._forms.roots.signs import Place
from jordan_fast._proof import roots
from jordan_fast._runtime.errors import Refuted

ONE, TWO = fmpq(1), fmpq(2)
SPACE = QQ, None, M([[1, 0], [0, 2]]), ONE, [1]
CLAIMS = [
    ("are no chains", roots.check_chains, (*SPACE, M([[1], [1]]), M([[1, 0]]))),
    ("no left chains", roots.check_chains, (*SPACE, M([[1], [0]]), M([[1, 1]]))),
    ("not dual", roots.check_chains, (*SPACE, M([[1], [0]]), M([[2, 0]]))),
    ("count of the roots", roots.check_existence, ([2], [1], 2, 1)),
    ("count of the roots", roots.check_existence, ([2, 1], [1], 2, 0)),
    ("count of the roots", roots.check_existence, ([2, 1], [2], 1, 1)),
    ("count of the roots", roots.check_existence, ([1], [], 1, 1)),
    ("do not give those of A", roots.check_class, ([3, 1], [(1, 4)], 2)),
    ("do not give those of A", roots.check_class, ([1], [(2, 1)], 1)),
    ("not the matrix", roots.check_root, (M([[2]]), 3, M([[4]]))),
    ("not the matrix", roots.check_nilpotent_root, (QQ, M([[0, 1], [0, 0]]), 2, [2])),
    ("not the eigenvalue", roots.check_scalar_root, (TWO, 2, TWO)),
    ("series of a root", roots.check_root_series, (TWO, 2, [TWO, fmpq(1, 2)])),
    ("series of a root", roots.check_root_series, (TWO, 2, [ONE, fmpq(1, 4), fmpq(1, 32)])),
    ("series of a logarithm", roots.check_logarithm_series, (TWO, [ONE])),
    ("series of a logarithm", roots.check_logarithm_series, (ONE, [fmpq(0), ONE, fmpq(1, 2)])),
    ("unlike sizes", roots.check_pairs, ([2, 1],)),
    ("unlike sizes", roots.check_pairs, ([1, 1, 1],)),
    ("standard basis", roots.check_in_the_basis, (QQ, None, [M([[2]]), M([[3]])], M([[5]]))),
]


@pytest.mark.parametrize(("message", "check", "arguments"), CLAIMS)
def test_a_false_claim_is_refuted(message, check, arguments):
    with pytest.raises(Refuted, match=message):
        check(*arguments)


@pytest.mark.parametrize(
    ("owner", "name", "spoil", "modulus"),
    [
        (classes.Classes, "_count_endings", lambda found: [{}], None),
        (classes.Classes, "blocks", lambda found: found[1:], None),
        (eigenspaces, "outer_product", lambda found: found * 2, None),
        (rational_roots, "similarity", lambda found: found.transpose(), 7),
        (eigenspaces, "side_by_side", lambda found: found * 2, None),
        (eigenspaces, "stacked", lambda found: found * 2, None),
        (rational_roots, "similarity", lambda found: None, 7),
    ],
)
def test_a_fault_gives_no_root(monkeypatch, owner, name, spoil, modulus):
    sound = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: spoil(sound(*arguments)))
    with pytest.raises(jf.ProofError):
        jf.matrix_roots([[1, 3], [0, 4]], modulus=modulus)[0]


@pytest.mark.parametrize(("p", "degree"), [(2, 1), (2, 2), (2, 3), (3, 2), (5, 2), (7, 1)])
def test_only_the_true_numbers_of_solutions_pass(p, degree):
    """The factors of f(y^k) are those of y^k - t, with deg f times the degree."""
    field = prime_field(p)
    for lower, k in product(product(range(p), repeat=degree), [2, 3, 4, 6, 9]):
        factor = field.poly([*lower, 1])
        if not lower[0] or field.factor(factor) != [(factor, 1)]:
            continue
        parts = field.factor(finite.inflated(field, factor, k))
        counts, weave = Counter(g.degree() // degree for g, _ in parts), parts[0][1]
        roots.check_finite_solutions(field, factor, k, k, counts, weave)
        with pytest.raises(Refuted, match="another multiplicity"):
            roots.check_finite_solutions(field, factor, k, k, counts, weave * p)
        for wrong in ({}, counts + Counter([1]), counts + Counter([k])):
            with pytest.raises(Refuted, match="another number"):
                roots.check_finite_solutions(field, factor, k, k, wrong, weave)


@pytest.mark.parametrize(
    "coefficients", [[-4, 1], [4, 1], [-2, 0, 1], [1, 0, 1], [-2, 0, 0, 1], [1, -3, 0, 1]]
)
def test_only_the_true_signs_pass(coefficients):
    factor, passed = QQ.poly(coefficients), []
    for claims in product([1, -1, 0, None], repeat=factor.degree()):
        signs = {number: sign for number, sign in enumerate(claims) if sign is not None}
        with suppress(Refuted):
            roots.check_signs(QQ, factor, signs)
            passed.append(sorted(signs.values()))
    upper = [root for root, _ in factor.complex_roots() if not root.imag < 0]
    assert passed == [sorted(0 if z.imag > 0 else 1 if z.real > 0 else -1 for z in upper)]


def test_a_fault_does_not_deny_a_root(monkeypatch):
    monkeypatch.setattr(finite, "count_solutions", lambda *_: {})
    monkeypatch.setattr(census, "real_places", lambda *_: [(0, Place.NEGATIVE)])
    for options in ({"modulus": 7}, {"real": True}):
        with pytest.raises(jf.ProofError):
            jf.matrix_roots([[4]], 2, **options)
    with pytest.raises(jf.ProofError):
        jf.real_logarithm([[4]])
