"""Markov chains and circuits, in which each row or each column has a denominator of its own.

For each vector of the answer, the rival takes some of python-flint's solves with the same entries.
"""

from functools import partial

import unlike

import jordan_fast as jf

SOLVES = 10


def solves(count, system, side):
    return [system.solve(side) for _ in range(count)]


def projector(A, eigenvalue):
    return jf.jordan_chains(A, eigenvalue).projector()


def races(n):
    for name, model in unlike.MODELS.items():
        n_of_model = n // 3 if name == "selection" else n  # its entries lengthen with n
        rows, eigenvalue = model(n_of_model)
        count = SOLVES * jf.jordan_chains(rows, eigenvalue).P.ncols()
        rival = {f"{count} solves": partial(solves, count, *unlike.system_of(rows, eigenvalue))}
        for lines, A in ("rows", rows), ("columns", rows.transpose()):
            label = f"{name} {n_of_model} by {lines}"
            yield f"{label}, projector", partial(projector, A, eigenvalue), rival
            yield f"{label}, repeated", partial(jf.jordan_chains, A), {}
            if n_of_model <= 60:
                yield f"{label}, structure", partial(jf.jordan_structure, A), {}
