"""Each check in the proofs about several matrices refutes a claim that all the others let pass."""

import pytest
from flint import fmpq_mat as M
from flint import fmpq_poly

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg.joint import JointComponent
from jordan_fast._proof import commuting, joint
from jordan_fast._runtime.errors import Refuted

ONE, ZERO, N, E = M([[1, 0], [0, 1]]), M(2, 2), M([[0, 1], [0, 0]]), M([[1, 0], [0, 0]])
FIRST, SECOND = M([[1], [0]]), M([[0], [1]])
ROOT = QQ.adjoin(fmpq_poly([-2, 0, 1]))


def part(basis, *forms):
    return JointComponent(QQ, None, basis, list(map(M, forms)))


CLAIMS = {
    "not triangular": (joint.check_joint_form, (QQ, [E], [part(ONE, E)])),
    "differs from P times": (joint.check_joint_form, (QQ, [N], [part(ONE, ZERO)])),
    "conjugate parts": (
        joint.check_joint_form,
        (
            QQ,
            [ZERO],
            [JointComponent(QQ, ROOT, ROOT.matrix(2, 1, [1, ROOT.generator]), [ROOT.matrix(1, 1)])],
        ),
    ),
    "two parts": (joint.check_joint_form, (QQ, [ZERO], [part(FIRST, [[0]]), part(SECOND, [[0]])])),
    "P is singular": (joint.check_joint_form, (QQ, [ZERO], [part(E, ZERO)])),
    "not the projector": (commuting.check_drazin_inverse, (E, E * 2, E, SECOND.transpose())),
    "a part at the eigenvalue 0": (commuting.check_drazin_inverse, (E, ONE, E, SECOND.transpose())),
    "differs from X B": (commuting.check_intertwiners, (QQ, N, N, [ONE, E], 2)),
    "a basis has 2 matrices": (commuting.check_intertwiners, (QQ, N, N, [ONE], 2)),
    "basis are dependent": (commuting.check_intertwiners, (QQ, N, N, [N, N], 2)),
}


@pytest.mark.parametrize("reason", CLAIMS)
def test_a_false_claim(reason):
    check, arguments = CLAIMS[reason]
    with pytest.raises(Refuted, match=reason):
        check(*arguments)
