"""This package chooses primes, and recovers integers and fractions from their residues."""
