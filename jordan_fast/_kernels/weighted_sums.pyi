from flint import fmpq_mat, fmpz_mat

def weighted_sums(
    weights: fmpz_mat, matrix: fmpq_mat, prime: int, share: int = 0, shares: int = 1
) -> fmpz_mat | None: ...
