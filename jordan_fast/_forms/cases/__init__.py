"""The cases of a matrix or a pencil with parameters: where its blocks are not the general ones.

`strata` walks from all values down to single points. On each locus, `matrices` or `pencils` finds
the blocks, and where they may change again. A large matrix is left to `eigenvalues`, which takes
one at a time. `points` lists the values of a case that has finitely many.

`branches` says how the eigenvalues split at one value, and `puiseux` carries one series further.
Both rest on `newton`.
"""
