"""Special values of parameters: cases in one, two and three of them, and the splitting there."""

import papers
import sympy

import jordan_fast as jf

from . import inputs

a, b, c = sympy.symbols("a b c")


class Cases:
    def setup(self):
        inputs.require("Branch")
        self.chain = papers.ssh(16, a, 1, sympy.S.One)
        self.bosons = papers.bose_hubbard(5, a, 1, b, roots=False)

    def time_chain_in_one_parameter(self):
        jf.jordan_structure(self.chain).cases()

    def time_bosons_in_two_parameters(self):
        jf.jordan_structure(self.bosons).cases()

    def time_trimer_in_three_parameters(self):
        jf.jordan_structure(papers.trimer(a, c, c, b)).cases()

    def time_splitting_of_bosons(self):
        jf.jordan_structure(self.bosons.subs(a, 1)).splitting({b: 0})
