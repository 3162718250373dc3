"""The server speaks JSON-RPC 2.0, keeps to its schema, and outlives every error."""

import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import jordan_fast as jf
from jordan_fast._cli.server import methods, protocol

COMMAND = [sys.executable, "-m", "jordan_fast"]
SCHEMA = json.loads(subprocess.check_output([*COMMAND, "--schema"]))
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
A = [[5, 4], [-1, 1]]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it finds the child in /proc")


class Client:
    def __init__(self, *flags):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([*COMMAND, "--serve", *flags], **pipes)

    def send(self, line):
        self.process.stdin.write((line if isinstance(line, bytes) else line.encode()) + b"\n")
        self.process.stdin.flush()

    def receive(self):
        VALIDATOR.validate(response := json.loads(self.process.stdout.readline()))
        return response

    def exchange(self, line):
        self.send(line)
        return self.receive()

    def call(self, method, **params):
        return self.exchange(json.dumps(request(method, **params)))

    def child(self):
        self.call("jordan_structure", A=A)
        pid = self.process.pid
        return int(Path(f"/proc/{pid}/task/{pid}/children").read_text())

    def close(self):
        assert self.process.communicate() == (b"", None)
        assert self.process.returncode == 0


def request(method, **params):
    return {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}


def fault(response):
    return response["error"]["code"], response["error"]["data"]["type"]


@pytest.fixture(scope="module")
def client():
    yield (own := Client())
    own.close()


@pytest.mark.parametrize("method", [name for name in methods.METHODS if "jordan_" in name][:5])
@pytest.mark.parametrize("options", [{}, {"modulus": 7}, {"field": 4}])
def test_a_result_is_what_save_writes(client, method, options):
    matrix = [[1, 2, 0], [1, 0, 0], [0, 1, "1/3"]]
    VALIDATOR.validate(request(method, A=matrix, **options))
    response = client.call(method, A=matrix, **options)
    if method == "real_jordan_form" and options:
        assert fault(response) == (-32602, "InputError")
    else:
        loaded = jf.load(io.StringIO(json.dumps(response["result"])))
        assert loaded == getattr(jf, method)(matrix, **options)


@pytest.mark.parametrize(
    ("method", "params", "result"),
    [
        ("is_similar", {"A": A, "B": [[3, 1], [0, 3]]}, True),
        ("similarity", {"A": A, "B": [[3, 0], [0, 3]]}, None),
        ("similarity", {"A": [[1, 0], [0, 2]], "B": [[2, 0], [0, 1]]}, [["0", "1"], ["1", "0"]]),
        ("verify", {"A": [[2]], "P": [[0]], "J": [[2]]}, False),
        ("diagnose", {"A": [[2]], "P": [[1]], "J": [[2]], "form": None}, []),
        ("jordan_chevalley", {"A": [[2]]}, [[["2"]], [["0"]]]),
        ("expm", {"A": [["a"]], "t": "t", "parameters": ["a", "t"]}, [["exp(a*t)"]]),
        ("matrix_power", {"A": [[0.1]], "k": 2}, [["1/100"]]),
        ("matrix_power", {"A": {"shape": [1, 1], "entries": [[0, 0, "1/2"]]}, "k": -1}, [["2"]]),
        ("matrix_function", {"A": [[1]], "f": "sin"}, [["sin(1)"]]),
        ("numeric.sqrtm", {"A": [[4]]}, [["2.0"]]),
        ("drazin_inverse", {"A": [[2, 2], [0, 0]], "modulus": 7}, [["4", "4"], ["0", "0"]]),
        ("verify_drazin_inverse", {"A": [[2]], "X": [[0]]}, False),
        ("verify_intertwiners", {"A": [[2]], "B": [[2]], "basis": [[[1]]]}, True),
        ("verify_kronecker_form", {"A": [[2]], "B": [[2]], "S": [[1]], "T": [["1/2"]]}, True),
        ("verify_joint_form", {"matrices": [[[2]]], "P": [[3]], "forms": [[[1]]]}, False),
    ],
)
def test_other_results(client, method, params, result):
    VALIDATOR.validate(request(method, **params))
    assert client.call(method, **params) == {"jsonrpc": "2.0", "id": 1, "result": result}


@pytest.mark.parametrize("options", [{}, {"modulus": 7}, {"field": 4}])
@pytest.mark.parametrize(
    ("method", "params"),
    [
        ("kronecker_form", {"A": [[1, 0, 2]], "B": [[0, "1/3", 0]]}),
        ("joint_form", {"matrices": [[[0, 3], [1, 0]], [[1, 3], [1, 1]]]}),
        ("intertwiners", {"A": A, "B": [[3]]}),
        ("centralizer", {"A": A}),
    ],
)
def test_a_result_of_several_matrices_is_what_save_writes(client, method, params, options):
    VALIDATOR.validate(request(method, **params, **options))
    result = client.call(method, **params, **options)["result"]
    assert jf.load(io.StringIO(json.dumps(result))) == getattr(jf, method)(**params, **options)


def test_a_bad_matrix_in_a_list_is_named(client):
    response = client.call("joint_form", matrices=[A, [[1, 2], [1, {}]]])
    assert response["error"]["message"].startswith("matrices: matrix 1: entry [1, 1]")


def test_the_schema_names_every_method_and_argument():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    own = SCHEMA["$defs"]["request"]["properties"]
    assert set(own["method"]["enum"]) == set(methods.METHODS)
    taken = {name for method in methods.METHODS for name in methods.arguments_of(method)[1]}
    assert set(own["params"]["properties"]) == taken
    assert not VALIDATOR.is_valid(request("jordan_form", A="matrix.csv"))


def test_digits_are_read_as_typed(client):
    long, line = "7" * 5000, '{"jsonrpc":"2.0","id":%s,"method":"matrix_power","params":%s}'
    client.send(line % ("1.50", f'{{"A":[[{long}]],"k":1}}'))
    expected = f'{{"jsonrpc":"2.0","id":1.50,"result":[["{long}"]]}}\n'
    assert client.process.stdout.readline() == expected.encode()
    params = '{"A":[[0.10000000000000000001]],"k":1,"floats":"decimal"}'
    assert client.exchange(line % ('"a"', params))["result"] == [[f"{10**19 + 1}/{10**20}"]]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ('{"jsonrpc": "2.0", "method": "foobar, "params": "bar", "baz]', -32700),
        (b'"\xff"', -32700),
        ('{"jsonrpc": "2.0", "method": "jordan_form", "params": {"A": [[NaN]]}}', -32700),
        ('{"jsonrpc": "2.0", "method": 1, "params": "bar"}', -32600),
        ('{"jsonrpc": "1.0", "method": "jordan_form"}', -32600),
        ('{"jsonrpc": "2.0", "method": "jordan_form", "id": [1]}', -32600),
        ('{"jsonrpc": "2.0", "method": "jordan_form", "params": {"A": [[1]], "A": [[2]]}}', -32600),
        ("[]", -32600),
        pytest.param("[" * 17 + "]" * 17, -32600, id="deep"),
        pytest.param("[" * 10**6, -32600, id="deeper"),
        pytest.param(lambda: b" " * (protocol.MAX_LINE_BYTES + 1) + b"1", -32600, id="huge"),
    ],
)
def test_a_bad_line(client, line, code):
    response = client.exchange(line() if callable(line) else line)
    assert (response["id"], response["error"]["code"]) == (None, code)
    assert "result" in client.call("jordan_structure", A=A)


@pytest.mark.parametrize(
    ("method", "params", "code", "words"),
    [
        ("read_matrix", {"path": "a.csv"}, -32601, "choose from"),
        ("load", {"path": "a.json"}, -32601, "choose from"),
        ("jordan_form", {"A": "a.csv"}, -32602, "A: give a list of rows"),
        ("jordan_form", {}, -32602, "needs A"),
        ("jordan_form", {"A": A, "executor": "x"}, -32602, "'executor' is unknown"),
        ("jordan_form", {"A": [[1, 2]]}, -32602, "square"),
        ("jordan_form", {"A": [[True]]}, -32602, "row 1, column 1"),
        ("jordan_form", {"A": [["__import__('os')"]]}, -32602, "row 1, column 1"),
        ("jordan_form", {"A": {"shape": [1, 1], "entries": [[0, 0, 1]] * 2}}, -32602, "twice"),
        ("jordan_form", {"A": A, "timeout": "5"}, -32602, "number of seconds"),
        ("jordan_form", {"A": A, "timeout": 0}, -32001, "stage"),
        ("matrix_function", {"A": A, "f": "sympify"}, -32602, "one of"),
    ],
)
def test_a_bad_request(client, method, params, code, words):
    response = client.call(method, **params)
    assert (response["id"], response["error"]["code"]) == (1, code)
    assert words in response["error"]["message"]


def test_batches_and_notifications(client):
    quiet = {"jsonrpc": "2.0", "method": "jordan_form", "params": {"A": "bad"}}
    for silent in (json.dumps(quiet), json.dumps([quiet, quiet]), ""):
        client.send(silent)
    by_position = request("jordan_form") | {"id": None, "params": [A]}
    batch = [request("is_similar", A=A, B=A), quiet, 1, by_position]
    first, second, third = client.exchange(json.dumps(batch))
    assert (first["result"], fault(second)[0], fault(third)[0]) == (True, -32600, -32602)


def processor_time(pid):
    return int(Path(f"/proc/{pid}/stat").read_text().split()[13])


@on_linux
def test_a_child_that_hangs_or_dies_is_replaced():
    own = Client("--timeout", "100")
    large = np.random.default_rng(0).integers(-9, 10, (600, 600)).tolist()
    assert fault(own.call("jordan_form", A=large, timeout=0.01)) == (-32001, "TimeLimitError")
    children = set()
    for timeout, kill, expected in (
        (0.8, signal.SIGSTOP, (-32001, "TimeLimitError")),  # as a call that never returns
        (100, signal.SIGKILL, (-32002, "MemoryError")),  # as the system does without memory
    ):
        children.add(child := own.child())
        small = request("is_similar", A=A, B=A)
        batch = [small, request("jordan_form", A=large, threads=1, timeout=timeout), small]
        own.send(f"{json.dumps(batch)}\n{json.dumps(small)}")
        first = own.process.stdout.read(len('[{"jsonrpc":"2.0","id":1,"result":true}'))
        before = processor_time(child)
        while processor_time(child) < before + 3:
            time.sleep(0.002)
        os.kill(child, kill)
        first, second, third = json.loads(first + own.process.stdout.readline())
        assert (first["result"], fault(second), third["result"]) == (True, expected, True)
        assert own.receive()["result"] is True
    assert len(children | {own.child()}) == 3
    assert "result" in own.call("jordan_form", A=A)
    own.close()


def test_the_last_line_needs_no_end_and_the_server_has_a_default_limit():
    lines = "\r\n".join([json.dumps(request("is_similar", A=A, B=A))] * 2).encode()
    printed = subprocess.check_output([*COMMAND, "--serve", "--timeout", "0"], input=lines)
    assert [fault(json.loads(line))[0] for line in printed.splitlines()] == [-32001] * 2


@on_linux
def test_sigterm_takes_the_child_along():
    own = Client()
    child = own.child()
    own.process.terminate()
    assert own.process.communicate()[0] == b""
    assert own.process.returncode == 143
    assert not Path(f"/proc/{child}").exists()


@pytest.mark.skipif(not shutil.which("node"), reason="it needs Node.js")
def test_the_client_in_the_manual(tmp_path):
    page = (Path(__file__).parents[3] / "docs" / "back-end.md").read_text()
    code, printed = re.search(r"```javascript\n(.*?)```.*?```text\n(.*?)```", page, re.S).groups()
    (tmp_path / "client.mjs").write_text(code)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run = ["node", tmp_path / "client.mjs"]
    assert subprocess.check_output(run, text=True, env=os.environ | {"PATH": path}) == printed
