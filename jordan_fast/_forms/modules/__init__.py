"""A list of square matrices is a module, and an X with every A_k X = X B_k is a homomorphism.

`spinning` finds them over one field, `lifting` over Q from many primes, and `homomorphisms` chooses
between those. `isomorphism` finds an invertible one, or shows that there is none.
"""
