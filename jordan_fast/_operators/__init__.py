"""An operator is the matrix A as the engine sees it, in the storage that suits its field and shape.

It multiplies vectors, exactly or modulo a prime, and it follows chains exactly for the proof.
`operator` has the interface, and `choice` picks the class for a dense matrix:

    field                       class                 storage
    Q, number fields            ScaledOperator        integers over one denominator
    Q, if those are unlike      LineOperator          a denominator for each row or column
    GF(p), GF(q)                ResidueOperator       residues
    GF(3), GF(2^k), if large    PackedOperator        planes of bits
    fields of functions         ParametricOperator    lists of formulas
    any, if A is sparse         SparseOperator        compressed columns
"""
