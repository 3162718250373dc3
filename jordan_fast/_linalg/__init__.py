"""Linear algebra that serves every field, and knows no particular one.

`types` and `field` have the interfaces. `gauss` and `sparse_gauss` eliminate entry by entry, and
`subspaces` works on whole matrices. `exact_algebra` has python-flint's products and eliminations in
steps that can be stopped, and leads to `dixon` and the other `exact_` modules.

`sparse` is the exact sparse matrix, and `chains` and `primary` are the two forms in which Jordan
chains are passed around. `modular` gets exact answers from their images modulo primes, and `packed`
computes on planes of bits over the smallest fields.
"""
