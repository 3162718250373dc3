"""Irreducible sets of values of the parameters: surfaces, curves and conjugate points.

Such a *locus* is held as a triangular set of polynomials over Z, and never as a field. All that is
asked of it is whether a polynomial vanishes there, and for one of its points modulo a prime. So
nothing is ever inverted, and no degree is too high.

`polynomials` has the arithmetic, `locus` the sets, `components` finds them from equations, and
`ideals` goes back to equations. `space` translates from a field of functions.
"""
