"""GF(p), GF(q), and the fields of their eigenvalues.

A matrix lies over a `prime` or a `galois` field. Its eigenvalues lie in an `extension` of the
first, or in a `relative_extension` of the second.
"""
