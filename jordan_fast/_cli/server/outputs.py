"""A result becomes JSON for a request whose "output" is "text" or "floats".

The default output is what `save` writes: the proved data, from which the true J can be built.
These two give the matrices and eigenvalues that a program in Python would see:

    {"P": [["1", "1"], ["-I", "I"]], "J": [["-I", "0"], ["0", "I"]], "options": {},
     "blocks": [{"eigenvalue": "-I", "size": 1, "start": 0}, ...]}
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Protocol, TypeAlias, runtime_checkable

import numpy as np

import jordan_fast as jf
from jordan_fast._cli.server.notations import Floats, Notation, Text, too_large_for_a_float
from jordan_fast._cli.server.parameters import portable
from jordan_fast._cli.server.sequels import Records, SomeRoots
from jordan_fast._results.base import Result
from jordan_fast._runtime.float_range import offering_a_way_out
from jordan_fast._runtime.limits import MAX_SIZE
from jordan_fast._runtime.time_limits import checkpoint

Members: TypeAlias = dict[str, object]


@runtime_checkable
class _Table(Protocol):
    """A matrix of ours, of SymPy or of NumPy."""

    @property
    def shape(self) -> tuple[int, int]: ...
    def tolist(self) -> list[list[object]]: ...


@offering_a_way_out('ask for "text"')
def shown(result: object, output: str, arguments: Mapping[str, object]) -> Members:
    """Return a response's members for "text" or "floats", given the function's arguments."""
    if isinstance(result, Records) and output == "text":
        return {"result": result, "options": Text(arguments, ()).options}
    if result is None or isinstance(result, bool | str | list):  # it holds no matrix
        return {"result": result}
    if isinstance(result, int):
        return {"result": portable(result)}
    if output == "floats" and getattr(result, "parameters", None):  # `at` may leave some
        raise jf.InputError('parameters have no floats; give each a value, or ask for "text"')
    notation = Floats() if output == "floats" else Text(arguments, _eigenvalues(result))
    writer = _Writer(notation)
    if isinstance(result, Result | jf.Explanation | SomeRoots):
        members = writer.members(result)
        if isinstance(notation, Text):
            members |= writer.rewritten_input(notation.input_to_rewrite())
            members["options"] = notation.options
        return {"result": notation.finished(members)}
    # The function returns bare matrices, and so does the response. The options go beside them.
    tables = [*map(writer.matrix, result)] if isinstance(result, tuple) else writer.matrix(result)
    beside = {"options": notation.options} if isinstance(notation, Text) else {}
    return {"result": notation.finished(tables), **beside}


def _eigenvalues(result: object) -> Iterator[object]:
    """Yield the eigenvalues of a result whose matrices may lie outside the field of the entries."""
    if isinstance(result, jf.JordanForm | jf.KroneckerForm | jf.PolynomialForm):
        yield from (block.eigenvalue for block in result.blocks)
    elif isinstance(result, jf.JointForm):
        yield from (value for part in result.parts for value in part.eigenvalues)
    elif isinstance(result, jf.Explanation):
        yield from (row[i] for i, row in enumerate(result.J.tolist()))


class _Writer:
    """The writer of a result's public attributes, in one notation."""

    def __init__(self, notation: Notation) -> None:
        self._notation = notation

    def members(self, result: Result | jf.Explanation | SomeRoots) -> Members:
        if isinstance(result, jf.JordanForm):
            P, J = self._pair(result)
            return self._matrices(P=P, J=J) | self._blocks(result.blocks)
        if isinstance(result, jf.JordanChains):
            return self._matrices(P=result.P, J=result.J) | self._blocks(result.blocks)
        if isinstance(result, jf.JordanStructure):
            return self._blocks(result.blocks)
        if isinstance(result, jf.FrobeniusForm):
            P, F = self._pair(result)
            return self._matrices(P=P, F=F) | self._blocks(_companion_blocks(result))
        if isinstance(result, jf.KroneckerForm):
            return self._pencil(result)
        if isinstance(result, jf.PolynomialForm):
            return self._polynomial(result)
        if isinstance(result, jf.JointForm):
            return self._joint(result)
        if isinstance(result, jf.Intertwiners):
            return {"basis": [self.matrix(solution) for solution in result]}
        if isinstance(result, SomeRoots):
            return {"total": portable(result.total), "roots": [*map(self.matrix, result.roots)]}
        assert isinstance(result, jf.Explanation)
        return self._explanation(result)

    def _pair(
        self, form: jf.JordanForm | jf.FrobeniusForm | jf.PolynomialForm | jf.KroneckerForm
    ) -> Iterable[object]:
        """Return a form's two matrices. For floats, their chains are scaled as by `to_numpy`."""
        if not isinstance(self._notation, Floats):
            if isinstance(form, jf.KroneckerForm):
                return form.S, form.T
            return (form.X, form.J) if isinstance(form, jf.PolynomialForm) else form
        try:
            return form.to_numpy()
        except jf.InputError:  # its advice is for Python
            raise too_large_for_a_float() from None

    def _pencil(self, form: jf.KroneckerForm) -> Members:
        S, T = self._pair(form)
        return {
            **self._matrices(S=S, T=T, A=form.A, B=form.B),
            **self._blocks(form.blocks),
            "column_indices": form.column_indices,
            "infinite": form.infinite,
            "row_indices": form.row_indices,
        }

    def _polynomial(self, form: jf.PolynomialForm) -> Members:
        pair = dict(zip("XJ", self._pair(form), strict=True)) if form.is_regular else {}
        return {
            **self._matrices(**pair),
            **self._blocks(form.blocks),
            "invariant_factors": [self._row(each.coeffs()) for each in form.invariant_factors],
            "infinite": form.infinite,
            "is_regular": form.is_regular,
        }

    def _joint(self, form: jf.JointForm) -> Members:
        blocks = [
            {"eigenvalue": [*map(self._notation.number, values)], "size": size, "start": start}
            for values, size, start in form.parts
        ]
        forms = [self.matrix(each) for each in form.forms]
        return {"P": self.matrix(form.P), "forms": forms, "blocks": blocks}

    def _explanation(self, explanation: jf.Explanation) -> Members:
        """Return P, J, the text, and the blocks, which are read off J."""
        J = explanation.J.tolist()
        starts = [j for j in range(len(J)) if j == 0 or J[j - 1][j] == 0]
        blocks = [
            {"eigenvalue": self._notation.number(J[j][j]), "size": stop - j, "start": j}
            for j, stop in pairwise([*starts, len(J)])
        ]
        matrices = self._matrices(P=explanation.P, J=explanation.J)
        return {**matrices, "blocks": blocks, "lines": repr(explanation).splitlines()}

    def _blocks(self, blocks: Iterable[jf.Block]) -> Members:
        return {"blocks": [self._block(block) for block in blocks]}

    def _block(self, block: jf.Block) -> Members:
        """A companion block has no one eigenvalue, so it names its factor's coefficients too."""
        members: Members = {"eigenvalue": None, "size": block.size, "start": block.start}
        if block.eigenvalue is None:
            members["factor"] = self._row(block.factor.coeffs())
        else:
            members["eigenvalue"] = self._notation.number(block.eigenvalue)
        return members

    def rewritten_input(self, given: Mapping[str, object]) -> Members:
        return {
            name: [*map(self.matrix, value)] if isinstance(value, list) else self.matrix(value)
            for name, value in given.items()
        }

    def _matrices(self, **matrices: object) -> Members:
        return {name: self.matrix(matrix) for name, matrix in matrices.items()}

    def matrix(self, matrix: object) -> object:
        """Return a matrix as a request gives one: its rows, unless those cannot hold it."""
        if isinstance(matrix, np.ndarray) and matrix.ndim > 2:  # one matrix for each time
            return [self.matrix(each) for each in matrix]
        assert isinstance(matrix, _Table)
        height, width = matrix.shape
        if isinstance(matrix, jf.SparseMatrix) and height > MAX_SIZE:
            entries = [[i, j, *self._row([value])] for (i, j), value in matrix.items()]
            return {"shape": [height, width], "entries": entries}
        if height == 0 and width > 0:
            return {"shape": [height, width], "entries": []}
        return [self._row(row) for row in matrix.tolist()]

    def _row(self, values: Sequence[object]) -> list[object]:
        checkpoint()
        return [self._notation.number(value) for value in values]


def _companion_blocks(form: jf.FrobeniusForm) -> Iterator[jf.Block]:
    start = 0
    for factor in form.invariant_factors:
        yield jf.Block(factor, 1, -factor[0] if factor.degree() == 1 else None, start)
        start += factor.degree()
