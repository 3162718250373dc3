"""Every verifier is right or refuses, however a number is spelt and whichever field holds a claim.

Each relation gives two spellings u and v of one number. Each claim is a template in u and v whose
truth follows from u = v. It is tried as it is, with u for v, where it must be judged, and with
v + 1/1000 for v, where it must be judged the other way.
"""

import itertools

import flint
import pytest
import sympy

import jordan_fast as jf

RELATIONS = {
    "logarithms": ("log(4)", "2*log(2)"),
    "logarithms of products": ("log(6)", "log(2) + log(3)"),
    "an exponential of a logarithm": ("exp(log(3) + 1)", "3*exp(1)"),
    "a power": ("2^pi", "exp(pi*log(2))"),
    "arctangents": ("pi/4", "atan(1/2) + atan(1/3)"),
    "an arcsine": ("pi/6", "asin(1/2)"),
    "a double angle": ("sin(2)", "2*sin(1)*cos(1)"),
    "Euler's formula": ("cos(1)", "(exp(I) + exp(-I))/2"),
    "nested radicals": ("sqrt(2) + sqrt(3)", "sqrt(5 + 2*sqrt(6))"),
    "a radical of pi": ("sqrt(pi)", "gamma(1/2)"),
    "a parameter": ("a", "log(exp(a))"),
}
ONE, NILPOTENT = [[1, 0], [0, 1]], [[0, 1], [0, 0]]


def claims(u, v):
    """Yield a name, a verifier, its arguments, and the truth if u = v and if they differ."""
    gap = f"({v}) - ({u})"
    diagonal, block = [[u, 0], [0, v]], [[u, 1], [0, v]]
    eigenvectors = [[1, 1], [0, gap]]
    yield "singular P", jf.verify, (block, eigenvectors, diagonal), False, True
    yield "one block", jf.verify, (block, ONE, block), True, False
    yield "two blocks", jf.verify, (diagonal, ONE, diagonal), True, True
    yield "the equation", jf.verify, ([[u]], [[1]], [[v]]), True, False
    yield "a zero column", jf.verify, ([[1]], [[gap]], [[1]]), False, True
    yield "a zero in J", jf.verify, (ONE, ONE, [[1, 0], [gap, 1]]), True, False
    yield "a one in J", jf.verify, (NILPOTENT, ONE, [[0, f"1 + {gap}"], [0, 0]]), True, False
    yield "a rational form", rational, (block, ONE, block), True, False
    yield "a rational form respelt", rational, ([[u]], [[1]], [[v]]), True, False
    yield "a Frobenius form", frobenius, (diagonal, ONE, diagonal), True, False
    turn = [[u, 1], [-1, v]]
    yield "a real pair", real, (turn, ONE, turn), True, False
    flat = [[1, gap], [f"-({gap})", 1]]
    yield "a real form", real, (flat, ONE, flat), True, True

    joint = jf.verify_joint_form
    yield "singular joint P", joint, ([block], eigenvectors, [diagonal]), False, True
    yield "one part", joint, ([block], ONE, [block]), True, False
    yield "commuting", joint, ([diagonal, NILPOTENT], ONE, [diagonal, NILPOTENT]), True, False
    apart = [[u, 0, 0], [0, 9, 0], [0, 0, v]]
    yield "a split part", joint, ([apart], sympy.eye(3), [apart]), False, True

    drazin = jf.verify_drazin_inverse
    yield "an inverse", drazin, ([[u]], [[f"1/({v})"]]), True, False
    yield "nilpotent", drazin, ([[0, 1], [gap, 0]], [[0, 0], [0, 0]]), True, False
    yield "a zero inverse", drazin, ([[0]], [[gap]]), True, False

    intertwiners = jf.verify_intertwiners
    yield "a solution", intertwiners, ([[u]], [[v]], [[[1]]]), True, False
    yield "no solution", intertwiners, ([[u]], [[v]], []), False, True
    yield "a dependent basis", intertwiners, (ONE, [[1]], [[[1], [u]], [[1], [v]]]), False, True
    yield "a respelt solution", intertwiners, (NILPOTENT, [[0]], [[[1], [gap]]]), True, False

    kronecker = jf.verify_kronecker_form
    yield "a finite block", kronecker, (block, ONE, ONE, ONE), True, False
    yield "a scaled pencil", kronecker, ([[0]], [[u]], [[f"1/({v})"]], [[1]]), True, False
    yield "singular S", kronecker, ([[0]], [[0]], [[gap]], [[1]]), False, True


def rational(*claim, **options):
    return jf.verify(*claim, form="rational", **options)


def frobenius(*claim, **options):
    return jf.verify(*claim, form="frobenius", **options)


def real(*claim, **options):
    return jf.verify(*claim, form="real", **options)


def verdict(verifier, arguments):
    """Return what a verifier says, or None if it refuses. `diagnose` must agree with `verify`."""
    try:
        answer = verifier(*arguments, parameters="a")
    except jf.InputError as error:
        assert "cannot be" in str(error) and "simplify" in str(error), error
        return None
    if verifier is jf.verify:
        assert answer == (not jf.diagnose(*arguments, parameters="a"))
    return answer


@pytest.mark.parametrize("relation", RELATIONS)
def test_a_claim_under_a_relation_is_judged_rightly_or_refused(relation):
    for name, verifier, arguments, truth, _ in claims(*RELATIONS[relation]):
        allowed = [truth] if relation == "nested radicals" else [truth, None]
        assert verdict(verifier, arguments) in allowed, name


@pytest.mark.parametrize("relation", ["logarithms", "arctangents", "a parameter"])
def test_a_claim_that_hangs_on_no_relation_is_judged(relation):
    u, v = RELATIONS[relation]
    for name, verifier, arguments, truth, _ in claims(u, u):
        assert verdict(verifier, arguments) is truth, name
    for name, verifier, arguments, _, truth in claims(u, f"{v} + 1/1000"):
        assert verdict(verifier, arguments) is truth, name


def test_a_refusal_names_the_quantity():
    with pytest.raises(jf.InputError, match=r"log\(4\).*equals.*log\(2\).*row 1, column 1 of A P"):
        jf.verify([["log(4)"]], [[1]], [["2*log(2)"]])


def test_one_sure_fault_outweighs_a_doubt():
    A, J = [["log(4)", 0], [0, 1]], [["2*log(2)", 0], [0, 2]]
    fault = "A P and P J differ in column 2. Column 2 is not an eigenvector for 2."
    assert jf.diagnose(A, ONE, J) == [fault]
    assert jf.verify_drazin_inverse(A, [["1/(2*log(2))", 0], [0, 2]]) is False


def test_roots_over_a_field_with_a_relation():
    """Our own roots, of x^2 - log(4), beside a spelling of A that their field does not hold."""
    P, J = jf.jordan_form([[0, 1], ["log(4)", 0]])
    assert jf.verify([[0, 1], ["log(4)", 0]], P, J)
    assert not jf.verify([[0, 1], ["3*log(2)", 0]], P, J)
    assert verdict(jf.verify, ([[0, 1], ["2*log(2)", 0]], P, J)) is None


def test_a_root_without_a_formula_beside_a_parameter():
    A = [[0, 1, 0, 0], [0, 0, 1, 0], ["a", 1, 0, 0], [0, 0, 0, "a"]]
    P, J = jf.jordan_form(A, parameters="a")
    assert jf.verify(A, P, J, parameters="a") and not rational(A, P, J, parameters="a")
    P[0, 1] += 1
    assert jf.diagnose(A, P, J, parameters="a") == ["A P and P J differ in column 2."]


@pytest.mark.parametrize(("slope", "is_real"), [(9, True), (-1, False)])
@pytest.mark.parametrize("constant", ["pi", "a"])
def test_roots_without_a_formula_may_be_real(constant, slope, is_real):
    A = [[0, 1, 0], [0, 0, 1], [constant, slope, 0]]
    assert real(A, *jf.jordan_form(A, parameters="a"), parameters="a") is is_real


@pytest.mark.parametrize("unreal", ["I*pi", "log(-2)", "I*a", "sqrt(-pi)"])
def test_a_real_form_has_no_unreal_formula(unreal):
    assert not real([[2]], [[unreal]], [[2]], parameters="a")
    assert not real([[unreal]], [[1]], [[unreal]], parameters="a")
    assert real([["sqrt(pi)"]], [["log(2)*a"]], [["sqrt(pi)"]], parameters="a")


def larger_fields():
    """Yield options, x^2 + b x + c as (b, c), its roots, and a number of a still larger field."""
    four, sixteen, large = (flint.fq_default_ctx(2, degree) for degree in (2, 4, 8))
    z, w = four.gen(), sixteen.gen()
    yield {"modulus": 2}, (1, 1), (z, z + 1), w
    yield {"field": 2}, (1, 1), (w**5, w**10), w
    yield {}, (1, 1), (z, z + 1), z
    roots = [x for x in (w**k for k in range(15)) if x**2 + x + w**5 == 0]
    yield {}, (1, z), roots, large.gen()
    nine = flint.fq_default_ctx(3, 2).gen()
    yield {"modulus": 3}, (0, 1), (nine**2, nine**6), nine
    yield {}, (0, 1), (sympy.I, -sympy.I), sympy.sqrt(2) + sympy.I
    yield {}, (0, -2), (sympy.sqrt(2), -sympy.sqrt(2)), sympy.pi * sympy.sqrt(2)


@pytest.mark.parametrize(("options", "coefficients", "roots", "scale"), list(larger_fields()))
def test_claims_over_a_larger_field(options, coefficients, roots, scale):
    (b, c), (r, s) = coefficients, roots
    A, scaled, back = [[0, -c], [1, -b]], [[scale, 0], [0, scale]], [[1 / scale, 0], [0, 1 / scale]]
    P, J = [[-s, -r], [1, 1]], [[r, 0], [0, s]]
    twice, swapped = ([[-s, -s], [1, 1]], [[r, 0], [0, r]]), (P, [[s, 0], [0, r]])
    for (basis, form), truth in (((P, J), True), (twice, False), (swapped, False)):
        assert jf.verify(A, basis, form, **options) is truth
        assert (not jf.diagnose(A, basis, form, **options)) is truth
        assert jf.verify_joint_form([A, ONE], basis, [form, ONE], **options) is truth
    for form in (None, "rational", "frobenius"):
        assert jf.verify(A, scaled, A, form=form, **options)
    assert not rational(A, P, J, **options)
    if "field" not in options:  # there it is the field of all the matrices
        assert jf.verify_kronecker_form(A, ONE, scaled, back, **options)
        assert not jf.verify_kronecker_form(A, ONE, scaled, ONE, **options)
        assert jf.verify_intertwiners(A, A, [scaled, A], **options)
        assert not jf.verify_intertwiners(A, A, [scaled, ONE], **options)
        assert not jf.verify_drazin_inverse(ONE, scaled, **options)
        assert jf.verify_drazin_inverse(scaled, back, **options)


def test_a_modulus_that_only_p_brings_holds_for_the_whole_claim():
    P = flint.nmod_mat(ONE, 5)
    for top, corner in itertools.product((3, 8, "1/2"), (0, 5, "5/2")):
        form = [[top, 1], [corner, 3]]
        assert jf.verify([[3, 1], [0, 8]], P, form)
        assert jf.verify_joint_form([[[3, 1], [0, 8]]], P, [form])
