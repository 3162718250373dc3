"""Dense matrices over fields of functions, their polynomials, and their values on grids."""
