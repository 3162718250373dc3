from flint import fmpq_mat

def cleared_lengths(
    matrix: fmpq_mat, joins_rows: bool, joins_columns: bool, most: int
) -> list[int] | None: ...
