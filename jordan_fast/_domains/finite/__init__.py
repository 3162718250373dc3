"""This package holds GF(p), GF(q) and the fields of their eigenvalues."""
