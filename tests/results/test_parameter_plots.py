"""What is drawn of a result with parameters is read back from the figure."""

import numpy as np
import papers
import pytest
import sympy
from matplotlib.figure import Figure

import jordan_fast as jf

a, b = sympy.symbols("a b")


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_eigenvalues_against_one_parameter():
    real, imaginary = jf.jordan_structure([[0, 1], [-1, -a]]).plot().axes
    for axes, part in ((real, np.real), (imaginary, np.imag)):
        lower, upper, *marks = axes.lines
        values = lower.get_xdata()
        roots = np.sort(part([np.roots([1, value, 1]) for value in values]), axis=1)
        assert np.allclose(np.transpose([lower.get_ydata(), upper.get_ydata()]), roots)
        assert [mark.get_xdata()[0] for mark in marks] == [-2, 2]
        assert values.min() < -3 and values.max() > 3
    assert legend(imaginary) == ["(2)"]


def test_the_range_follows_the_symbol_or_the_axes():
    form = jf.jordan_form([[0, 1], [-1, -sympy.Symbol("a", positive=True)]])
    assert form.plot().axes[0].get_xlim() == (0, 3)
    axes = Figure().subplots()
    axes.set_xlim(5, 9)
    form.plot(axes)
    assert len(axes.lines) == 4 and all(5 < line.get_xdata().min() < 5.1 for line in axes.lines)


def test_a_pole_is_not_joined_across():
    (line,) = jf.jordan_form([[1 / a]]).plot().axes[0].lines
    heights = line.get_ydata()
    assert np.isfinite(heights).sum() > 200 and not (heights[:-1] * heights[1:] < 0).any()


def test_functions_are_drawn_without_marks():
    real, _ = jf.jordan_form([[sympy.cos(a)]]).plot().axes
    assert np.allclose(real.lines[0].get_ydata(), np.cos(real.lines[0].get_xdata()))
    assert "not marked" in real.get_title()


@pytest.mark.parametrize("entry", [sympy.sqrt(a * b), sympy.cos(a), sympy.log(2)], ids=str)
def test_curves_that_cannot_be_found_are_warned_of(entry):
    with pytest.warns(RuntimeWarning, match="only the general blocks.*see conditions"):
        jf.jordan_structure([[a, 0], [entry, b]]).plot()


def test_curves_and_points_of_two_parameters():
    (plane,) = jf.jordan_structure(papers.trimer(a, 1, 1, b)).plot().axes
    assert legend(plane) == ["(2)", "(3)"]
    assert np.allclose(plane.lines[-1].get_xydata(), [[-(2**0.5), 0], [2**0.5, 0]])
    vertices = np.concatenate([path.vertices for path in plane.collections[0].get_paths()])
    for gain, detuning in vertices[::40]:
        roots = np.roots([1, -detuning, gain**2 - 2, -(gain**2) * detuning])
        assert min(abs(roots - np.roll(roots, 1))) < 0.15


@pytest.mark.parametrize("entry", [(a - 1) ** 2 + b**2, a - 1 + sympy.I * b])
def test_a_curve_with_one_real_point(entry):
    (plane,) = jf.jordan_structure([[entry, 1], [0, 0]]).plot().axes
    assert not plane.collections and plane.lines[0].get_xydata().tolist() == [[1, 0]]
    (key,) = plane.get_legend().get_lines()
    assert (key.get_marker(), key.get_linestyle()) == (".", "None")


@pytest.mark.parametrize("centre", [(0, 0), (50, 40), (-3, 7)])
@pytest.mark.parametrize("radius", [2, sympy.Rational(1, 10**4)])
def test_no_oval_is_too_far_or_too_small_to_be_drawn(centre, radius):
    circle = (a - centre[0]) ** 2 + (b - centre[1]) ** 2 - radius**2
    (plane,) = jf.jordan_structure([[circle, 1], [0, 0]]).plot().axes
    drawn = [path.vertices for arcs in plane.collections for path in arcs.get_paths()]
    places = np.concatenate(drawn + [line.get_xydata() for line in plane.lines])
    assert legend(plane) == ["(2)"] and len(places)
    assert np.allclose(np.hypot(*(places - centre).T), float(radius), rtol=0.02)


def test_two_small_rings_far_apart_are_dots():
    (plane,) = jf.jordan_structure([[0, 1], [10**6 * ((a**2 - 1) ** 2 + b**2) - 1, 0]]).plot().axes
    assert set(plane.lines[0].get_xdata().round(2)) == {-1, 1}


def test_rounding_draws_no_arcs_round_a_point_of_high_order():
    (plane,) = jf.jordan_structure([[(a - 1) ** 21 - 2 * (b - 1) ** 21, 1], [0, 0]]).plot().axes
    places = np.concatenate([path.vertices for path in plane.collections[0].get_paths()]) - 1
    assert abs(places[:, 0] - 2 ** (1 / 21) * places[:, 1]).max() < 0.02


def test_the_legend_leaves_out_a_curve_that_has_no_real_point_of_its_own():
    (plane,) = jf.jordan_structure([[a, b], [b, -a]]).plot().axes
    assert legend(plane) == ["(1, 1)"]


def test_names_stay_text_and_no_case_is_said_so():
    figure = jf.jordan_structure(sympy.Matrix([[a, sympy.Symbol(r"$\bad$")], [0, a + 1]])).plot()
    assert figure._repr_png_() and "general" in figure.axes[0].get_title()


@pytest.mark.parametrize(
    ("carrier", "unit"), [(1000, 1), (10**7, 1), (193 * 10**12, 10**9), (1, 1 / sympy.S(10**40))]
)
def test_a_carrier_frequency_hides_no_curve(carrier, unit):
    A = sympy.Matrix([[carrier - sympy.I * a, unit], [unit, carrier + sympy.I * a]])
    lower, upper, *_ = jf.jordan_structure(A).plot().axes[1].lines
    heights = np.sqrt(np.maximum((upper.get_xdata() / float(unit)) ** 2 - 1, 0))
    assert heights.max() > 1
    assert np.allclose([-lower.get_ydata() / float(unit), upper.get_ydata() / float(unit)], heights)


def test_eigenvalues_that_are_left_out_bring_a_warning():
    too_fast = sympy.cos(sympy.exp(10**6 * (a**2 + 1)))
    with pytest.warns(RuntimeWarning, match="left out"):
        jf.jordan_structure([[too_fast]]).plot()


@pytest.mark.parametrize("unit", [10**3, 1 / sympy.S(10**6)])
def test_a_curve_without_landmarks_is_drawn_away_from_the_axes(unit):
    p, q = sympy.symbols("p q", positive=True)
    for stiffness, damping in ((q / unit**2, p * unit), (1 / (p * q), unit / p)):
        (plane,) = jf.jordan_structure([[0, 1], [-stiffness, -damping]]).plot().axes
        paths = [path.vertices for own in plane.collections for path in own.get_paths()]
        shares = np.concatenate(paths) / [plane.get_xlim()[1], plane.get_ylim()[1]]
        assert shares.min(axis=1).max() > 0.1
