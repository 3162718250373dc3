"""Exact answers from their residues modulo primes.

`primes` picks the primes, and `multimodular` is the loop that takes one batch after another. The
loop hands the residues to a lift, which is in `vector_reconstruction` if the size of the answer is
unknown, and in `bounds` if it is bounded. The other modules are the arithmetic beneath those.
"""
