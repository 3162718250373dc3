"""Markov chains and circuits, in which each row or each column has a denominator of its own.

The rival takes so many of python-flint's solves of the one system that the answer needs.
"""

from functools import partial

import unlike

import jordan_fast as jf

SOLVES = 10


def solves(system, side):
    return [system.solve(side) for _ in range(SOLVES)]


def projector(A, eigenvalue):
    return jf.jordan_chains(A, eigenvalue).projector()


def races(n):
    for name, model in unlike.MODELS.items():
        n_of_model = n // 3 if name == "selection" else n  # its entries lengthen with n
        rows, eigenvalue = model(n_of_model)
        rival = {f"{SOLVES} solves": partial(solves, *unlike.system_of(rows, eigenvalue))}
        for lines, A in ("rows", rows), ("columns", rows.transpose()):
            label = f"{name} {n_of_model} by {lines}"
            yield f"{label}, projector", partial(projector, A, eigenvalue), rival
            yield f"{label}, repeated", partial(jf.jordan_chains, A), {}
            if n_of_model <= 60:
                yield f"{label}, structure", partial(jf.jordan_structure, A), {}
