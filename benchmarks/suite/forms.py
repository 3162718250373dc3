"""Whole calls, by family, size and field."""

import check
import workloads

import jordan_fast as jf

from . import inputs


class RationalForm:
    params = (list(workloads.FAMILIES), [50, 200])
    param_names = ("family", "n")

    def setup(self, family, n):
        self.matrix = inputs.family(family, n)
        jf.jordan_form([[1]])  # the package loads on first use

    def time_form(self, family, n):
        tuple(jf.rational_jordan_form(self.matrix))

    def peakmem_form(self, family, n):
        tuple(jf.rational_jordan_form(self.matrix))

    def track_mean_bits_of_p(self, family, n):
        return check.mean_bits(jf.rational_jordan_form(self.matrix).P)

    track_mean_bits_of_p.unit = "bits"


class Large:
    params = (inputs.LARGE_FAMILIES, [1, 2])
    param_names = ("family", "threads")
    timeout = 300

    def setup(self, family, threads):
        self.matrix = inputs.family(family, 500)

    def time_form(self, family, threads):
        tuple(jf.rational_jordan_form(self.matrix, threads=threads))

    def peakmem_form(self, family, threads):
        tuple(jf.rational_jordan_form(self.matrix, threads=threads))

    def time_structure_without_proof(self, family, threads):
        jf.jordan_structure(self.matrix, certify=False, threads=threads)


class TrueForm:
    params = ["algebraic", "digraph", "dense"]
    param_names = ("family",)

    def setup(self, family):
        self.matrix = inputs.family(family, 200)

    def time_form(self, family):
        tuple(jf.jordan_form(self.matrix))


class Gaussian:
    params = [False, True]
    param_names = ("gaussian",)

    def setup(self, gaussian):
        self.matrix = inputs.planted(100, gaussian)

    def time_form(self, gaussian):
        tuple(jf.jordan_form(self.matrix))


class LargeFiniteField:
    timeout = 300

    def setup(self):
        self.matrix = inputs.modulo(inputs.family("staircase", 1000))

    def time_form(self):
        tuple(jf.jordan_form(self.matrix))

    def time_flint_charpoly(self):
        self.matrix.charpoly()


class HardCases:
    params = list(inputs.HARD_CASES)
    param_names = ("name",)

    def setup(self, name):
        self.matrix, self.options = inputs.hard_case(name)

    def time_form(self, name):
        tuple(jf.jordan_form(self.matrix, **self.options))


def timeraw_import():
    return "import jordan_fast", "import numpy, flint"
