"""Draw the manual's pictures by running its examples: python docs/pictures.py"""

import doctest
import os
import re
from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import jordan_fast as jf

FOLDER = Path(__file__).resolve().parent
SQUARE_COLOUR, LINK_COLOUR = "#cfe6f5", "#fbc98e"


def run_examples(page: str) -> doctest.DocTest:
    """Run a page's examples, which save pictures. The result has their variables as `globs`."""
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", Path(page).read_text("utf-8"), re.DOTALL))
    session = doctest.DocTestParser().get_doctest(text, {}, page, None, 0)
    doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session, clear_globs=False)
    return session


def blocks_of(name: str, A: jf.Matrix) -> list[tuple[int, int]]:
    """Return the size of each block of a form of A, and the width of the square that it repeats."""
    if name == "frobenius_form":
        return [(1, factor.degree()) for factor in jf.frobenius_form(A).invariant_factors]
    blocks = getattr(jf, name)(A).blocks
    stops = [block.start for block in blocks[1:]] + [A.nrows()]
    return [(b.size, (stop - b.start) // b.size) for b, stop in zip(blocks, stops, strict=True)]


def draw_forms(A: jf.Matrix, forms: Mapping[str, jf.Matrix]) -> Figure:
    """Draw the forms of A side by side. They are given by the names of their functions."""
    n = A.nrows()
    figure = Figure(figsize=(3 * len(forms), 3.5), layout="constrained")
    for axes, (name, J) in zip(figure.subplots(1, len(forms)), forms.items(), strict=True):
        axes.set(xlim=(-0.2, n + 0.2), ylim=(n + 0.2, -0.2), aspect="equal")
        axes.set_title(name, family="monospace")
        axes.set_axis_off()
        start = 0
        squares: list[int] = []  # for each row, where its square starts
        for size, width in blocks_of(name, A):
            for corner in range(start, start + size * width, width):
                axes.add_patch(Rectangle((corner, corner), width, width, color=SQUARE_COLOUR))
                squares += [corner] * width
            frame = Rectangle((start, start), size * width, size * width, fill=False, zorder=2)
            axes.add_patch(frame)
            start += size * width
        for i, row in enumerate(J.tolist()):
            for j, entry in enumerate(row):
                if entry != 0 and squares[i] != squares[j]:
                    axes.add_patch(Rectangle((j, i), 1, 1, color=LINK_COLOUR))
                text = str(entry).replace("*I", "i").replace(" ", "").replace("-", "\N{MINUS SIGN}")
                colour = "0.65" if entry == 0 else "black"
                axes.text(j + 0.5, i + 0.5, text, ha="center", va="center", size=11, color=colour)
    return figure


if __name__ == "__main__":
    os.chdir(FOLDER)
    before = set(FOLDER.iterdir())
    for page in ("tutorial.md", "sparse.md", "exceptional-points.md"):
        run_examples(page)
    names = run_examples("api.md").globs
    draw_forms(names["C"], names["forms"]).savefig("forms.png")
    for path in set(FOLDER.iterdir()) - before:
        if path.suffix != ".png":
            path.unlink()
