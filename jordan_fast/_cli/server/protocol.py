"""The messages of JSON-RPC 2.0, and those between the server's two processes.

Nothing here knows of matrices, so the parent can use it without loading the library.
"""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import NamedTuple, NoReturn, TypeAlias

MAX_LINE_BYTES = 2**26
MAX_DEPTH = 16
MAX_BATCH = 100_000

PARSE_ERROR, INVALID_REQUEST, METHOD_NOT_FOUND, INVALID_PARAMS = -32700, -32600, -32601, -32602
INTERNAL_ERROR, TIME_LIMIT, OUT_OF_MEMORY = -32603, -32001, -32002

# The parent sends the child one request on a line. Each line that comes back starts with one of:
READING = b"A"  # nothing more: the request has begun to arrive
STARTED = b"S"  # the seconds of a time limit that starts now
RESPONSE = b"R"  # the response, which for a notification is empty
LAST_RESPONSE = b"L"  # the same, from a child that is no longer sound


class Number(NamedTuple):
    """A JSON number as it was typed. Only integers of up to 15 digits are parsed as `int`."""

    text: str


Value: TypeAlias = "bool | int | str | Number | list[Value] | dict[str, Value] | None"


class Request(NamedTuple):
    method: str
    params: dict[str, Value] | list[Value]
    is_notification: bool


class Failure(Exception):
    """A failure becomes an error object. `kind` names the class of the exception behind it."""

    def __init__(self, code: int, kind: str, message: str) -> None:
        super().__init__(message)
        self.code, self.kind = code, kind

    def members(self) -> dict[str, object]:
        return {"error": {"code": self.code, "message": str(self), "data": {"type": self.kind}}}


_TOO_DEEP = f"arrays and objects are nested more than {MAX_DEPTH} deep"
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"')
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|(?P<opening>[\[{])|(?P<closing>[\]}])')
_SPACE = re.compile(r"[ \t\r\n]*+")
_BATCH = re.compile(rb"(?:\xef\xbb\xbf)?[ \t\r]*+\[(?![ \t\r]*+\])")  # one that is not empty
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_TO_SQUARE_BRACKETS = bytes.maketrans(b"{}", b"[]")
_TO_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_DEPTH_OF_PARAMS = 2
_SHORT_DIGITS = 15  # which every client can hold exactly


def _integer(text: str) -> int | Number:
    return int(text) if len(text.lstrip("-")) <= _SHORT_DIGITS else Number(text)


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a JSON number")


def _distinct_members(pairs: list[tuple[str, Value]]) -> dict[str, Value]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise Failure(INVALID_REQUEST, "InputError", "an object names a member twice; keep one")
    return members


def _envelope_members(pairs: list[tuple[str, Value]]) -> dict[str, Value]:
    """Keep of an object only what is needed to answer for a request without running it."""
    counts = Counter(name for name, _ in pairs)
    wanted = ("jsonrpc", "id", "method", "params", "timeout")
    return {name: value if counts[name] == 1 else None for name, value in pairs if name in wanted}


_STRICT = {"parse_constant": _refuse_constant, "object_pairs_hook": _distinct_members}
_DECODER = json.JSONDecoder(parse_float=Number, parse_int=_integer, **_STRICT)  # type: ignore[arg-type]
_SHORT_INTEGER_DECODER = json.JSONDecoder(parse_float=Number, **_STRICT)  # type: ignore[arg-type]
_ENVELOPE_DECODER = json.JSONDecoder(
    parse_float=Number, parse_int=_integer, object_pairs_hook=_envelope_members
)
_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False, allow_nan=False)


def past_a_limit(what: str) -> Failure:
    return Failure(INVALID_REQUEST, "LimitError", f"{what}, the limit")


def _not_parsed(error: ValueError | RecursionError) -> Failure:
    if isinstance(error, RecursionError):
        return past_a_limit(_TOO_DEEP)
    advice = "send one whole JSON message on each line, in UTF-8"
    return Failure(PARSE_ERROR, "InputError", f"Parse error: {error}; {advice}")


def _text(line: bytes) -> str:
    return line.decode().removeprefix("\ufeff")


def parsed(line: bytes) -> Value:
    """Return the JSON value of one request, or raise a Failure."""
    has_long_digits = b"0" * (_SHORT_DIGITS + 1) in line.translate(_TO_ZEROS)
    decoder = _DECODER if has_long_digits else _SHORT_INTEGER_DECODER  # which stays in C
    try:
        message: Value = decoder.decode(_text(line))
    except (ValueError, RecursionError) as error:
        raise _not_parsed(error) from None
    if line.count(b"[") + line.count(b"{") > MAX_DEPTH:
        brackets = _STRING.sub(b"", line).translate(_TO_SQUARE_BRACKETS, _NOT_BRACKETS)
        for _ in range(MAX_DEPTH):  # each pass removes the innermost level
            brackets = brackets.replace(b"[]", b"")
        if brackets:
            raise past_a_limit(_TOO_DEEP)
    return message


def envelope(line: bytes) -> Value:
    """Return what can be told of a request that has failed, such as its id, or else None."""
    try:
        text = _text(line)
        message, _, stop = _envelope_at(text, _after_space(text, 0))
    except (ValueError, RecursionError, MemoryError):
        return None
    return message if _after_space(text, stop) == len(text) else None


def _envelope_at(text: str, start: int) -> tuple[Value, str, int]:
    """Return the envelope of the JSON value at `start`, a text for that value, and where it stops.

    Python's parser is recursive. A value that is too deep for it is cut down to one level more than
    we allow, so that it still has its id, and is still refused. Of one that is too large for the
    memory, only the outer members are parsed.
    """
    try:
        message, stop = _ENVELOPE_DECODER.raw_decode(text, start)
    except RecursionError:
        shallow, stop = _emptied(text, start, MAX_DEPTH + 1)
        return _ENVELOPE_DECODER.decode(shallow), shallow, stop
    except MemoryError:
        outline, stop = _emptied(text, start, _DEPTH_OF_PARAMS)
        message = _ENVELOPE_DECODER.decode(outline)
    return message, text[start:stop], stop


def _emptied(text: str, start: int, level: int) -> tuple[str, int]:
    """Return the value at `start` with its containers of one level emptied, and where it stops."""
    kept, kept_from, depth = [], start, 0
    for token in _STRING_OR_BRACKET.finditer(text, start):
        if token.lastgroup == "opening":
            depth += 1
            if depth == level:
                kept.append(text[kept_from : token.end()])
        elif token.lastgroup == "closing":
            if depth == level:
                kept_from = token.start()
            depth -= 1
        if depth == 0:
            return "".join([*kept, text[kept_from : token.end()]]), token.end()
    return text[start:], len(text)  # its brackets never close, so it fails again


def is_batch(line: bytes) -> bool:
    return _BATCH.match(line) is not None


def split_batch(line: bytes) -> list[bytes]:
    """Return the text of each request in a batch. Only the line's syntax is checked here."""
    requests: list[bytes] = []
    try:
        text = _text(line)
        separator = text.index("[")
        while not requests or text.startswith(",", separator):
            _, request, stop = _envelope_at(text, _after_space(text, separator + 1))
            requests.append(request.encode())
            separator = _after_space(text, stop)
            if len(requests) > MAX_BATCH:
                raise past_a_limit(f"a batch has more than {MAX_BATCH:,} requests")
        if not text.startswith("]", separator):
            raise json.JSONDecodeError("Expecting ',' delimiter", text, separator)
        if (end := _after_space(text, separator + 1)) < len(text):
            raise json.JSONDecodeError("Extra data", text, end)
    except (ValueError, RecursionError) as error:
        raise _not_parsed(error) from None
    return requests


def _after_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position


def timeout_in(params: Value, default: float | None) -> Value | float:
    """Return a request's time limit: a float, None, or a bad value for the caller to refuse."""
    given = params.get("timeout") if isinstance(params, dict) else None
    if type(given) is int and given >= 0:
        return float(given)
    if isinstance(given, Number):
        return float(given.text)
    return default if given is None else given


def _is_id(value: Value) -> bool:
    return value is None or type(value) in (int, str, Number)


def request_in(message: Value) -> Request:
    def invalid(reason: str) -> Failure:
        return Failure(INVALID_REQUEST, "InputError", f"Invalid Request: {reason}")

    if not isinstance(message, dict):
        raise invalid("send an object, or an array of them that is not empty")
    method, params = message.get("method"), message.get("params", {})
    if message.get("jsonrpc") != "2.0":
        raise invalid('"jsonrpc" must be "2.0"')
    if not isinstance(method, str):
        raise invalid('"method" must be a string')
    if not isinstance(params, dict | list):
        raise invalid('"params" must be an object')
    if not _is_id(message.get("id")):
        raise invalid('"id" must be a string, a number or null')
    return Request(method, params, "id" not in message)


def response(message: Value, members: dict[str, object]) -> bytes:
    """Return the response to a message, given its "result" or "error" and any other members."""
    given = message.get("id") if isinstance(message, dict) else None
    if isinstance(given, Number):
        identity = given.text
    else:
        identity = _ENCODER.encode(given if _is_id(given) else None)
    return f'{{"jsonrpc":"2.0","id":{identity},{_ENCODER.encode(members)[1:]}'.encode()
