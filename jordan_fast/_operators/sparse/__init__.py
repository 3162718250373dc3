"""Sparse matrices: their images modulo primes, their diagonal blocks and their exact chains."""
