"""This package carries expression trees to and from other notations: SymPy, LaTeX and JSON."""
