"""Dense matrices over fields of functions, and two ways to their characteristic polynomials."""
