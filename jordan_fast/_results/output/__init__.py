"""Results for people and other programs: text, LaTeX, numbers, pictures and files."""

SHOWN_FACTORS = 12  # in a summary
SHOWN_ROWS = 12  # up to which a notebook shows the matrices too
