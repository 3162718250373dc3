"""Matrices with a denominator for each row, and the left chains of triangular ones."""

import random

import unlike
from flint import fmpq_mat

import jordan_fast as jf

from . import inputs

SIZES = {"selection": 41, "counts": 100, "classes": 100, "walk": 200, "queue": 200, "circuit": 200}


class _OnModels:
    params = list(SIZES), ["rows", "columns"]
    param_names = "model", "lines"
    timeout = 300

    def setup(self, model, lines):
        rows, self.eigenvalue = unlike.MODELS[model](SIZES[model])
        self.matrix = rows if lines == "rows" else rows.transpose()


class Projectors(_OnModels):
    def setup(self, model, lines):
        if model == "selection":
            inputs.skip_up_to_79f13b4()
        super().setup(model, lines)

    def time_projector(self, model, lines):
        jf.jordan_chains(self.matrix, self.eigenvalue).projector()


class Structures(_OnModels):
    def setup(self, model, lines):
        inputs.skip_up_to_79f13b4()
        super().setup(model, lines)

    def time_structure(self, model, lines):
        jf.jordan_structure(self.matrix)


class LeftChains:
    params = [1, 3, 45]
    param_names = ("eigenvalues",)

    def setup(self, eigenvalues):
        if eigenvalues > 1:
            inputs.skip_up_to_79f13b4()
        rng, n = random.Random(0), 90
        self.matrix = fmpq_mat(n, n)
        for i in range(n):
            self.matrix[i, i] = i % eigenvalues
            for j in range(i + 1, n):
                self.matrix[i, j] = rng.randint(-9, 9)

    def time_triangular(self, eigenvalues):
        return jf.jordan_chains(self.matrix).P_left
