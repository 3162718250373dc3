"""The steps modulo primes, and the reconstruction of their results. Nothing here is trusted."""
