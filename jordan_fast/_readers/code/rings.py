"""These functions of pasted code name rings, their elements, roots and symbols."""

from __future__ import annotations

import re
from functools import lru_cache

from flint import fmpq, fmpz

from jordan_fast import InputError
from jordan_fast._domains.finite.galois import FiniteField, field_of_order, galois_field
from jordan_fast._domains.numbers.algebraic import AlgebraicNumber
from jordan_fast._domains.numbers.polynomials import polynomial_of
from jordan_fast._domains.numbers.rationals import QQ
from jordan_fast._domains.numbers.tower import Tower
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input.expressions import starts_with_a_minus
from jordan_fast._linalg.arithmetic import monic
from jordan_fast._readers.code import operations
from jordan_fast._readers.code.calls import Call, function
from jordan_fast._readers.code.context import Context
from jordan_fast._readers.code.matrices import of_a_ring
from jordan_fast._readers.code.values import Items, Ring, Text, Value, each
from jordan_fast._readers.rows import Grid
from jordan_fast._runtime.limits import MAX_FIELD_DEGREE

PLAIN_RINGS = re.compile(
    r"QQ|ZZ|SR|QQbar|AA|RDF|RR|CDF|CC|Any|Bool|(?:Big|U)?(?:Int|Float)[0-9]*|ComplexF[0-9]+"
    r"|Rational|Complex|Rationals|Integers"
)
_LARGEST_FIELD = 2**16  # beyond it, GAP prints polynomials in z


def _named(call: Call, ring: Ring) -> Ring:
    """Give the generator the name that the call has in quotes."""
    for name in (*call.arguments, *call.keywords.values()):
        if isinstance(name, Text) and ring.generator is not None:
            call.context.bind(name.content, ring.generator)
    return ring


def element_of(ring: Value, value: Value, context: Context) -> Value:
    """Return what a ring or a space of matrices makes of a value, as in K(3) or M([1, 2, 3, 4])."""
    if not isinstance(ring, Ring):
        raise InputError("only a ring can be applied to a matrix; paste the matrix alone")
    is_an_extension = ring.field is not None and ring.field.degree > 1
    if isinstance(value, Grid | Items):
        is_galois = context.system.name in ("python", "code") and not ring.sizes
        if is_galois and is_an_extension and not ring.numbers_its_elements:
            context.doubt(
                "numbers",
                f"the entries are read as galois numbers the elements of {ring.field}, though "
                "other systems take them as integers; to settle it, write galois.GF",
            )
        return of_a_ring(
            ring._replace(numbers_its_elements=is_galois or ring.numbers_its_elements),
            value,
            context,
        )
    if ring.sizes or ring.numbers_its_elements or (is_an_extension and context.uses_galois):
        raise InputError("this number does not fill a matrix here; write its entries out")
    return value


def _polynomial(value: Value, context: Context) -> list[int]:
    """Return the coefficients of a polynomial in any one name, which must be whole once monic."""
    node = context.tree(value)
    if len(names := tree.names_in(node)) != 1:
        raise InputError("a field needs a polynomial in one name; correct it")
    node = tree.substituted(node, dict.fromkeys(names, tree.X))
    own = monic(polynomial_of(node, Tower(QQ).rational, QQ, MAX_FIELD_DEGREE)).coeffs()
    if len(own) < 3 or any(QQ(c).q != 1 for c in own):
        raise InputError("a field needs a monic polynomial of integers, of degree 2 or more")
    return [int(QQ(c).p) for c in own]


@function("GF FiniteField GaloisField finite_field")
def _finite_field(call: Call) -> Value:
    call.allow("name", "names", "modulus", "order", "impl", "repr")
    context, numbers = call.context, [x for x in call.arguments if isinstance(x, str | Node)]
    data = [x for x in call.arguments if isinstance(x, Grid | Items)]
    base, *degree = (
        call.wholes(
            [*numbers, *([call.keywords["order"]] if data and "order" in call.keywords else [])]
        )
        or call.refuse()
    )
    if degree[1:] or not 0 < (degree or [1])[0] <= MAX_FIELD_DEGREE:
        call.refuse()
    field = field_of_order(base ** (degree or [1])[0])
    if call.keywords.get("modulus", Text("conway")) != Text("conway"):
        p, coefficients = field.characteristic, _polynomial(call.keywords["modulus"], context)
        field = galois_field(p, tuple(c % p for c in coefficients))
    elif not _has_conways_polynomial(field):
        context.doubt(
            "conway",
            f"{field} may have no known Conway polynomial, and then each system chooses its own; "
            "to settle it, give the field its modulus=",
        )
    context.needs.fields[field] = None
    generator = tree.name(f"z{field.degree}") if field.degree > 1 else "1"
    ring = Ring(field, generator, None, bool(data) or call.module == "galois")
    return of_a_ring(ring, data[0], context) if data else _named(call, ring)


def _has_conways_polynomial(field: FiniteField) -> bool:
    """Tell it by the generator's norm, the least primitive root, within the reach of the tables."""
    p, degree = field.characteristic, field.degree
    if degree == 1:
        return True
    if p > _LARGEST_FIELD or p**degree > 2**64:
        return False
    return field.defining_polynomial[0] == pow(-1, degree, p) * _primitive_root(p) % p


@function(
    "Zmod Integers IntegerModRing ZmodnZ ResidueClassRing Rationals RationalField IntegerRing"
)
def _residues(call: Call) -> Value:
    if not call.arguments:
        return Ring()
    return operations.ring_modulo(call.context.whole(call.exactly(1)[0]), call.context)


@function("MatrixSpace matrix_space MatrixAlgebra MatrixRing KMatrixSpace RMatrixSpace")
def _space(call: Call) -> Value:
    call.allow("sparse")
    ring, *sizes = call.arguments or call.refuse()
    return (
        ring._replace(sizes=tuple(call.wholes(sizes))) if isinstance(ring, Ring) else call.refuse()
    )


@function("GL SL")
def _group(call: Call) -> Value:
    size, field = call.exactly(2)
    ring = field if isinstance(field, Ring) else _finite_field(call._replace(arguments=[field]))
    return _space(call._replace(arguments=[ring, size]))


@function("gen primitive_element PrimitiveElement PrimitiveRoot multiplicative_generator")
def _generator(call: Call) -> Value:
    (ring,) = call.exactly(1)
    if not isinstance(ring, Ring) or ring.generator is None:
        call.refuse()
    if call.name == "gen":
        return ring.generator
    if ring.field is None or not getattr(ring.field, "is_standard", True):
        call.refuse()
    return _primitive(call._replace(arguments=[str(ring.field.characteristic**ring.field.degree)]))


@function("One one Zero zero")
def _unit(call: Call) -> Value:
    return (
        str(int(call.name.lower() == "one"))
        if isinstance(call.exactly(1)[0], Ring)
        else call.refuse()
    )


@function("Z")
def _primitive(call: Call) -> Value:
    """Return GAP's Z(q), the root of the Conway polynomial."""
    ring = _finite_field(call)
    field = ring.field if isinstance(ring, Ring) and ring.field else call.refuse()
    p, degree = field.characteristic, field.degree
    if p**degree > (_LARGEST_FIELD if degree > 1 else 2**64):
        raise InputError(f"Z({p}^{degree}) is in too large a field; write a polynomial in z")
    return tree.name(f"z{degree}") if degree > 1 else str(_primitive_root(p))


@lru_cache(8)
def _primitive_root(p: int) -> int:
    cofactors = [(p - 1) // int(q) for q, _ in fmpz(p - 1).factor()]
    return next(g for g in range(1, p) if all(pow(g, k, p) != 1 for k in cofactors))


@function("ZmodpZObj ZmodnZObj")
def _residue(call: Call) -> Value:
    value, modulus = call.exactly(2)
    operations.ring_modulo(call.context.whole(modulus), call.context)
    return value


@function("gap:E code:E CyclotomicField")
def _root_of_unity(call: Call) -> Value:
    order = call.context.whole((call.arguments or call.refuse())[0]) or call.refuse()
    root = Node("exp", (tree.mul([tree.number(fmpq(2, order)), tree.PI, tree.IMAGINARY_UNIT]),))
    return root if call.name == "E" else _named(call, Ring(generator=root))


@function("ER QuadraticField")
def _square_root(call: Call) -> Value:
    call.allow("name", "names")
    root = tree.power(call.context.tree((call.arguments or call.refuse())[0]), tree.HALF)
    return root if call.name == "ER" else _named(call, Ring(generator=root))


@function("NumberField")
def _number_field(call: Call) -> Value:
    """Return a field whose generator is the root nearest to its embedding."""
    call.allow("name", "names", "embedding")
    context, poly = (
        call.context,
        QQ.poly(_polynomial((call.arguments or call.refuse())[0], call.context)),
    )
    if [power for _, power in QQ.factor(poly)] != [1]:
        raise InputError(f"{poly} is reducible, so it defines no field; correct it")
    roots, index = QQ.complex_roots(poly, poly.degree()), 0
    if "embedding" in call.keywords:
        near = complex(context.number(call.keywords["embedding"]))
        distances = [abs(complex(x) - near) for x in roots if isinstance(x, AlgebraicNumber)]
        index = distances.index(min(distances))
    if "embedding" not in call.keywords:
        context.doubt(
            "embedding",
            f"the field has no embedding, so its generator is read as root({poly}, 0); to settle "
            "it, give embedding= a number near the root that is meant",
        )
    return _named(call, Ring(generator=Node("root", (tuple(poly.coeffs()), index))))


@function("nthroot Surd surd CubeRoot cbrt real_root real_nth_root")
def _real_root(call: Call) -> Value:
    context, is_cubic = call.context, call.name in ("cbrt", "CubeRoot")
    value, order = [*call.exactly(1), "3"] if is_cubic else call.exactly(2)
    is_real = (
        call.name != "cbrt"
        or context.system.has_real_roots
        or call.module in ("np", "numpy", "math")
    )
    if is_real:
        return each(
            lambda x: operations.real_root(context.tree(x), context.whole(order), context), value
        )
    radicand = context.tree(value)
    if call.module not in ("sp", "sympy") and starts_with_a_minus(radicand):
        context.doubt("cbrt", "the cube root is the complex one; to settle it, write (-a)^(1/3)")
    return tree.power(radicand, fmpq(1, 3))


@function("var symbols Symbol")
def _symbols(call: Call) -> Value:
    texts = [x.content for x in call.arguments if isinstance(x, Text)]
    names = " ".join(texts).replace(",", " ").split()
    symbols: list[Value] = [call.context.symbol(name) for name in names]
    for name, symbol in zip(names, symbols, strict=True) if call.name == "var" else ():
        call.context.bind(name, symbol)
    return symbols[0] if len(symbols) == 1 else Items(symbols, call.context.line)
