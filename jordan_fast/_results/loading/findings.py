"""Saved cases and branches. They are found and proved again from the result that the file holds."""

from __future__ import annotations

from jordan_fast._notation.json_trees import loaded_tree
from jordan_fast._results.base import Result
from jordan_fast._results.findings import Branches, Cases
from jordan_fast._results.forms import _Result
from jordan_fast._results.loading.fields import Saved
from jordan_fast._results.parametric import Parametric
from jordan_fast._runtime.errors import Refuted

KINDS = ("cases", "branches")


def proved(saved: Saved, source: Result) -> Cases | Branches:
    if saved.get("form") == "cases" and isinstance(source, Parametric):
        return source.cases()
    if isinstance(source, _Result) and len(source.parameters) == 1:
        return source._splitting(loaded_tree(saved.get("value")))
    raise Refuted('"of" is not a result that has cases or branches')
