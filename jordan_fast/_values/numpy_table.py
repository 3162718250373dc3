"""Which of NumPy's functions take our values, and what they are given. All others are refused.

Over a finite field or with parameters, only functions that are known to stay exact are served.
Complex numbers can always be rounded, so the numerical functions serve them too.
"""

from __future__ import annotations

from enum import Enum, auto


class Numbers(Enum):
    """The kind of field that the numbers of a call lie in."""

    RATIONAL = "the rationals"
    COMPLEX = "the complex numbers"
    FORMULAS = "formulas in parameters"
    RESIDUES = "a finite field"  # GF(p), whose elements have integer representatives
    GALOIS = "a finite field that is not prime"


class Argument(Enum):
    """The arrays that a function gets in place of our values."""

    EXACT = auto()  # of objects, whose own arithmetic stays in the field
    ROUNDED = auto()  # of doubles
    REPRESENTATIVES = auto()  # of the integers from 0 to p - 1
    INTEGERS = auto()  # the same without a bound, for a result that is reduced afterwards


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


# These move entries, test them for zero and equality, or use the four operations alone.
_IN_ANY_FIELD = _names("""
    append apply_along_axis apply_over_axes array array2string array_repr array_split array_str
    asanyarray asarray ascontiguousarray asfortranarray atleast_1d atleast_2d atleast_3d block
    broadcast_arrays broadcast_to choose column_stack compress concatenate copy copyto delete diag
    diag_indices_from diagflat diagonal dsplit dstack empty_like expand_dims extract fftshift
    fill_diagonal flip fliplr flipud full_like hsplit hstack ifftshift insert matrix_transpose
    may_share_memory meshgrid moveaxis ndim ones_like _ones_like pad place put put_along_axis
    putmask ravel repack_fields repeat reshape resize result_type roll rollaxis rot90 select shape
    shares_memory size sliding_window_view split squeeze stack stack_arrays swapaxes take
    take_along_axis tile transpose tril tril_indices_from triu triu_indices_from unstack vsplit
    vstack where zeros_like

    all any argwhere array_equal array_equiv count_nonzero equal flatnonzero logical_and logical_not
    logical_or logical_xor nonzero not_equal trim_zeros

    add convolve cross cumprod cumsum cumulative_prod cumulative_sum diff divide dot ediff1d einsum
    inner kron matmul matrix_power mean multi_dot multiply nancumprod nancumsum nanprod nansum
    negative outer polyadd polyder polymul polysub polyval positive power prod reciprocal square
    subtract sum tensordot trace vander
""")
# Rounding could change these, so they get exact fractions. Over GF(p) they get representatives.
_OF_ORDERED_NUMBERS = _names("""
    absolute amax amin argmax argmin argpartition argsort bitwise_and bitwise_or bitwise_xor clip
    gcd greater greater_equal intersect1d isin lcm less less_equal lexsort max maximum min minimum
    nanargmax nanargmin nanmax nanmin partition ptp remainder searchsorted setdiff1d setxor1d sign
    sort union1d unique unique_all unique_counts unique_inverse unique_values
""")
OF_SETS = _names("intersect1d isin setdiff1d setxor1d union1d")  # they test equality of elements
_OF_FRACTIONS = _names("""
    average ceil conjugate floor floor_divide imag left_shift median real right_shift trunc
""")
_OF_REPRESENTATIVES = _names("""
    bincount bitwise_count conjugate histogram histogram_bin_edges histogramdd iscomplex ix_
    nan_to_num real_if_close save savetxt savez savez_compressed sort_complex vecdot
""")
_NUMERICAL = _names("""
    allclose angle arccos arccosh arcsin arcsinh arctan arctan2 arctanh around astype bincount
    can_cast cbrt common_type copysign corrcoef correlate cos cosh cov deg2rad degrees digitize
    divmod exp exp2 expm1 fabs fix float_power fmax fmin fmod frexp geomspace gradient heaviside
    histogram histogram2d histogram_bin_edges histogramdd hypot i0 interp isclose iscomplex
    iscomplexobj isfinite isinf isnan isneginf isposinf isreal isrealobj ix_ ldexp linspace log
    log10 log1p log2 logaddexp logaddexp2 logn logspace matvec modf nan_to_num nanmean nanmedian
    nanpercentile nanquantile nanstd nanvar nextafter percentile piecewise poly polydiv polyfit
    polyint quantile rad2deg radians real_if_close rint roots round save savetxt savez
    savez_compressed signbit sin sinc sinh sort_complex spacing sqrt std tan tanh trapezoid trapz
    unstructured_to_structured unwrap var vdot vecdot vecmat

    cholesky cond det eig eigh eigvals eigvalsh inv lstsq matrix_norm matrix_rank norm pinv qr
    slogdet solve svd svdvals tensorinv tensorsolve vector_norm

    fft fft2 fftn hfft ifft ifft2 ifftn ihfft irfft irfft2 irfftn rfft rfft2 rfftn
""")
# These only add and multiply, so over GF(p) they may work in the integers, which is far quicker.
OF_RINGS = _names("""
    add convolve cumsum diff dot einsum inner kron matmul multiply negative outer square subtract
    sum tensordot trace
""")
DIVIDING = _names("average divide mean median power reciprocal")  # integers would give floats
SELECTING = _names("amax amin clip max maximum min minimum sort unique")  # these return entries
WRITING = _names("copyto fill_diagonal place put put_along_axis putmask")
# These work on each row by itself unless told otherwise, so on a column they do next to nothing.
ALONG_ROWS = _names("""
    argpartition argsort corrcoef cov cross diff fft ifft inner irfft partition rfft sort
    sort_complex trapezoid trapz unwrap vecdot
""")
_ROUNDED = _OF_ORDERED_NUMBERS | _OF_FRACTIONS | _NUMERICAL
OF_POLYNOMIALS = _names("polyadd polyder polydiv polyint polymul polysub polyval roots")
WAYS_OUT = {
    Numbers.RATIONAL: "convert to floats first",
    Numbers.COMPLEX: "convert to floats first",
    Numbers.FORMULAS: "give the parameters values with subs(), or use to_sympy()",
    Numbers.RESIDUES: "use the value's own methods, or take its integers with numpy.array(x, int)",
    Numbers.GALOIS: "use the value's own methods, such as a matrix's inv(), det() and rank()",
}
_ALSO_EXACT = {
    Numbers.RATIONAL: _OF_ORDERED_NUMBERS | _OF_FRACTIONS,
    Numbers.COMPLEX: _names("conjugate"),
    Numbers.FORMULAS: _names("absolute average conjugate"),
    Numbers.RESIDUES: _names(""),
    Numbers.GALOIS: _names("clip iscomplex ix_ lexsort nan_to_num real_if_close"),
}


def argument_of(name: str, numbers: Numbers) -> Argument | None:
    """Return what the function of this name is given, or None if it is refused."""
    if name in _IN_ANY_FIELD or name in _ALSO_EXACT[numbers]:
        return Argument.EXACT
    if numbers is Numbers.RESIDUES and name in _OF_ORDERED_NUMBERS | _OF_REPRESENTATIVES:
        return Argument.REPRESENTATIVES
    if numbers in (Numbers.RATIONAL, Numbers.COMPLEX) and name in _ROUNDED:
        return Argument.ROUNDED
    return None
