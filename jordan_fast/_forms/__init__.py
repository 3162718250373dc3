"""What follows from a proved rational Jordan form: the true, real and Frobenius forms, inverses,
projectors and limits, and the forms of several matrices. Each result is checked in `_proof`.
"""
