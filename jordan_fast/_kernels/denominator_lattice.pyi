from flint import fmpz

def shortest_multiple(
    residues: list[int | fmpz], modulus: int | fmpz, known: int | fmpz
) -> fmpz: ...
