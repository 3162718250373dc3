import numpy as np

A = np.array([[1, 2], [3, 4]])
"""
A = np.array([[5,6],[7,8]])
"""
