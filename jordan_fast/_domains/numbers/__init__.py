"""This package holds Q, the number fields and their algebraic numbers."""
