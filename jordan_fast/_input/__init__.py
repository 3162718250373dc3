"""This package turns a matrix in memory, in whatever container, into one exact matrix."""
