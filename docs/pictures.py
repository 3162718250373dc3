"""Draw the manual's pictures by running its examples: python docs/pictures.py"""

import doctest
import os
import re
from pathlib import Path

FOLDER = Path(__file__).resolve().parent

if __name__ == "__main__":
    os.chdir(FOLDER)
    before = set(FOLDER.iterdir())
    for page in ("tutorial.md", "sparse.md", "exceptional-points.md"):
        text = "\n".join(re.findall(r"```pycon\n(.*?)```", Path(page).read_text(), re.DOTALL))
        session = doctest.DocTestParser().get_doctest(text, {}, page, None, 0)
        doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session)
    for path in set(FOLDER.iterdir()) - before:
        if path.suffix != ".png":
            path.unlink()
