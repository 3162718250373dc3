"""Check many seeded planted matrices across all fields: python tests/soak.py [COUNT]"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from planting import FIELDS, check_planted

NAMES = ["Q", "Q", "Q", *FIELDS]


def check(seed):
    name = NAMES[seed % len(NAMES)]
    check_planted(name, seed, largest=48 if seed % 101 == 0 and FIELDS[name].degree < 3 else 9)
    return name


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 100_000
    with ProcessPoolExecutor() as pool:
        checked = Counter(pool.map(check, range(count), chunksize=100))
    print(f"{checked.total():,} planted matrices came back right:", dict(checked))
