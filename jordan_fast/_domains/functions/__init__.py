"""This package holds fields of functions: those that parameters, pi, exp(t), sqrt(a) and the like
generate.
"""
