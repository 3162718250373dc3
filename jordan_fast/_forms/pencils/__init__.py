"""The Kronecker form of a pencil, over any field.

`wong` finds the chains of the singular and the infinite blocks, with one of the solvers in
`successors` and `short_chains`. `reduction` has them proved, which settles the index and the
minimal indices. All else is worked out when it is asked for: `finite_part` gives one square matrix,
`transformations` builds S and T, and `true_form` splits their companion blocks.
`linearization` turns a matrix polynomial into a pencil.
"""
