"""The Kronecker form of a pencil, over any field.

`wong` finds the chains of the singular and the infinite blocks. `reduction` adds the finite part,
as one square matrix, and has the whole proved. `transformations` builds S and T from that.
"""
