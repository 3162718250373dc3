"""This module draws the spectrum beside each eigenvalue's blocks."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from jordan_fast import InputError
from jordan_fast._domains.numbers.algebraic import ball
from jordan_fast._expressions import tree
from jordan_fast._expressions.balls import to_complex
from jordan_fast._expressions.writing import to_text
from jordan_fast._linalg.chains import Chain, by_factor
from jordan_fast._linalg.field import Field
from jordan_fast._linalg.types import Poly
from jordan_fast._results.output.summary import (
    abbreviated,
    approximate,
    polynomial_text,
    sizes_text,
)
from jordan_fast._runtime.errors import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROWS = 12
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "os"
_OTHERS = "#999999"


def draw(
    field: Field, chains: Sequence[Chain], heading: str, given: Axes | Sequence[Axes] | None
) -> Figure:
    """Draw it. The factors with most to show get a row and a colour, and others are grey."""
    groups = [(factor, [chains[c].size for c in indices]) for factor, indices in by_factor(chains)]
    ranked = sorted(range(len(groups)), key=lambda g: (-groups[g][1][0], -sum(groups[g][1])))
    shown = [groups[g] for g in sorted(ranked[:_ROWS])]
    points = [_points(field, factor) for factor, _ in groups]
    axes = axes_for(given, heading, 2 if any(points) else 1, len(shown))
    if not any(points) or len(axes) == 2:
        _draw_blocks(axes[-1], field, shown, len(groups))
    if any(points):
        _draw_spectrum(axes[0], points, groups, ranked)
    return axes[0].figure.figure


def axes_for(
    given: Axes | Sequence[Axes] | None, heading: str, panels: int, rows: int = 0
) -> list[Axes]:
    """Return the user's axes, or those of a new figure with one or two panels."""
    if given is not None:
        return _given_axes(given)
    require("matplotlib.figure", "plot")
    from jordan_fast._results.output.figure import ShownFigure  # it imports Matplotlib

    width = 12 if panels == 2 else 7
    figure = ShownFigure(figsize=(width, max(4.2, 1.4 + 0.5 * rows)), layout="constrained")
    figure.suptitle(textwrap.fill(heading, 9 * width))
    return list(figure.subplots(1, panels, squeeze=False)[0])


def _given_axes(given: Axes | Sequence[Axes]) -> list[Axes]:
    axes = list(given) if isinstance(given, Iterable) else [given]
    if len(axes) not in (1, 2) or not all(hasattr(each, "scatter") for each in axes):
        raise InputError("ax= must be one Axes of Matplotlib, or two, as from plt.subplots(1, 2)")
    return axes


def _draw_spectrum(
    plane: Axes,
    points: list[list[complex]],
    groups: list[tuple[Poly, list[int]]],
    ranked: list[int],
) -> None:
    plane.axhline(0, color="#dddddd", linewidth=0.8, zorder=0)
    for g in ranked[_ROWS:]:
        _draw_roots(plane, points[g], groups[g][1], _OTHERS)
    for row, g in enumerate(sorted(ranked[:_ROWS])):
        _draw_roots(plane, points[g], groups[g][1], colour(row), _marker(row))
    plane.set(
        title="Eigenvalues (larger: more often repeated)",
        xlabel="real part",
        ylabel="imaginary part",
    )
    plane.margins(0.12)
    plane.set_aspect("equal", adjustable="datalim")


def colour(row: int) -> str:
    return _COLOURS[row % len(_COLOURS)]


def _marker(row: int) -> str:
    return _MARKERS[row // len(_COLOURS)]


def _points(field: Field, factor: Poly) -> list[complex]:
    points = [to_complex(ball(root, 128)) for root in field.complex_roots(factor, factor.degree())]
    if max(map(abs, points), default=0) > 1e300:
        raise InputError("an eigenvalue is too large to draw; scale the matrix")
    return points


def _draw_roots(
    axes: Axes, points: list[complex], sizes: list[int], color: str, marker: str = "o"
) -> None:
    area = 24 * sum(sizes) ** 0.5
    axes.scatter(
        [z.real for z in points],
        [z.imag for z in points],
        area,
        edgecolors="white",
        linewidths=0.6,
        zorder=1 + 1 / area,
        color=color,
        marker=marker,
    )


def _draw_blocks(axes: Axes, field: Field, shown: list[tuple[Poly, list[int]]], total: int) -> None:
    """Draw bars that are cut into blocks.

    Long ones are squeezed, so that short ones stay visible.
    """
    longest = max((sum(sizes) for _, sizes in shown), default=1)
    for row, (_, sizes) in enumerate(shown):
        unit, left = min(1 / sum(sizes), max(1 / longest, 0.05)), 0.0
        for size in sizes:
            axes.barh(
                row,
                size * unit,
                0.42,
                left,
                color=colour(row),
                edgecolor="white",
                linewidth=min(1.5, 100 * unit),
            )
            left += size * unit
        axes.text(
            0,
            row - 0.24,
            textwrap.shorten(sizes_text(sizes), 56, placeholder=" ..."),
            fontsize=9,
            va="bottom",
        )
        axes.plot(-0.035, row, _marker(row), color=colour(row))
    axes.set_yticks(
        range(len(shown)),
        [textwrap.fill(_name(field, factor), 26) for factor, _ in shown],
        fontsize=9,
    )
    some = f" ({len(shown)} of {total} factors)" if total > len(shown) else ""
    axes.set(
        title=f"Block sizes{some or ' of each eigenvalue'}",
        xlim=(-0.07, 1.02),
        ylim=(max(len(shown), 4) - 0.5, -0.8),
        xticks=[],
    )
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _name(field: Field, factor: Poly) -> str:
    if factor.degree() > 1:
        text = polynomial_text(factor)
        return (
            f"roots of {text}"
            if len(text) < 24
            else f"roots of a factor of degree {factor.degree()}"
        )
    exact = abbreviated(to_text(tree.shown(-factor[0])))
    roots = field.complex_roots(factor, 1) if len(exact) >= 24 else []
    return f"about {approximate(roots[0])}" if roots else exact
