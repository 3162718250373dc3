"""Answers are marked as students write them, and their commonest slips are named."""

import pytest

import jordan_fast as jf

ROTATION = [["cos(a)", "-sin(a)"], ["sin(a)", "cos(a)"]]


def diagonal(first, second):
    return [[first, 0], [0, second]]


@pytest.mark.parametrize(
    ("A", "first", "second"),
    [
        ([[0, 1], ["-a", 0]], "I*sqrt(a)", "-I*sqrt(a)"),
        ([[0, 1], ["-a/m", 0]], "I*sqrt(a/m)", "-I*sqrt(a/m)"),
        ([[0, 1], [-4, "-a"]], "-a/2 + I*sqrt(4 - a^2/4)", "-a/2 - I*sqrt(16 - a^2)/2"),
        (ROTATION, "exp(I*a)", "exp(-I*a)"),
    ],
)
def test_a_root_may_be_written_in_another_way(A, first, second):
    def faults(J):
        return jf.diagnose(A, None, J, parameters="a m", form="jordan")

    assert faults(diagonal(first, second)) == faults(diagonal(second, first)) == []
    for J in (diagonal(first, first), [[first, 1], [0, first]], diagonal(first, f"2*({second})")):
        assert "eigenvalues are wrong" in faults(J)[0]


def test_eulers_formula_is_known():
    P, J = [[1, 1], ["-I", "I"]], diagonal("exp(I*a)", "exp(-I*a)")
    assert jf.verify(ROTATION, P, J, parameters="a", form="jordan")
    assert not jf.verify(ROTATION, P[::-1], J, parameters="a", form="jordan")


@pytest.mark.parametrize(
    ("A", "P", "J", "cause"),
    [
        ([[1, 1], [0, 4]], [[1, -1], [0, 3]], diagonal(1, 4), "2 is not an eigenvector for 4."),
        ([[1, 2], [3, 2]], [[1, 3], [1, -2]], diagonal(4, -1), "right for the transpose of A"),
        ([[1, -5], [1, -1]], [[1, 1], [1, 0]], [[0, 2], [-2, 0]], "1 and 2 were scaled apart"),
        (
            [[2, 1, 0], [0, 2, 0], [0, 0, 2]],
            [[1, 0, 2], [0, 1, 0], [1, 0, 1]],
            [[2, 1, 0], [0, 2, 0], [0, 0, 2]],
            "takes column 2 to (1, 0, 0), and not to column 1",
        ),
    ],
)
def test_a_usual_slip_is_named(A, P, J, cause):
    assert cause in jf.diagnose(A, P, J, form="real")[0]


def test_a_root_without_a_formula_is_named_by_its_polynomial():
    faults = jf.diagnose(
        [[0, 1, 0], [0, 0, 1], [1, 1, 0]], None, [["sqrt(2)", 1, 0], [0, "sqrt(2)", 0], [0, 0, 1]]
    )
    assert "A has the root of x^3 - x - 1 near 1.32472 as" in " ".join(faults)
