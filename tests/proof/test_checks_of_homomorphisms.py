"""Each check in the proofs about lists of matrices refutes a claim that the others let pass."""

import pytest
from flint import fmpq_mat as M

import jordan_fast as jf
from jordan_fast._domains.finite.prime import prime_field
from jordan_fast._domains.numbers.rationals import GAUSSIAN, QQ
from jordan_fast._engine import driver
from jordan_fast._forms.modules import isomorphism
from jordan_fast._forms.modules.spinning import solutions
from jordan_fast._linalg.field_matrix import FieldMatrix
from jordan_fast._linalg.presentations import Modules
from jordan_fast._operators.choice import operator_of
from jordan_fast._proof import homomorphisms as proof
from jordan_fast._runtime.errors import Refuted

ONE, ZERO, N, E = M([[1, 0], [0, 1]]), M(2, 2), M([[0, 1], [0, 0]]), M([[1, 0], [0, 0]])
SIGN = 2 * E - ONE
SIMPLE = Modules(*[[SIGN, N + N.transpose()]] * 2)
DIAGONAL = Modules(*[[SIGN, E]] * 2)
NILPOTENT = Modules(*[[N, 2 * N]] * 2)


def bound_of(modules, field=QQ):
    if field is not QQ:
        modules = Modules(*([*map(field.image_of, side)] for side in modules))
    return solutions(field, modules, lambda own, A: driver.decompose(operator_of(own, A)))[1]


CLAIMS = {
    "differs from X B": lambda: proof.check_solutions(SIMPLE, [ONE, E]),
    "solutions are dependent": lambda: proof.check_independent(QQ, [N, N]),
    "S is singular": lambda: proof.check_isomorphism(QQ, DIAGONAL, E),
    "one of the pairs": lambda: proof.check_isomorphism(QQ, SIMPLE, SIGN),
    "more solutions over Q": lambda: proof.check_same_count(GAUSSIAN, [ONE], [ONE] * 4),
    "over Q wrongly": lambda: proof.check_over_rationals(GAUSSIAN, GAUSSIAN.identity(1), SIGN),
    "split off a summand": lambda: proof.rules_out_similarity(QQ, DIAGONAL, [E, ONE], 2 * E, E),
    "X B for": lambda: proof.rules_out_similarity(QQ, SIMPLE, [ONE], E, ONE),
    "B for one": lambda: proof.rules_out_similarity(QQ, SIMPLE, [ONE], ZERO, E),
}


@pytest.mark.parametrize("reason", CLAIMS)
def test_a_false_claim(reason):
    with pytest.raises(Refuted, match=reason):
        CLAIMS[reason]()


@pytest.mark.parametrize("field", [QQ, prime_field(101)], ids=str)
def test_a_false_bound(field):
    true = bound_of(DIAGONAL, field)
    proof.check_dimension(QQ, DIAGONAL, true, 2)
    other = bound_of(NILPOTENT, field)
    probes = true.source_form.matrix.field.identity(2)
    for reason, bound in (
        ("may be missing", true),
        ("equations that bound", true._replace(determined=[0], probes=probes)),
        ("do not generate", true._replace(seeds=true.seeds[:1])),
        ("do not generate", true._replace(seeds=true.seeds[:1] * 2)),
        ("not that of the element", true._replace(target_form=other.target_form)),
        ("not that of the element", true._replace(source_form=other.source_form)),
    ):
        with pytest.raises(Refuted, match=reason):
            proof.check_dimension(QQ, DIAGONAL, bound, 1)


def test_a_wrong_copy_over_the_rationals_is_not_taken_for_a_difference(monkeypatch):
    first, second = [[["I", 1], [0, 2]], [[1, 0], [1, 1]]], [[[2, 0], [1, "I"]], [[1, 1], [0, 1]]]
    assert jf.is_similar(first, second)
    monkeypatch.setattr(FieldMatrix, "over_base", lambda A: QQ.matrix(4, 4, range(16)))
    with pytest.raises(jf.ProofError, match="over Q wrongly"):
        jf.intertwiners(first, second)


@pytest.mark.parametrize("common", [ZERO, E, ONE])
def test_like_modules_are_never_told_apart(common):
    assert not proof.rules_out_similarity(QQ, DIAGONAL, [E, ONE - E], common, common)


@pytest.mark.parametrize("field", [QQ, prime_field(2)], ids=str)
def test_unlike_modules_with_as_many_solutions_each_way(field):
    """Two uniserial modules with the same factors in other orders, each beside the first."""
    first = [M([[1, 0], [0, 0]]), N]
    second = [M([[1, 0], [0, 0]]), N.transpose()]

    def beside(A, B):
        rows = [[*row, 0, 0] for row in A.tolist()] + [[0, 0, *row] for row in B.tolist()]
        return M(rows) if field is QQ else field.image_of(M(rows))

    modules = Modules([*map(beside, first, first)], [*map(beside, first, second)])
    verdicts = []

    def recorded(*arguments):
        verdicts.append(proof.rules_out_similarity(*arguments))
        return verdicts[-1]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(isomorphism, "rules_out_similarity", recorded)
        assert isomorphism.isomorphism(field, modules, driver.Settings()) is None
    assert verdicts[-1]
