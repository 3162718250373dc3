"""Make `time.time` tick 64 times a second, as on Windows. It is Wine's `sitecustomize`.

Before Python 3.13, Dask calibrates its clock on Windows by waiting for five equal readings. Wine's
clock is too fine to give them, so a scheduler or a worker would never start.
"""

import time

TICKS_IN_A_SECOND = 64

time.time = lambda: time.time_ns() * TICKS_IN_A_SECOND // 10**9 / TICKS_IN_A_SECOND
