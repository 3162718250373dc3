"""Draw the eigenvalues against one parameter, or the cases in the plane of two."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from jordan_fast._domains.functions.assumptions import assumptions_of
from jordan_fast._domains.functions.elements import RationalFunction
from jordan_fast._domains.functions.field import FunctionField
from jordan_fast._expressions.tree import Node
from jordan_fast._forms.cases import real_values
from jordan_fast._forms.cases.search import SpecialCase
from jordan_fast._forms.cases.strata import Sizes
from jordan_fast._linalg.field import Factors
from jordan_fast._results.output.plot import axes_for, colour
from jordan_fast._results.output.summary import sizes_text
from jordan_fast._runtime.errors import outside_the_package

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Floats = NDArray[np.float64]

_SAMPLES = 320  # of one parameter
_GRID = 600  # of each of two; an even number keeps the axes between the lines of the grid
_MARKERS = "o^sDvP*X"
_MARK_COLOURS = ("#222222", "#7b3294", "#a6611a", "#018571", "#c51b7d")
_DOT_SIZE = 11
_LEGEND_ROWS = 12
_BLUR = 1e-2  # of a multiple root in floats, relative to its size


def draw_eigenvalues(
    field: FunctionField,
    factors: Factors,
    cases: Sequence[SpecialCase] | None,
    heading: str,
    given: Axes | Sequence[Axes] | None,
) -> Figure:
    """Draw real and imaginary parts. `cases` is None if they cannot be found."""
    axes, (name,) = axes_for(given, heading, panels=2), field.names.values()
    marks = sorted(
        (value, _label(case.blocks.sizes))
        for case in cases or ()
        for point in real_values.real_points(case.conditions)
        for value in point.values()
    )
    span = _span(name, [value for value, _ in marks], default=2 if cases is not None else np.pi)
    low, high = span if axes[0].get_autoscalex_on() else sorted(axes[0].get_xlim())
    marks = [mark for mark in marks if low <= mark[0] <= high]
    values = _samples(sorted({low, high, *(value for value, _ in marks)}))
    roots = [real_values.eigenvalues_along(factor, name, list(values)) for factor, _ in factors]
    if missing := int(np.isnan(np.concatenate(roots, axis=1)).any(axis=1).sum()):
        warnings.warn(
            f"some eigenvalues are left out at {missing} of the {len(values)} values, where they "
            "meet or cannot be bounded; narrow the range with set_xlim, and pass those axes",
            RuntimeWarning,
            outside_the_package(),
        )
    has_poles = any(not field(c)._bottom.is_constant() for f, _ in factors for c in f.coeffs())
    parts = [("real part", np.real, "-"), ("imaginary part", np.imag, "-" if axes[1:] else "--")]
    for panel, (part, taken, style) in zip((axes[0], axes[-1]), parts, strict=True):
        curves = [np.sort(taken(own), axis=1) for own in roots]  # sorted, they are continuous
        reach = _reach(curves) if has_poles else np.inf
        for k, own in enumerate(curves):
            panel.plot(
                values, np.where(abs(own) > reach, np.nan, own), style, color=colour(k), lw=1.3
            )
        panel.set_ylabel(part if axes[1:] else "real part, and imaginary part (dashed)")
    labels = list(dict.fromkeys(label for _, label in marks))
    for panel in axes:
        panel.set_xlim(low, high)
        panel.set_xlabel(name.args[0], parse_math=False)
        for k, label in enumerate(labels):
            shade = _MARK_COLOURS[k % len(_MARK_COLOURS)]
            lines = [
                panel.axvline(x, color=shade, lw=1.1, ls=":") for x, own in marks if own == label
            ]
            lines[0].set_label(label)
    if labels:
        _legend(axes[-1])
    elif cases is None:
        axes[0].set_title("Special values are not marked: see conditions", fontsize=10)
    return axes[0].figure.figure


def _samples(stops: list[float]) -> Floats:
    """Return values that crowd towards each stop, where a branch is steep, but are none of them."""
    pieces = []
    for low, high in pairwise(stops):
        count = max(16, round(_SAMPLES * (high - low) / (stops[-1] - stops[0])))
        shares = (1 - np.cos(np.pi * np.linspace(0.002, 0.997, count))) / 2
        pieces.append(low + (high - low) * shares)
    return np.concatenate(pieces)


def _reach(curves: list[Floats]) -> float:
    """Return the size beyond which a curve is taken to run into a pole."""
    sizes = abs(np.concatenate(curves, axis=1)).max(axis=1)
    finite = sizes[np.isfinite(sizes)]
    return 4 * float(np.median(finite)) or np.inf if finite.size else np.inf


def draw_cases(
    field: FunctionField,
    cases: Sequence[SpecialCase],
    heading: str,
    given: Axes | Sequence[Axes] | None,
) -> Figure:
    """Draw the real curves and points, each labelled by its blocks."""
    plane, names = axes_for(given, heading, panels=1)[0], list(field.names.values())
    points: dict[str, list[list[float]]] = {}
    curves, landmarks, tables = [], [], []
    for case in cases:
        label = _label(case.blocks.sizes)
        if case.dimension:
            table = real_values.curve_coefficients(case.conditions[0])
            is_real = not table.imag.any()
            marked = real_values.landmarks(field, case.conditions[0], is_real)
            places = [[point[name] for name in names] for point in marked]
            curves.append((label, case.conditions[0], is_real, places))
            landmarks += places + _intercepts(table)
            tables.append(table)
        else:
            for point in real_values.real_points(case.conditions):
                points.setdefault(label, []).append([point[name] for name in names])
                landmarks.append(points[label][-1])
    units = _units(tables)
    spans = [
        _span(name, [place[k] for place in landmarks], 2 * units[k]) for k, name in enumerate(names)
    ]
    across = spans[0] if plane.get_autoscalex_on() else plane.get_xlim()
    up = spans[1] if plane.get_autoscaley_on() else plane.get_ylim()
    grid = np.linspace(*across, _GRID), np.linspace(*up, _GRID)
    labels: dict[str, set[str]] = {}  # each with the kinds of pieces that it has
    special = [place for places in points.values() for place in places]

    def is_shown(place: list[float]) -> bool:
        return all(min(span) <= x <= max(span) for x, span in zip(place, (across, up), strict=True))

    for label, curve, is_real, places in curves:
        own = [
            p
            for p in places
            if is_shown(p) and not any(np.allclose(p, q, 1e-12, 0) for q in special)
        ]
        shade = colour([*labels, label].index(label))
        if pieces := _draw_curve(plane, curve, is_real, own, grid, shade):
            labels.setdefault(label, set()).update(pieces)
    for k, (label, kinds) in enumerate(labels.items()):
        marker, line = ("." if "dots" in kinds else ""), ("-" if "arcs" in kinds else "")
        plane.plot([], [], marker=marker, ls=line, color=colour(k), ms=_DOT_SIZE, label=label)
    for k, (label, places) in enumerate(points.items()):
        shade, marker = _MARK_COLOURS[k % len(_MARK_COLOURS)], _MARKERS[k % len(_MARKERS)]
        plane.plot(*np.transpose(places), marker, color=shade, mec="white", ms=8, label=label)
    plane.set(xlim=across, ylim=up)
    plane.set_xlabel(names[0].args[0], parse_math=False)
    plane.set_ylabel(names[1].args[0], parse_math=False)
    if labels or points:
        _legend(plane)
    else:
        plane.set_title("The blocks are the general ones at all these real values", fontsize=10)
    return plane.figure.figure


def warn_of_missing_cases(reason: str) -> None:
    warnings.warn(
        f"only the general blocks are drawn, without the curves where they change: {reason}",
        RuntimeWarning,
        outside_the_package(),
    )


def _draw_curve(
    plane: Axes,
    curve: RationalFunction,
    is_real: bool,
    places: list[list[float]],
    grid: tuple[Floats, Floats],
    shade: str,
) -> list[str]:
    """Draw arcs where a polynomial changes sign, and dots at its given zeros that no arc is near.

    Return which of the two kinds it has.
    """
    heights = real_values.heights(curve, *grid).T
    has_arcs = is_real and heights.min() < 0 < heights.max()
    if has_arcs:
        plane.contour(*grid, heights, [0], colors=shade, linewidths=1.6)
    lone = []
    for place in places:
        j, i = (int(np.argmin(abs(line - value))) for line, value in zip(grid, place, strict=True))
        around = heights[max(i - 4, 0) : i + 5, max(j - 4, 0) : j + 5]
        if not (has_arcs and around.min() < 0 < around.max()):
            lone.append(place)
    if lone:
        plane.plot(*np.transpose(lone), ".", color=shade, ms=_DOT_SIZE)
    return [kind for kind, is_drawn in (("arcs", has_arcs), ("dots", lone)) if is_drawn]


def _intercepts(table: NDArray[np.complex128]) -> list[list[float]]:
    """Return real points at which a curve meets the axes, or else lines beside them."""
    for offset in (0, 1, -1):
        on_lines = [own @ float(offset) ** np.arange(own.shape[1]) for own in (table, table.T)]
        across, up = (
            [z.real for z in np.roots(line[::-1]) if abs(z.imag) <= _BLUR * abs(z)]
            for line in on_lines
        )
        if across or up:
            break
    return [[a, offset] for a in across] + [[offset, b] for b in up]


def _units(tables: list[NDArray[np.complex128]]) -> Floats:
    """Return the sizes of the two parameters at which the terms of each curve are most alike.

    They come from a least-squares fit of the logarithms. One that is near 1 is taken as 1.
    """
    exponents, sizes = [np.zeros((1, 2))], [np.zeros(1)]
    for table in tables:
        own, logarithms = np.argwhere(table), np.log10(abs(table[table != 0]))
        exponents.append(own - own.mean(axis=0))
        sizes.append(logarithms.mean() - logarithms)
    fit = np.linalg.lstsq(np.concatenate(exponents), np.concatenate(sizes), rcond=None)[0]
    return np.asarray(10.0 ** np.where(abs(fit) < 1, 0, fit))


def _span(name: Node, landmarks: list[float], default: float) -> tuple[float, float]:
    """Return a range with 0 and the landmarks well inside, as far as the symbol's sign allows."""
    known = assumptions_of(name)
    least = 0 if known.is_nonnegative else -np.inf
    most = 0 if known.is_nonpositive else np.inf
    inside = [0, *(value for value in landmarks if least <= value <= most)]
    margin = (max(inside) - min(inside)) / 2 or default
    return max(min(inside) - margin, least), min(max(inside) + margin, most)


def _label(sizes: Sizes) -> str:
    """Name the blocks of each repeated eigenvalue."""
    counts = Counter(sizes_text(own) for own in reversed(sizes) if own != [1])
    parts = [
        f"({text})" + (f" \N{MULTIPLICATION SIGN} {n}" if n > 1 else "")
        for text, n in counts.items()
    ]
    return " ".join(parts[:4]) + (" ..." if parts[4:] else "")


def _legend(axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    axes.legend(
        handles[:_LEGEND_ROWS],
        labels[:_LEGEND_ROWS],
        title="blocks of each\nrepeated eigenvalue",
        fontsize=9,
        title_fontsize=9,
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
    )
