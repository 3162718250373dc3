"""Functions of a matrix as doubles, from the proved form and ball arithmetic."""
