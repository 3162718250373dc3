import numpy as np

A = np.array([1, 3, 2, 4]).reshape(2, 2, order="f")
