"""The fields that a matrix and its eigenvalues can lie in.

- `finite`: GF(p), GF(q) and their extensions.
- `numbers`: Q and the number fields, each embedded in the complex numbers.
- `functions`: the fields that parameters, and constants such as pi, generate.

Each has the interfaces of `_linalg/field.py`, so the algorithms above need not tell them apart.
"""
