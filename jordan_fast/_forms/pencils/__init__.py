"""This package reduces a pencil to its Kronecker form, over any field."""
