"""SymPy asks only the outermost expression for its integral, or for its leading term.

So the sums, products and powers that hold a sum over roots get a subclass, which answers those two
questions, and differs in nothing else.
"""

from __future__ import annotations

from contextlib import suppress

import sympy

from jordan_fast._functions.symbolic.growth import dominant_term
from jordan_fast._functions.symbolic.integrals import integral


class Integrable:
    __slots__ = ()

    def _eval_Integral(self: sympy.Expr, *limits: object, **assumptions: bool) -> sympy.Expr:
        plain = sympy.Integral(sympy.Dummy(), *limits) if limits else None
        if plain is None and len(self.free_symbols) != 1:
            raise ValueError(f"name the variable of integration for {self}")
        found = self
        for own in plain.limits if plain is not None else [tuple(self.free_symbols)]:
            found = integral(found, *own)
        if plain is not None and plain.function.could_extract_minus_sign():
            found = -found
        # SymPy's `integrate` rebuilds the result from its arguments, and a number has none.
        return found if found.args else sympy.Add(found, 0, evaluate=False)


def _marked(kind: type[sympy.Expr]) -> type[sympy.Expr]:
    class Marked(Integrable, kind):  # type: ignore[misc]
        __slots__ = ()
        func = property(lambda _: kind)

        def _eval_as_leading_term(self, x: sympy.Symbol, logx: object, cdir: int) -> sympy.Expr:
            if not all(own.is_meromorphic(x, 0) for own in self.atoms(sympy.RootSum)):
                with suppress(sympy.PoleError):
                    return dominant_term(self, x, cdir)
            return kind._eval_as_leading_term(self, x, logx, cdir)

        def __eq__(self, other: object) -> bool:
            return isinstance(other, kind) and bool(self.args == other.args)

        def __hash__(self) -> int:
            return int(super().__hash__())

        def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
            return kind, self.args

        @classmethod
        def _from_args(cls, *arguments: object, **keywords: object) -> sympy.Expr:
            return kind._from_args(*arguments, **keywords)

    Marked.__name__ = kind.__name__  # SymPy hashes, sorts and prints by the name
    return Marked


_MARKED = {kind: _marked(kind) for kind in (sympy.Add, sympy.Mul, sympy.Pow)}


def _mark(expression: sympy.Expr) -> sympy.Expr:
    if (kind := _MARKED.get(type(expression))) is None:
        return expression
    found = sympy.Expr.__new__(kind, *expression.args)
    found.is_commutative = all(part.is_commutative for part in expression.args)
    return found


def register(kind: type) -> None:
    """Let the expressions that hold this class have their subclass. No other is touched."""
    for own in (kind, *_MARKED.values()):
        sympy.Basic._constructor_postprocessor_mapping[own] = {
            plain.__name__: [_mark] for plain in _MARKED
        }
