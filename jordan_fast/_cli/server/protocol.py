"""This module parses and writes the messages of JSON-RPC 2.0. It knows nothing of matrices."""

from __future__ import annotations

import json
import re
from typing import NamedTuple, NoReturn, TypeAlias

MAX_LINE_BYTES = 2**26
MAX_DEPTH = 16
MAX_BATCH = 100_000

PARSE_ERROR, INVALID_REQUEST, METHOD_NOT_FOUND, INVALID_PARAMS = -32700, -32600, -32601, -32602
INTERNAL_ERROR, TIME_LIMIT, OUT_OF_MEMORY = -32603, -32001, -32002

Digits: TypeAlias = tuple[str]  # a number as it was typed, unless it is a short integer
Value: TypeAlias = "bool | int | str | Digits | list[Value] | dict[str, Value] | None"

_TOO_DEEP = f"arrays and objects are nested more than {MAX_DEPTH} deep"
_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_ONE_KIND = bytes.maketrans(b"{}", b"[]")


class Failure(Exception):
    """A failure becomes an error object. `kind` names the class of the exception behind it."""

    def __init__(self, code: int, kind: str, message: str) -> None:
        super().__init__(code, kind, message)

    def member(self) -> bytes:
        code, kind, message = self.args
        error = {"code": code, "message": message, "data": {"type": kind}}
        return b'"error":' + encoded(error)


class Request(NamedTuple):
    method: str
    params: dict[str, Value] | list[Value]
    is_notification: bool


def _integer(text: str) -> int | Digits:
    return int(text) if len(text) < 1000 else (text,)


def _no_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a JSON number")


def _members(pairs: list[tuple[str, Value]]) -> dict[str, Value]:
    if len(members := dict(pairs)) < len(pairs):
        raise Failure(INVALID_REQUEST, "InputError", "an object names a member twice; keep one")
    return members


_DECODER = json.JSONDecoder(
    parse_float=lambda text: (text,),
    parse_int=_integer,
    parse_constant=_no_constant,
    object_pairs_hook=_members,
)


def _past_a_limit(what: str) -> Failure:
    return Failure(INVALID_REQUEST, "LimitError", f"{what}, the limit")


def parsed(line: bytes) -> Value:
    if len(line) - line.endswith(b"\n") > MAX_LINE_BYTES:
        raise _past_a_limit(f"a line has more than {MAX_LINE_BYTES:,} bytes")
    try:
        message: Value = _DECODER.decode(line.decode().removeprefix("\ufeff"))
    except RecursionError:
        raise _past_a_limit(_TOO_DEEP) from None
    except ValueError as error:
        advice = "send one whole JSON message on each line, in UTF-8"
        raise Failure(PARSE_ERROR, "InputError", f"Parse error: {error}; {advice}") from None
    if line.count(b"[") + line.count(b"{") > MAX_DEPTH:
        brackets = _STRING.sub(b"", line).translate(_ONE_KIND, _NOT_BRACKETS)
        for _ in range(MAX_DEPTH):
            brackets = brackets.replace(b"[]", b"")
        if brackets:
            raise _past_a_limit(_TOO_DEEP)
    if isinstance(message, list) and len(message) > MAX_BATCH:
        raise _past_a_limit(f"a batch has more than {MAX_BATCH:,} requests")
    return message


def encoded(value: object) -> bytes:
    return _ENCODER.encode(value).encode()


def as_float(value: Value) -> Value | float:
    """Return a number as a float, and anything else as it is."""
    if type(value) is int:
        return float(str(value))
    return float(value[0]) if isinstance(value, tuple) else value


def _is_id(value: Value) -> bool:
    return value is None or type(value) in (int, str, tuple)


def request_in(message: Value) -> Request:
    def invalid(reason: str) -> Failure:
        return Failure(INVALID_REQUEST, "InputError", f"Invalid Request: {reason}")

    if not isinstance(message, dict):
        raise invalid("send an object, or an array of them that is not empty")
    if message.get("jsonrpc") != "2.0":
        raise invalid('"jsonrpc" must be "2.0"')
    if not isinstance(method := message.get("method"), str):
        raise invalid('"method" must be a string')
    if not isinstance(params := message.get("params", {}), dict | list):
        raise invalid('"params" must be an object')
    if not _is_id(message.get("id")):
        raise invalid('"id" must be a string, a number or null')
    return Request(method, params, "id" not in message)


def response(message: Value, member: bytes) -> bytes:
    """Return the response to a message, given its "result" or "error" member."""
    given = message.get("id") if isinstance(message, dict) else None
    own = given[0] if isinstance(given, tuple) else json.dumps(given if _is_id(given) else None)
    return b'{"jsonrpc":"2.0","id":%s,%s}' % (own.encode(), member)
