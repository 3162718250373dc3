"""Functions between two sides, minimal realizations, and numbers from blocks and bands."""

import numpy as np
import papers
import sympy

import jordan_fast as jf

from . import inputs


class Sides:
    def setup(self):
        inputs.require("minimal_realization")
        n, entries = papers.dominoes(8)
        self.dominoes = jf.SparseMatrix(n, n, entries)

    def time_rational_form(self):
        jf.rational_jordan_form(self.dominoes)

    def time_one_entry_of_a_power(self):
        jf.matrix_power(self.dominoes, sympy.Dummy(), left=0, right=0)

    def time_generating_function(self):
        s = sympy.Dummy()
        jf.matrix_function(self.dominoes, lambda z: 1 / (1 - s * z), left=0, right=0)

    def time_minimal_realization(self):
        jf.minimal_realization(self.dominoes, 0, 0)


class ProductsAndSolves:
    def setup(self):
        inputs.require("minimal_realization")
        rng = np.random.default_rng(0)
        self.dense, self.vector = rng.integers(-3, 4, (200, 200)), rng.integers(-3, 4, 200)
        self.band = 3 * np.eye(200, dtype=int) - np.eye(200, k=1) - np.eye(200, k=-1)

    def time_inverse_times_a_vector(self):
        jf.matrix_power(self.dense, -1, right=self.vector)

    def time_rounded_inverse_times_a_vector(self):
        jf.numeric.matrix_power(self.dense, -1, right=self.vector)

    def time_polynomial_times_a_vector(self):
        jf.matrix_function(self.dense, lambda z: z**3 + z, right=self.vector)

    def time_resolvent_of_a_band(self):
        jf.matrix_function(self.band, lambda z: 1 / (sympy.I - z), right=self.vector)

    def time_whole_polynomial(self):
        jf.matrix_function(self.dense, lambda z: z**3 + z)

    def time_exponential_times_a_vector(self):
        jf.numeric.expm(self.dense, 1 / 16, right=self.vector)


class Patterns:
    def setup(self):
        inputs.skip_up_to_79f13b4()
        self.path = np.eye(100, k=1) - np.eye(100, k=-1)

    def time_exponential_of_a_diagonal(self):
        jf.numeric.expm(np.diag(np.arange(400) - 200))

    def time_exponential_of_a_band(self):
        jf.numeric.expm(self.path)

    def time_logarithm_of_a_band(self):
        jf.numeric.logm(abs(self.path) + 3 * np.eye(100))
