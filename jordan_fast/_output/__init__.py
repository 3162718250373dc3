"""Results for people and other programs: text, LaTeX, numbers, pictures and files."""
