"""Spoil what each kernel returns or writes, and see that no wrong answer comes out.

`kernels` lists the kernels from their stubs and wraps them, `faults` changes their data, `battery`
has the requests, and `trials` puts the three together. `make mutants` runs all the trials, and
tests/proof/test_spoilt_kernels.py a seeded few.
"""
