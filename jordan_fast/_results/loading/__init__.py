"""Read a saved result, and prove it again. Each format version has a module."""
