"""No operation on our values ends the process under a cap on memory, however large its result."""

import subprocess
import sys
from pathlib import Path

import flint
import pytest
from kinds import KINDS

import jordan_fast as jf

SWEEP = """
import operator, os, resource, sys, warnings
import jordan_fast as jf
from chaos_workloads import TooSlow, within_cpu
from kinds import KINDS

def forever(value, step):
    for _ in range(60):
        value = step(value)

def form(rows, **options):
    return jf.jordan_form(rows, **options)

ROWS, LONG, HUGE = [[1, 2], [3, 4]], 3**10**6, [10**8, 10**12, 10**30]
root = form([[0, 0, 5], [1, 0, 1], [0, 1, 0]]).J[1, 1]
formulas = [*form([["a", 0], [0, "3*sqrt(2)*b"]], parameters="a b").eigenvalues]
scalars = [form([[3]]).J[0, 0] / 2, root, abs(root), root.real, root + form(ROWS).J[0, 0]]
scalars += [*formulas, formulas[0] + 7, form([[0, 1], ["a", 3]], parameters="a").J[0, 0]]
fields = [{}, {"modulus": 7}, {"modulus": 2**89 - 1}, {"field": 25}]
polynomials = [form(ROWS, **field).charpoly for field in fields]
polynomials += [form([["I", 1], [0, 3]]).charpoly, form([["a"]], parameters="a").charpoly]

matrices = [KINDS[name]() for name in sys.argv[2:]]

def works(kind):
    if kind == "scalars":
        for x in scalars:
            for k in HUGE:
                yield from (lambda: x**k, lambda: x**-k, lambda: 2 ** (x * 0 + k))
            yield lambda: forever(x, lambda y: y * y)
            yield lambda: forever(x, lambda y: y + 1 / y)
        for x in scalars[:2]:
            for k in HUGE[1:]:
                yield from (lambda: round(x, k), lambda: x.enclosure(k), lambda: f"{x:.{k}f}")
    elif kind == "polynomials":
        for p in polynomials:
            for k in HUGE:
                yield from (lambda: p**k, lambda: operator.setitem(p * 1, k, 1))
                for name in dir(p):
                    if not name.startswith("_") and not name.endswith(("_poly", "_p", "roots")):
                        for arguments in [(k,), (k, k), (p, k)]:
                            yield lambda: getattr(p, name)(*arguments)
            yield lambda: forever(p, lambda q: q * q)
            yield lambda: forever(p, lambda q: q(q))
            yield lambda: forever(3, p)
            yield lambda: p.left_shift(10**5) // (p + 10**99)
            yield lambda: (p.left_shift(10**5) + 1).integral()
    else:
        for M in matrices:
            yield from (lambda: M ** HUGE[-1], lambda: forever(M * LONG, lambda N: N * N))
            yield lambda: forever(M * LONG, lambda N: N * N[0, 0])
            yield lambda: M * (LONG << 6 * 10**7)

resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (24 << 20), -1))
refusals = 0
for count, work in enumerate(works(sys.argv[1])):
    print(count, work.__code__.co_firstlineno, flush=True)
    try:
        within_cpu(0.1, work)
    except (MemoryError, jf.LimitError):
        refusals += 1
    except (TooSlow, Exception):  # most methods take no such arguments
        pass
assert refusals > 0 and (polynomials[0] ** 2).degree() == 4
"""


@pytest.mark.needs("a memory cap")
@pytest.mark.parametrize(
    "kind", ["scalars", "polynomials", "matrices,rational,number field,sparse,parameters,cubic J"]
)
def test_no_operation_ends_the_process_under_a_cap(kind):
    path = f"import sys; sys.path[:0] = {[*map(str, Path(__file__).parents[:2])]}"
    command = [sys.executable, "-c", path + SWEEP, *kind.split(",")]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-200:] + done.stderr


@pytest.mark.parametrize("kind", KINDS)
def test_powers_in_steps_are_the_products(kind):
    for x in filter(None, KINDS[kind]().entries()[:6]):
        product = x
        for k in range(2, 8):
            product *= x
            assert x**k == product
        assert x**-7 * product == 1


def test_what_stays_short_is_served_and_what_cannot_fit_is_refused_at_once():
    unit = jf.jordan_form([[0, 1], [-1, -1]]).J[0, 0]
    assert unit ** (3 * 10**30 + 1) == unit
    assert abs(unit) ** 10**30 == 1
    form = jf.jordan_form([[1, 2], [1, 1]])
    first = form.charpoly.pow_trunc(10**12, 2)
    assert first == flint.fmpq_poly([1, 2 * 10**12])
    for value in (form.charpoly, form.J[0, 0], form.J.trace()):
        with pytest.raises(jf.LimitError, match="check the exponent"):
            value**10**30
