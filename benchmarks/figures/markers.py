"""The places in a page that a program writes, each between two comments:

<!-- figures: NAME -->
<!-- end of figures -->
"""

import re

_OPENING, _CLOSING = "<!-- figures: ", "<!-- end of figures -->"
_PLACE = re.compile(rf"{_OPENING}(\w+) -->\n(?:(?!<!--).*\n)*{_CLOSING}")


def mismatch(text, names):
    """Say what is wrong, unless the text has exactly one place for each of the names."""
    found = _PLACE.findall(text)
    if not len(found) == text.count(_OPENING) == text.count(_CLOSING):
        return f"a marker is malformed, or lacks its partner; each place ends in {_CLOSING}"
    if sorted(found) != sorted(names):
        return f"it must have one place for each of {', '.join(names)}, and has {found or 'none'}"
    return None


def filled(text, blocks):
    """Return the text with each place holding the block of its name."""
    return _PLACE.sub(
        lambda place: f"{_OPENING}{place[1]} -->\n\n{blocks[place[1]]}\n\n{_CLOSING}", text
    )
