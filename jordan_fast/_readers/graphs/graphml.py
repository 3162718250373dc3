"""This module reads GraphML, and expands no entity.

NetworkX would pass its weights through floats.
"""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import NamedTuple, NoReturn
from xml.parsers import expat

from jordan_fast import InputError
from jordan_fast._input.entries import EntryReader
from jordan_fast._input.networks import Arc
from jordan_fast._readers.file import File
from jordan_fast._readers.graphs.graph import Graph, check_ends
from jordan_fast._readers.graphs.weights import is_weight, samples_of, weight_among
from jordan_fast._runtime.errors import excerpt
from jordan_fast._runtime.time_limits import checkpoint

_START = re.compile(r"<(?:\w+:)?graphml[\s>]")


class _Element(NamedTuple):
    tag: str
    line: int
    attributes: dict[str, str]
    data: dict[str, str]  # by key; a key's own default is under ""
    text: list[str]

    def needed(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"line {self.line}: this <{self.tag}> has no {name}; add it")
        return self.attributes[name]


def fits(file: File) -> bool:
    text = file.text
    return text[:1000].lstrip().startswith("<") and bool(_START.search(text, 0, 10_000))


def read(file: File, reader: EntryReader) -> Graph:
    found = _elements(file.text)
    if len(found["graph"]) != 1 or found["hyperedge"]:
        raise InputError("it must hold one graph, with none nested and no hyperedges; flatten it")
    keys = _keys(found["key"], "edge")
    declared = {key.attributes.get("id") for key in found["key"]}
    for name in {name for edge in found["edge"] for name in edge.data} - declared:
        keys.setdefault(name, [_Element("key", 1, {"id": name}, {}, [])])
    given = samples_of(element.data for element in found["edge"])
    samples = {
        name: [
            value for key in own for value in (*given.get(key.needed("id"), ()), *key.data.values())
        ]
        for name, own in keys.items()
    }
    weights = keys.get(weight_among(samples, reader) or "", [])
    usual = found["graph"][0].attributes.get("edgedefault") == "directed"
    if unused := list(filter(is_weight, set().union(*(e.attributes for e in found["edge"])))):
        reader.doubt(
            "attribute",
            f"an <edge> has {excerpt(unused[0])}, which GraphML does not define, and it is not "
            "used; to settle it, write it as <data>",
        )
    arcs = []
    for edge in found["edge"]:
        is_directed = edge.attributes.get("directed", str(int(usual))) in ("true", "1")
        ends = edge.needed("source"), edge.needed("target")
        arcs.append(Arc(*ends, _value(edge, weights, "1"), not is_directed, edge.line))
    return check_ends(Graph(_names(found["node"], _keys(found["key"], "node")), arcs))


def _keys(keys: list[_Element], owner: str) -> dict[str, list[_Element]]:
    """Group the keys by name. NetworkX declares one for each type that an attribute has."""
    named: dict[str, list[_Element]] = {}
    for key in keys:
        if key.attributes.get("for", "all") in (owner, "all"):
            named.setdefault(key.attributes.get("attr.name") or key.needed("id"), []).append(key)
    return named


def _value(element: _Element, keys: list[_Element], otherwise: str) -> str:
    given = {element.data[name] for key in keys if (name := key.needed("id")) in element.data}
    values = given or {key.data[""] for key in keys if "" in key.data} or {otherwise}
    if len(values) > 1:
        raise InputError(
            f"line {element.line}: this <{element.tag}> has two values for one attribute; keep one"
        )
    return values.pop()


def _names(nodes: list[_Element], keys: dict[str, list[_Element]]) -> dict[Hashable, str]:
    """Return the ids, unless they are n0, n1, ..., as igraph writes them beside the real names."""
    labels = keys.get("name") or keys.get("label", [])
    are_counted = all(node.needed("id") == f"n{k}" for k, node in enumerate(nodes))
    names: dict[Hashable, str] = {}
    for node in nodes:
        if (key := node.needed("id")) in names:
            raise InputError(f"line {node.line}: the id {excerpt(key)} is used twice; change one")
        names[key] = _value(node, labels, key) if are_counted else key
    return names


def _elements(text: str) -> dict[str, list[_Element]]:
    found: dict[str, list[_Element]] = {
        tag: [] for tag in ("key", "graph", "node", "edge", "hyperedge")
    }
    parser = expat.ParserCreate()
    path = [_Element("", 0, {}, {}, [])]

    def start(tag: str, attributes: dict[str, str]) -> None:
        checkpoint()
        element = _Element(tag.rpartition(":")[2], parser.CurrentLineNumber, attributes, {}, [])
        if element.tag in found and path[-1].tag in ("graphml", "graph", "node", "edge"):
            found[element.tag].append(element)
        path.append(element)

    def end(_: str) -> None:
        element = path.pop()
        if element.tag in ("data", "default"):
            path[-1].data[element.attributes.get("key", "")] = "".join(element.text).strip()
        elif element.tag in found or element.tag == "graphml":
            if stray := "".join(element.text).strip():
                raise InputError(
                    f"line {element.line}: {excerpt(stray)} stands in this <{element.tag}> but "
                    "in no <data>; put it in one, or remove it"
                )
        elif element.tag != "desc":  # as yEd's labels, which lie deep inside a <data>
            path[-1].text.extend(element.text)
        element.text.clear()

    def refuse(*_: object) -> NoReturn:
        raise InputError(f"line {parser.CurrentLineNumber}: entities are not expanded; remove it")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda piece: path[-1].text.append(piece)
    parser.EntityDeclHandler = refuse
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(
            f"line {error.lineno}: this is not valid XML ({expat.ErrorString(error.code)}); "
            "it may be cut short"
        ) from None
    return found
