"""A domain says where a value's numbers live, and so how the other operand is to be read.

Beside a matrix over GF(7), 1/2 is 4. Beside one with the parameter a, the text "a" is a number.
And only where there is neither a finite field nor a parameter can anything be rounded.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpq, fmpz_mod, fq_default, nmod

from jordan_fast._domains.finite.choice import joined
from jordan_fast._domains.finite.galois import FiniteField, galois_field_of
from jordan_fast._domains.finite.prime import modulus_of, prime_field
from jordan_fast._domains.functions.elements import Formula, RationalFunction
from jordan_fast._expressions import tree
from jordan_fast._expressions.tree import Node
from jordan_fast._input.decimals import Floats
from jordan_fast._input.entries import EntryReader, mixed_with_a_finite_field
from jordan_fast._linalg.extension import Element
from jordan_fast._linalg.field import EntryField, Extension, Field
from jordan_fast._linalg.types import Scalar


class Domain(NamedTuple):
    finite: FiniteField | None = None  # for an eigenvalue, the field of its matrix's entries
    parameters: tuple[Node, ...] = ()

    @classmethod
    def of_field(cls, field: Field) -> Domain:
        while isinstance(field, Extension) and not isinstance(field, EntryField):
            field = field.base
        if isinstance(field, FiniteField):
            return cls(field)
        return cls(None, tuple(field.names.values()) if isinstance(field, EntryField) else ())

    @classmethod
    def of_element(cls, element: Scalar | int) -> Domain:
        if isinstance(element, nmod | fmpz_mod):
            return cls(prime_field(modulus_of(element)))
        if isinstance(element, fq_default):
            return cls(galois_field_of(element))
        if isinstance(element, Element):
            return cls.of_field(element._field)
        if isinstance(element, RationalFunction):
            return cls(None, tuple(element._ring.parameters.values()))
        if isinstance(element, Formula):
            return cls(None, tuple(tree.names_in(element._node())))
        return COMPLEX

    @classmethod
    def of_elements(cls, elements: Iterable[Scalar | int]) -> Domain:
        domain = COMPLEX
        for element in elements:
            if type(element) is not fmpq and (domain := domain | cls.of_element(element)).finite:
                break  # the elements of one value never lie over different finite fields
        return domain

    def __or__(self, other: Domain) -> Domain:
        """Return the domain that holds both, or raise InputError."""
        if other is COMPLEX or other == self:
            return self
        finite = self.finite if other.finite is None else joined(self.finite, other.finite)
        parameters = tuple(dict.fromkeys(self.parameters + other.parameters))
        if finite is not None and parameters:
            raise mixed_with_a_finite_field()
        return Domain(finite, parameters)

    @property
    def can_be_rounded(self) -> bool:
        return self.finite is None and not self.parameters

    def reader(self, floats: Floats | None = None) -> EntryReader:
        reader = EntryReader(floats)
        reader.any_shape = True
        if self.finite is not None:
            reader.bring_field(self.finite)
        else:
            reader.declare(self.parameters)
        return reader

    def read(self, number: object, floats: Floats | None = None) -> Scalar:
        """Read a number as an entry is read. The result may lie in a larger domain."""
        reader = self.reader(floats)
        _, (element,) = reader.in_one_field([reader.read(number)])
        return Domain(reader.target).image(element)

    def image(self, element: Scalar | int) -> Scalar:
        """Return an element of a smaller domain as one of this domain, so that they can meet."""
        if self.finite is None:
            return fmpq(element) if isinstance(element, int) else element
        if isinstance(element, Formula):
            raise mixed_with_a_finite_field()
        if isinstance(element, fmpq) and element.q % self.finite.characteristic == 0:
            raise ZeroDivisionError(f"{element} has no value modulo {self.finite.characteristic}")
        if isinstance(element, Element) and element._field.characteristic:
            if element._field.base != self.finite:
                raise TypeError(
                    f"{element} is a root over {element._field.base}, which has no one place in "
                    f"{self.finite}; find the form with field={self.finite.characteristic}**k"
                )
            return element
        return self.finite.residue_of(
            fmpq(element) if type(element) is int else element, "this number"
        )


COMPLEX = Domain()
