import numpy as np

D = np.diag([2, 2, 3])
P = np.array([[1, 1, 0], [0, 1, 1], [0, 0, 1]])
A = P @ D @ np.linalg.inv(P)
print(np.linalg.eig(A))
