"""A file that is saved on one platform must open on every other.

python exchange.py save FOLDER NAME     save a result of every kind, under this platform's name
python exchange.py load FOLDER          open what all platforms have saved there
"""

import sys
from pathlib import Path

import jordan_fast as jf

DATA = Path(__file__).resolve().parents[1] / "data"
SAMPLES = {f"{path.parent.name}-{path.name}": path for path in DATA.glob("version*/*.json*")}


def save(folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, sample in SAMPLES.items():
        jf.load(sample).save(folder / name)


def load(folder):
    platforms = sorted(folder.iterdir())
    for name, sample in SAMPLES.items():
        expected = jf.load(sample)
        for platform in platforms:
            assert jf.load(platform / name) == expected, platform / name
    print(f"opened {len(SAMPLES)} files from each of", *(platform.name for platform in platforms))


if __name__ == "__main__":
    {"save": save, "load": load}[sys.argv[1]](Path(*sys.argv[2:]))
