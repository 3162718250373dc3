"""Exact numbers as expression trees, and what can be done with a tree without building a field.

A tree can be written as text, enclosed in a ball at any precision, and tested for zero.
"""
