"""Sparse generators, and the evidence that none is missing."""

from jordan_fast._linalg.field import CoordinateField
from jordan_fast._proof import components
from jordan_fast._proof.candidate import Answer, Question
from jordan_fast._proof.parametric import ParametricChains


class SparseChains(components.SparseChains):
    """This candidate has sparse generators, over any field."""

    def prove(self, question: Question) -> Answer:
        if isinstance(question.field, CoordinateField):
            return super().prove(question)
        return ParametricChains(self._components).prove(question)
