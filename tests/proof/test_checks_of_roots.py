"""Each check of a root or a logarithm refutes a false claim, and is made before any answer."""

import pytest
from flint import fmpq
from flint import fmpq_mat as M

import jordan_fast as jf
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._forms.roots import classes, eigenspaces, finite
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
        (finite, "similarity", lambda found: found.transpose(), 7),
        (eigenspaces, "side_by_side", lambda found: found * 2, None),
        (eigenspaces, "stacked", lambda found: found * 2, None),
        (finite, "similarity", lambda found: None, 7),
    ],
)
def test_a_fault_gives_no_root(monkeypatch, owner, name, spoil, modulus):
    sound = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: spoil(sound(*arguments)))
    with pytest.raises(jf.ProofError):
        jf.matrix_roots([[1, 3], [0, 4]], modulus=modulus)[0]
