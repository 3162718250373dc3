"""This package holds results for people and other programs: text, LaTeX, numbers, pictures and
files.
"""
