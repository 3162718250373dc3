"""Roots and logarithms of a derogatory matrix, beside its rational form."""

from flint import fmpq_mat

import jordan_fast as jf

from . import inputs

_BLOCKS = {0: [4, 3, 2, 2, 1, 1, 1], 2: [5, 3, 3, 1], 9: [4, 4, 2], -3: [2, 2]}


def planted(blocks):
    return fmpq_mat(jf.random_matrix(blocks, seed=0).tolist())


class Roots:
    params = (None, 7)
    param_names = ("modulus",)

    def setup(self, modulus):
        inputs.require("matrix_roots")
        self.matrix = planted(_BLOCKS)

    def time_count(self, modulus):
        len(jf.matrix_roots(self.matrix, modulus=modulus))

    def time_one_root(self, modulus):
        jf.matrix_roots(self.matrix, modulus=modulus)[-1]

    def time_rational_form(self, modulus):
        tuple(jf.rational_jordan_form(self.matrix, modulus=modulus))


class Logarithm:
    def setup(self):
        inputs.require("real_logarithm")
        self.matrix = planted({value: sizes for value, sizes in _BLOCKS.items() if value})

    def time_real_logarithm(self):
        jf.real_logarithm(self.matrix)
