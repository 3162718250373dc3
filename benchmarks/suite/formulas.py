"""Transfer matrices in one and two parameters, and bosons as they are printed."""

import papers
import sympy

import jordan_fast as jf

from . import inputs

g, h = sympy.symbols("g h")


class TransferMatrices:
    def setup(self):
        inputs.skip_up_to_79f13b4()
        self.ising, narrow = papers.ising(5, g), papers.ising(4, g)
        self.twisted = sympy.diag(*((-1) ** s.bit_count() for s in range(32))) * self.ising
        self.in_a_field = sympy.diag(*(h ** s.bit_count() for s in range(16))) * narrow

    def time_structure(self):
        jf.jordan_structure(self.ising)

    def time_structure_without_a_symmetry(self):
        jf.jordan_structure(self.twisted)

    def time_structure_in_two_parameters(self):
        jf.jordan_structure(self.in_a_field)

    def time_form(self):
        jf.rational_jordan_form(self.ising)


class Bosons:
    def setup(self):
        inputs.skip_up_to_79f13b4()
        self.at_the_point = papers.bose_hubbard(100, 1, 1, 0)
        self.with_a_gain = papers.bose_hubbard(100, g, 1, 0)

    def time_structure(self):
        jf.jordan_structure(self.at_the_point)

    def time_structure_with_a_parameter(self):
        jf.jordan_structure(self.with_a_gain)
