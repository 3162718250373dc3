"""Fields of functions: those that parameters, pi, exp(t), sqrt(a) and the like generate.

`generators` finds the few functions that the entries are made of. Each becomes a variable of a
polynomial `ring`, and the `elements` of the `field` are quotients there. An eigenvalue that is no
such quotient lies in an `extension`. Two generators may be related in a way that was not seen, so
`confirmation` checks in balls that what looks nonzero is so.
"""
