"""Each check in the proofs about several matrices refutes a claim that all the others let pass."""

import pytest
from flint import fmpq_mat as M
from flint import fmpq_poly

from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._linalg.joint import JointComponent, Orbit
from jordan_fast._proof import commuting, joint
from jordan_fast._runtime.errors import Refuted

ONE, ZERO, N, E = M([[1, 0], [0, 1]]), M(2, 2), M([[0, 1], [0, 0]]), M([[1, 0], [0, 0]])
FIRST, SECOND = M([[1], [0]]), M([[0], [1]])
ROOT = QQ.adjoin(fmpq_poly([-2, 0, 1]))


def part(basis, *forms):
    return JointComponent(QQ, None, basis, list(map(M, forms)))


def orbit(element, chain, *eigenvalues):
    return Orbit(QQ, ROOT, element, [chain], [ROOT(x) for x in eigenvalues])


T, HALF = ROOT.generator, M([[0, 2], [1, 0]])  # a root of x^2 - 2, and its companion
UPPER, LOWER = M(3, 3, [0, 1, *[0] * 7]), M(3, 3, [*[0] * 5, 1, 0, 0, 0])

CLAIMS = {
    "with the one that splits it": (
        joint.check_joint_form,
        (QQ, [HALF, E], [orbit(HALF, ONE, T, 1)]),
    ),
    "not made of chains": (
        joint.check_joint_form,
        (QQ, [N.transpose()], [orbit(N.transpose(), ONE, T)]),
    ),
    "another eigenvalue on an orbit": (
        joint.check_joint_form,
        (QQ, [HALF], [orbit(HALF, ONE, -T)]),
    ),
    "the matrices do not commute": (
        joint.check_joint_form,
        (QQ, [UPPER, LOWER], [part(UPPER**0, UPPER, LOWER)]),
    ),
    "no eigenvectors": (joint.check_eigenvectors, (orbit(HALF, ONE, T), [FIRST, FIRST])),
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


@pytest.mark.parametrize("sign", [1, -1])
def test_two_orbits_with_conjugate_eigenvalues(sign):
    twice = M([[0, 2, 0, 0], [1, 0, 0, 0], [0, 0, 0, 2], [0, 0, 1, 0]])
    other = M([[0, 2, 0, 0], [1, 0, 0, 0], [0, 0, 0, 2 * sign], [0, 0, sign, 0]])
    first, second = M(4, 2, [1, 0, 0, 1, 0, 0, 0, 0]), M(4, 2, [0, 0, 0, 0, 1, 0, 0, 1])
    with pytest.raises(Refuted, match="two parts"):
        joint.check_joint_form(
            QQ, [other], [orbit(twice, first, T), orbit(twice, second, sign * T)]
        )
