"""This module lists everything that `jordan_fast` exports."""

from jordan_fast import (
    InputError,
    JordanError,
    LimitError,
    MissingExtraError,
    ProofError,
    ReadWarning,
    TimeLimitError,
    WorkerError,
)
from jordan_fast._api.claims import (
    verify_drazin_inverse,
    verify_intertwiners,
    verify_joint_form,
    verify_kronecker_form,
)
from jordan_fast._api.files import read_graph, read_matrix
from jordan_fast._api.forms import (
    frobenius_form,
    jordan_chains,
    jordan_form,
    jordan_structure,
    rational_jordan_form,
    real_jordan_form,
)
from jordan_fast._api.functions import expm, matrix_function, matrix_power
from jordan_fast._api.matrix_polynomials import polynomial_form
from jordan_fast._api.orders import multiplicative_order
from jordan_fast._api.pencils import kronecker_form
from jordan_fast._api.realizations import minimal_realization
from jordan_fast._api.relations import is_similar, jordan_chevalley, similarity
from jordan_fast._api.roots import matrix_roots, real_logarithm
from jordan_fast._api.running import show_config, within
from jordan_fast._api.several import (
    centralizer,
    drazin_inverse,
    intertwiners,
    joint_form,
)
from jordan_fast._api.teaching import diagnose, explain, random_matrix, verify
from jordan_fast._api.worksheets import worksheet
from jordan_fast._functions.roots import MatrixRoots
from jordan_fast._results.cases import Branch, Case
from jordan_fast._results.chains import JordanChains
from jordan_fast._results.forms import FrobeniusForm, JordanForm, JordanStructure
from jordan_fast._results.intertwiners import Intertwiners
from jordan_fast._results.joint import JointForm, JointPart
from jordan_fast._results.kronecker import KroneckerForm
from jordan_fast._results.loading.reading import load
from jordan_fast._results.polynomial_form import PolynomialForm
from jordan_fast._results.spectrum import Block
from jordan_fast._teaching.explanation import Explanation
from jordan_fast._teaching.steps import Step
from jordan_fast._teaching.worksheet import Worksheet
from jordan_fast._values.dense_matrices import ExactMatrix
from jordan_fast._values.matrix import Matrix
from jordan_fast._values.polynomials import Polynomial
from jordan_fast._values.scalar import Scalar
from jordan_fast._values.scalars import AlgebraicNumber, FiniteFieldElement, Formula
from jordan_fast._values.sparse_matrix import SparseMatrix
from jordan_fast._version import __version__

__all__ = [
    "AlgebraicNumber",
    "Block",
    "Branch",
    "Case",
    "ExactMatrix",
    "Explanation",
    "FiniteFieldElement",
    "Formula",
    "FrobeniusForm",
    "InputError",
    "Intertwiners",
    "JointForm",
    "JointPart",
    "JordanChains",
    "JordanError",
    "JordanForm",
    "JordanStructure",
    "KroneckerForm",
    "LimitError",
    "Matrix",
    "MatrixRoots",
    "MissingExtraError",
    "Polynomial",
    "PolynomialForm",
    "ProofError",
    "ReadWarning",
    "Scalar",
    "SparseMatrix",
    "Step",
    "TimeLimitError",
    "WorkerError",
    "Worksheet",
    "__version__",
    "centralizer",
    "diagnose",
    "drazin_inverse",
    "explain",
    "expm",
    "frobenius_form",
    "intertwiners",
    "is_similar",
    "joint_form",
    "jordan_chains",
    "jordan_chevalley",
    "jordan_form",
    "jordan_structure",
    "kronecker_form",
    "load",
    "matrix_function",
    "matrix_power",
    "matrix_roots",
    "minimal_realization",
    "multiplicative_order",
    "polynomial_form",
    "random_matrix",
    "rational_jordan_form",
    "read_graph",
    "read_matrix",
    "real_jordan_form",
    "real_logarithm",
    "show_config",
    "similarity",
    "verify",
    "verify_drazin_inverse",
    "verify_intertwiners",
    "verify_joint_form",
    "verify_kronecker_form",
    "within",
    "worksheet",
]
