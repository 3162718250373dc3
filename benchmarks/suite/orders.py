"""Orders, and huge powers over finite fields, beside the forms that they start from."""

import numpy as np
import papers

import jordan_fast as jf

from . import inputs


def register(n, *taps):
    """Return the companion matrix over GF(2) of x^n plus these lower powers."""
    entries = {(k + 1, k): 1 for k in range(n - 1)} | {(tap, n - 1): 1 for tap in taps}
    return jf.SparseMatrix(n, n, entries, modulus=2)


_GENERATORS = {
    "xoshiro256": papers.xoshiro256,
    "1024 bits": lambda: register(1024, 0, 9, 22, 23),
    "4423 bits": lambda: register(4423, 0, 271),
}


class Periods:
    params = list(_GENERATORS)
    param_names = ("generator",)

    def setup(self, generator):
        inputs.require("multiplicative_order")
        self.matrix = _GENERATORS[generator]()

    def time_order(self, _):
        jf.multiplicative_order(self.matrix, modulus=2)

    def time_structure(self, _):
        jf.jordan_structure(self.matrix, modulus=2)


class Factoring:
    def setup(self):
        inputs.require("multiplicative_order")

    def time_elliptic_curves(self):
        jf.multiplicative_order(register(199, 0, 34), modulus=2)


class HugePowers:
    params = (2, 2**61 - 1)
    param_names = ("modulus",)

    def setup(self, modulus):
        inputs.require("multiplicative_order")
        entries = np.random.default_rng(0).integers(0, modulus, (200, 200))
        self.matrix = jf.rational_jordan_form(entries, modulus=modulus).P

    def time_power(self, _):
        self.matrix**10**100

    def time_frobenius_form(self, _):
        tuple(jf.frobenius_form(self.matrix))
