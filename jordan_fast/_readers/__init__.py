"""This package reads files and pasted text. It is loaded only when there is one to read."""
