"""Each kernel alone, on each vector path."""

from itertools import islice

import numpy as np
from flint import fmpz_mat

from jordan_fast import _kernels
from jordan_fast._modular.primes import descending_primes

from . import inputs

N = 300
PRIMES = list(islice(descending_primes(), 16))


class Steps:
    params = ["portable", "avx2", "avx512"]
    param_names = ("path",)

    def setup(self, path):
        if path not in _kernels.simd_paths():
            raise NotImplementedError  # asv's way to skip
        _kernels.use_simd_path(path)
        integers, self.ring = _kernels.INTEGERS, _kernels.FloatRing(PRIMES[0])
        entries = _kernels.unpack_matrix(inputs.family("staircase", N))[0]
        self.operator = _kernels.Operator(integers, integers.pack(entries.T))
        sparse = _kernels.unpack_matrix(inputs.family("digraph", N))[0]
        self.sparse = _kernels.Operator(integers, integers.pack(sparse.T))
        self.residues = np.random.default_rng(0).integers(0, PRIMES[-1], (N, N))
        self.vectors, self.few = self.ring.pack(self.residues), self.ring.pack(self.residues[:4])
        self.form = _kernels.PartialForm(self.ring, self.operator)
        self.form.discover()
        self.factors = self.ring.vector([1, 1, 0, 1, -2, 1])
        self.primaries = _kernels.primaries(self.form, self.factors, [1, 1, 1])
        self.garner = _kernels.Garner(PRIMES)
        self.integers = self.garner.combine(self.residues[: len(PRIMES)])

    def time_dense_product(self, path):
        self.operator.times(self.ring, self.few)

    def time_sparse_product(self, path):
        self.sparse.times(self.ring, self.few)

    def time_lu(self, path):
        _kernels.IncrementalLU(self.ring, N, N, True).insert(self.vectors)

    def time_a_steps(self, path):
        _kernels.PartialForm(self.ring, self.operator).discover()

    def time_b_steps(self, path):
        _kernels.primaries(self.form, self.factors, [1, 1, 1])

    def time_canonical_generators(self, path):
        _kernels.canonical_generators(self.form, self.primaries)

    def time_remainders(self, path):
        _kernels.Limbs(self.integers).residues(PRIMES)

    def time_chinese_remainders(self, path):
        self.garner.combine(self.residues[: len(PRIMES)])

    def time_exact_chain_step(self, path):
        vector = _kernels.INTEGERS.vector
        _kernels.ChainWalk(self.operator, [vector(self.integers)], [vector([-2])], [2]).advance()


class Border:
    params = [20, 100, 600]
    param_names = ("bits",)

    def setup(self, bits):
        self.column = [2**bits - i for i in range(N)]
        self.matrix = fmpz_mat([self.column])

    def time_to_flint(self, bits):
        _kernels.store_column(fmpz_mat(N, 1), 0, self.column)

    def time_from_flint(self, bits):
        _kernels.unpack_matrix(self.matrix)
