"""This package holds the fields: finite ones, number fields, and fields of functions."""
