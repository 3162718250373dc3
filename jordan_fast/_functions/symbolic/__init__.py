"""What needs SymPy: closed forms of functions of A, and this engine as SymPy's back end."""
