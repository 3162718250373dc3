"""The proof is all that stands between a solver's claim and the caller. It checks, and looks
for no answer: at most it picks a point or weights, whose choice cannot make a false claim pass.

A claim comes with its evidence: generators, a polynomial, the Krylov sequences modulo a prime. A
function here either turns it into an `Answer`, or raises `Refuted`. There are two layers.

- The *argument* is exact. If our arithmetic is right, then so is every claim that passes.
- The *guards* cover the "if". Each repeats the arithmetic of a kernel on a few random vectors, in
  NumPy or python-flint, or sets the kernel a problem that it can solve only if it told the truth.

| claim                             | argument                      | guards                    |
|-----------------------------------|-------------------------------|---------------------------|
| dense chains                      | `basis`, `tiny`               | `audit`, `packed`         |
| they are all that a factor has    | `multiplicities`              | `krylov`, `determinants`  |
| sparse chains                     | `components`                  | `freivalds`, `ranks`      |
| every other eigenvalue is simple  | `simple_part`                 | `recurrences`             |
| sizes without generators          | `charpoly`, `annihilator`     | `krylov`, `determinants`  |
| the cases of parameters           | `loci`, `branches`            | `covers`, `staircases`    |
| one eigenvalue in such a case     | `local_smith`                 |                           |
| irreducible factors               | `factors`                     | `packed`                  |

The other modules check what is derived from a proved form, and `guarded` does those last steps
that no equation follows. docs/method.md lists what is trusted.
"""
