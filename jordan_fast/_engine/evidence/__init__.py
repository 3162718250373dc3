"""A candidate gathers here the evidence that its proof will check.

A solver finds generators, or merely says that a polynomial will do. Whatever else a proof needs is
searched for in this package: the exact characteristic polynomial, Wiedemann's recurrences, the
Krylov sequences modulo a prime, or the answer to a narrower question. `_proof` then only checks.
"""
