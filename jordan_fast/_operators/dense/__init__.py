"""Dense matrices over the fields that have integer coordinates, laid out for the kernels.

A chain is followed in four ways here, because each is the quickest somewhere: `kernel_chains` for
short entries, `sequences` for long factors, `wide_chains` for long entries or denominators, and
`packed` for planes of bits.
"""
