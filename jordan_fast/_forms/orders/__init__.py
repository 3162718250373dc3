"""The multiplicative order of a matrix: the least k > 0 with A^k = I.

`search` finds the order of each eigenvalue, among the divisors of a known multiple. Over a finite
field that multiple is q^d - 1, which `divisors` splits only as far as the search asks, in the end
by `elliptic_curves`. `_proof/orders.py` says how these orders give that of A, and checks them.
"""
