"""Q, the number fields, and the complex algebraic numbers in them.

`tower` evaluates what a user wrote, and finds the `absolute_field` of a matrix's entries. An
eigenvalue lies in a `number_field` above that. Where one field for several numbers would be huge,
they stay `parts`, `sums` or `trees`, and balls answer most questions about them.
"""
