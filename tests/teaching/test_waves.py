"""Conjugate eigenvalues give real formulas, with frequencies in square roots where they can."""

import cmath

import numpy as np
import pytest
import sympy
from sympy.parsing.sympy_parser import parse_expr

import jordan_fast as jf
from jordan_fast._results.output.document import Display, Grid


@pytest.mark.parametrize(("p", "q"), [(2, 1), (3, 1), (5, 1), (1, -2)])
def test_the_waves_solve_the_equation(p, q):
    A = sympy.Matrix([[0, 0, 1, 0], [0, 0, 0, 1], [-p, 1, 0, 0], [1, -q, 0, 0]])
    solution = jf.explain(A, method="kernels", then="exp")
    assert "It is a quadratic in x^2" in " ".join(str(solution).split())
    *namings, total = (part for part in solution._answer if isinstance(part, Display))
    grids = [part for part in total[0][1] if isinstance(part, Grid)]
    texts = [[[entry.text for entry in row] for row in grid.rows] for grid in grids]
    waves = [sympy.Matrix(rows).evalf() for rows in texts if "r_" not in str(rows)]
    assert len(waves) == 2 * len(namings) > 0
    for naming, cosine, sine in zip(namings, waves[::2], waves[1::2], strict=True):
        frequency = sympy.sympify(naming[0][1][0].text).evalf()
        assert (A * cosine - frequency * sine).norm() < 1e-9 < cosine.norm()
        assert (A * sine + frequency * cosine).norm() < 1e-9


@pytest.mark.parametrize("root", [1 + 2j, -1 + 1j, 3j])
def test_a_power_has_a_real_form(root):
    A = jf.random_matrix({root: [2], 3: 1}, seed=1)
    side = jf.explain(A, method="kernels", then="power")._answer[-1][0][1]
    for k in range(5):
        values = {"k": k, "rho_1": abs(root), "theta_1": cmath.phase(root)}
        symbols = {name: sympy.Symbol(name) for name in values}
        total = 0
        for factor, grid in zip(side[::2], side[1::2], strict=True):
            weight = parse_expr(factor.text, symbols, transformations="all").subs(values)
            rows = [[entry.text for entry in row] for row in grid.rows]
            total += float(weight) * np.array(sympy.Matrix(rows), float)
        assert np.allclose(total, np.linalg.matrix_power(np.array(A, float), k))
