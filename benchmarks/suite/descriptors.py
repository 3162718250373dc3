"""The index of a large circuit, the modes of a chain of masses, and a quadratic problem."""

import numpy as np

from . import inputs

# isort: split
import papers

import jordan_fast as jf


class Circuit:
    params = (18, 45)
    param_names = ("side",)

    def setup(self, side):
        inputs.skip_up_to_79f13b4()
        n, *sides = papers.power_grid(side)
        self.pair = [jf.SparseMatrix(n, n, entries) for entries in sides]

    def time_index(self, _):
        return jf.kronecker_form(*self.pair).index

    def time_consistent_starts(self, _):
        return jf.kronecker_form(*self.pair).consistent

    def peakmem_index(self, _):
        return jf.kronecker_form(*self.pair).index


class Vibrations:
    params = (10, 30)
    param_names = ("masses",)

    def setup(self, n):
        inputs.require("polynomial_form")
        self.K = 2 * np.eye(n, dtype=int) - np.eye(n, k=1, dtype=int) - np.eye(n, k=-1, dtype=int)
        self.C, self.M = np.diag(np.arange(n) % 3), np.diag(1 + np.arange(n) % 7)

    def time_modes(self, _):
        return jf.kronecker_form(self.K, self.M, split=True, basis="orthogonal").to_numpy()

    def time_damped_pair(self, _):
        return jf.polynomial_form([self.K, self.C, self.M]).X[0, 0]
