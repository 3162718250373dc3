"""Open a file of any version."""

from __future__ import annotations

from collections.abc import Callable
from os import PathLike
from typing import IO

from jordan_fast import InputError
from jordan_fast._linalg.field import EntryField
from jordan_fast._readers.documents import parse_json
from jordan_fast._readers.files import naming
from jordan_fast._readers.text import decode, read_bytes
from jordan_fast._results.chains import JordanChains
from jordan_fast._results.findings import Branches, Cases
from jordan_fast._results.forms import FrobeniusForm, JordanForm, JordanStructure
from jordan_fast._results.intertwiners import Intertwiners
from jordan_fast._results.joint import JointForm
from jordan_fast._results.kronecker import KroneckerForm
from jordan_fast._results.loading import dense, findings, pencils, scaled, several, sparse
from jordan_fast._results.loading.fields import Saved, field_of
from jordan_fast._results.loading.values import Integer
from jordan_fast._results.output import saving
from jordan_fast._results.polynomial_form import PolynomialForm
from jordan_fast._runtime.errors import Refuted, excerpt
from jordan_fast._runtime.time_limits import bounded

OfOneMatrix = JordanForm | FrobeniusForm | JordanStructure | JordanChains
Result = OfOneMatrix | KroneckerForm | PolynomialForm | JointForm | Intertwiners

# The kinds of result in versions 4 and 5, by their "form". Each function reads one, and proves it.
_KINDS: dict[str, Callable[[Saved, EntryField], Result]] = {
    "kronecker": pencils.kronecker_form,
    "polynomial": pencils.polynomial_form,
    "scaled": scaled.scaled_result,
    "joint": several.joint_form,
    "intertwiners": several.intertwiners,
    "common_intertwiners": several.common_intertwiners,
}


def _in_either_layout(saved: Saved) -> Result:
    """Load a file of version 3, which adds fields to both layouts."""
    n = saved.get("n")
    size = int(n) if isinstance(n, Integer) and len(n) < 18 else 0
    return (
        sparse.proved(saved)
        if saving.is_sparse_kind(saved.get("form"), size)
        else dense.proved(saved)
    )


def _by_kind(saved: Saved) -> Result:
    kind = saved.get("form")
    if not isinstance(kind, str) or kind not in _KINDS:
        raise Refuted('"form" is unknown')
    return _KINDS[kind](saved, field_of(saved))


_VERSIONS: dict[str, Callable[[Saved], Result]] = {
    str(saving.DENSE_VERSION): dense.proved,
    str(saving.SPARSE_VERSION): sparse.proved,
    "3": _in_either_layout,
    str(saving.SEVERAL_VERSION): _by_kind,
    str(saving.DERIVED_VERSION): _by_kind,
}


def _proved(saved: object) -> Result:
    if not isinstance(saved, dict) or str(saved.get("version")) not in _VERSIONS:
        raise Refuted('"of" is not a saved result')
    return _VERSIONS[str(saved["version"])](saved)


@bounded
def load(
    path: str | PathLike[str] | IO[str] | IO[bytes], *, timeout: float | None = None
) -> Result | Cases | Branches:
    """Return the result that `save` wrote, proved again.

    Args:
        path: A path or an open file, of any format version so far. It may be gzipped.
        timeout: The seconds after which the call is stopped.

    Returns:
        A result of the class that was saved, or the list of cases or of branches.

    Raises:
        InputError: The file is damaged, its claim is false, or its version is newer.

    Examples:
        >>> jordan_form([[5, 4], [-1, 1]]).save("form.json")
        >>> load("form.json").J
        [3, 1]
        [0, 3]
    """
    with naming(path):
        saved = parse_json(decode(read_bytes(path)), Integer)
        if not isinstance(saved, dict) or saved.get("format") != saving.FORMAT:
            raise InputError(
                "this is not a result saved by jordan_fast; read a matrix with read_matrix"
            )
        if (version := str(saved.get("version"))) not in _VERSIONS:
            raise InputError(
                f"it has format version {excerpt(version)}, and this jordan_fast "
                f"reads versions up to {len(_VERSIONS)}; if the file is newer, upgrade jordan_fast"
            )
        try:
            is_a_list = saved.get("form") in findings.KINDS
            result = (
                findings.proved(saved, _proved(saved.get("of"))) if is_a_list else _proved(saved)
            )
            # Whatever else the file says must follow from what was proved.
            expected = parse_json("".join(saving.json_pieces(result._items())))
            assert isinstance(expected, dict)
            for key in (*expected, *saved):
                if saved.get(key) != expected.get(key):
                    raise Refuted(f"{excerpt(key)} does not agree with the rest")
        except Refuted as refutation:
            raise InputError(
                f"the file is damaged or was edited: {refutation}; "
                "restore it, or compute the result again"
            ) from None
        return result
