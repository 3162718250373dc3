"""This package does linear algebra on planes of bits, over GF(3) and GF(2^k)."""
