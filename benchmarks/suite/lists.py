"""One X or S for the two generators of S_10 on the triples, beside their rational forms."""

from itertools import combinations

from flint import fmpq_mat

import jordan_fast as jf

from . import inputs


def on_triples(images):
    triples = [frozenset(triple) for triple in combinations(range(len(images)), 3)]
    moved = [frozenset(images[i] for i in triple) for triple in triples]
    return fmpq_mat([[int(image == triple) for image in moved] for triple in triples])


class Lists:
    params = (None, 2)
    param_names = ("modulus",)

    def setup(self, modulus):
        inputs.require("centralizer")
        try:
            jf.centralizer([[[1]], [[1]]])
        except jf.InputError:
            raise NotImplementedError("this release takes no lists") from None
        self.generators = [on_triples([1, 0, *range(2, 10)]), on_triples([*range(1, 10), 0])]
        self.transposes = [generator.transpose() for generator in self.generators]

    def time_centralizer(self, modulus):
        list(jf.centralizer(self.generators, modulus=modulus))

    def time_similarity(self, modulus):
        jf.similarity(self.generators, self.transposes, modulus=modulus)

    def time_two_forms(self, modulus):
        for generator in self.generators:
            tuple(jf.rational_jordan_form(generator, modulus=modulus))
