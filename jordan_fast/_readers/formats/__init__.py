"""Each module here reads one format of matrix file, and `registry` chooses among them."""
