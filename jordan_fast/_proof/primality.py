"""Proofs that a number is prime, which a time limit or Ctrl-C can stop.

python-flint's proof is one call, which takes a second at 1000 bits and a quarter of a minute at
2000. So a long one runs in a process of its own, which can be killed. A Mersenne number has Lucas
and Lehmer's test, which is far quicker.
"""

from __future__ import annotations

import subprocess
import sys
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import flint
from flint import fmpz

from jordan_fast import LimitError
from jordan_fast._runtime.errors import in_digits
from jordan_fast._runtime.limits import MAX_PROVED_PRIME_BITS
from jordan_fast._runtime.time_limits import WAKING_SECONDS, advising, checkpoint, stoppable

_QUICK_BITS = 600  # the proof takes a fifth of a second, as starting a process may
_PROGRAM = """
import sys
sys.path.insert(0, sys.argv[1])
import flint
print(int(flint.fmpz(int(sys.argv[2], 16)).is_prime()))
"""


@lru_cache(maxsize=256)
def is_prime(n: int) -> bool:
    """Tell with a proof whether n is prime. Raises LimitError if none can be had."""
    if n.bit_length() <= _QUICK_BITS:
        return bool(fmpz(n).is_prime())
    need = f"the answer needs a proof that {in_digits(n)} is prime"
    with advising(f"{need}; allow more time"):
        if n & (n + 1) == 0:
            return _is_mersenne_prime(n.bit_length())
        if n.bit_length() > MAX_PROVED_PRIME_BITS:
            raise LimitError(f"{need}, and the limit for that is {MAX_PROVED_PRIME_BITS} bits")
        verdict = _verdict_of_another_process(n)
    if verdict not in (b"0", b"1"):
        raise LimitError(f"{need}, and the Python process for that did not run; see sys.executable")
    return verdict == b"1"


def _is_mersenne_prime(e: int) -> bool:
    """Tell whether 2^e - 1 is prime, for e > 2: whether it divides term e - 2 of 4, 14, 194, ..."""
    mersenne, term = (fmpz(1) << e) - 1, fmpz(4)
    for _ in stoppable(range(e - 2)):
        term = term * term - 2
        for _ in range(2):  # 2^e is 1, so folding twice leaves about e bits
            term = (term & mersenne) + (term >> e)
    return term % mersenne == 0


def _verdict_of_another_process(n: int) -> bytes | None:
    if getattr(sys, "frozen", False) or not sys.executable:  # it would start the program again
        return None
    home = Path(flint.__file__).parents[1]
    command = [sys.executable, "-I", "-S", "-c", _PROGRAM, str(home), f"{n:x}"]
    nothing = subprocess.DEVNULL
    try:
        child = subprocess.Popen(command, stdin=nothing, stdout=subprocess.PIPE, stderr=nothing)
    except OSError:
        return None
    with child:
        try:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    return child.communicate(timeout=WAKING_SECONDS)[0].strip()
                checkpoint()
        finally:
            child.kill()
