"""The server speaks JSON-RPC 2.0, keeps to its schema, and outlives every error."""

import io
import json
import math
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import jsonschema
import numpy as np
import psutil
import pytest
from server_client import COMMAND, SCHEMA, VALIDATOR, Client, fault, request

import jordan_fast as jf
from jordan_fast._cli.server import clock, methods, protocol

A = [[5, 4], [-1, 1]]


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
        ("matrix_function", {"A": A, "f": "1/(x - 2) + x^2"}, [["20", "20"], ["-5", "0"]]),
        ("matrix_function", {"A": [[1]], "f": "x/s", "parameters": "s"}, [["1/s"]]),
        ("expm", {"A": [[-1, 1], [0, 0]], "t": "oo"}, [["0", "1"], ["0", "1"]]),
        ("expm", {"A": [[1]], "t": "-oo"}, [["0"]]),
        ("matrix_power", {"A": [["1/2"]], "k": "oo"}, [["0"]]),
        ("numeric.expm", {"A": [[-1]], "t": [0, "oo"]}, [[["1.0"]], [["0.0"]]]),
        ("numeric.matrix_power", {"A": [["1/2"]], "k": "oo"}, [["0.0"]]),
        ("version", {}, jf.__version__),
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
    assert json.loads(subprocess.check_output([*COMMAND, "--schema"])) == SCHEMA
    described = {
        name: rule["then"]["properties"]["params"]
        for rule in SCHEMA["$defs"]["request"]["allOf"]
        for name in rule["if"]["properties"]["method"]["enum"]
    }
    for name in methods.METHODS:
        method = methods.method_named(name)
        assert set(described[name].get("required", ())) == method.needed
        assert set(described[name]["propertyNames"]["enum"]) == method.taken
    taken = {key for name in methods.METHODS for key in methods.method_named(name).taken}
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
        ("[1 2]", -32700),
        ("[1,]", -32700),
        ("[1] 2", -32700),
        pytest.param('{"params":' + "[" * 16 + "]" * 16 + "}", -32600, id="deep"),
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
        ("matrix_function", {"A": A, "f": "exp(x)"}, -32602, "rational formula"),
        ("matrix_function", {"A": A, "f": "__import__('os').getpid()"}, -32602, "one of"),
        ("matrix_function", {"A": A, "f": "x + 9**9**9**9"}, -32602, "limit"),
        ("matrix_function", {"A": A, "f": "x", "parameters": "x"}, -32602, "rename"),
        ("jordan_form", {"A": A, "modulus": 7.5}, -32602, "integer"),
        ("jordan_form", {"A": A, "output": "html"}, -32602, "output must be"),
        ("jordan_form", {"A": A, "warnings": 1}, -32602, "true or false"),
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


@pytest.mark.parametrize(
    ("bad", "code"),
    [
        ('"A":[[1]],"A":[[1]]', -32600),
        ('"A":[[NaN]]', -32700),
        ('"A":' + "[" * 100 + "]" * 100, -32600),
        pytest.param('"A":' + "[" * 990 + "]" * 990, -32600, id="near the parser's depth"),
        pytest.param('"A":' + '[{"]\\"}":' * 20_000 + "1" + "}]" * 20_000, -32600, id="past it"),
        ('"A":[[1e99999999999999999999999]]', -32602),
        ('"A":[["\\ud800"]]', -32602),
        ('"A":[[1]],"modulus":1e999999999', -32602),
        ('"A":[[1]],"timeout":-1', -32602),
    ],
)
def test_a_batch_outlives_one_bad_request(client, bad, code):
    good = json.dumps(request("is_similar", A=A, B=A))
    line = f'[{good}, {{"jsonrpc":"2.0","id":2,"method":"centralizer","params":{{{bad}}}}} ,{good}]'
    first, second, third = client.exchange(line)
    assert first == third == {"jsonrpc": "2.0", "id": 1, "result": True}
    assert (second["id"], second["error"]["code"]) == (2, code)


def with_floats(value):
    """Return the same JSON value, with every integer written as 7.0 is."""
    if isinstance(value, dict):
        return {key: with_floats(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_floats(item) for item in value]
    return float(value) if type(value) is int else value


@pytest.mark.parametrize(
    ("method", "params"),
    [
        ("jordan_form", {"A": A, "modulus": 7, "threads": 1, "timeout": 100}),
        ("jordan_form", {"A": A, "field": 9}),
        ("jordan_form", {"A": [[0.3333333333333333]], "floats": 3}),
        ("jordan_form", {"A": A, "charpoly": {"3": 2}}),
        ("jordan_chains", {"A": {"shape": [2, 2], "entries": [[0, 1, 5]]}, "eigenvalue": 0}),
        ("matrix_power", {"A": A, "k": 10, "modulus": 7}),
        ("numeric.matrix_power", {"A": A, "k": [2, -1]}),
        ("explain", {"A": A, "start": [1, 0]}),
    ],
)
def test_a_whole_number_may_have_a_point(client, method, params):
    VALIDATOR.validate(request(method, **with_floats(params)))
    expected = client.call(method, **params)
    assert "result" in expected
    assert client.call(method, **with_floats(params)) == expected


@pytest.mark.parametrize(
    ("number", "value", "is_doubted"),
    [
        (str(2**53), 2**53, False),
        (str(2**53 + 1), 2**53 + 1, True),
        (str(-(2**53) - 1), -(2**53) - 1, True),
        ("1e+21", 10**21, True),
        (f'"{2**70}"', 2**70, False),
    ],
)
def test_a_large_whole_number_is_exact_but_doubted(client, number, value, is_doubted):
    line = json.dumps(request("matrix_power", A=[["?"]], k=1, warnings=True))
    response = client.exchange(line.replace('"?"', number))
    assert response["result"] == [[str(value)]]
    assert ["past 2^53" in warning for warning in response["warnings"]] == [True] * is_doubted


def test_warnings_go_to_the_client_or_else_to_standard_error():
    calls = [request("centralizer", A=[[1, 2**60]] * 2, warnings=w) for w in (True, None)]
    lines = "\n".join(map(json.dumps, calls))
    done = subprocess.run([*COMMAND, "--serve"], input=lines, capture_output=True, text=True)
    asked, plain = map(json.loads, done.stdout.splitlines())
    warnings = asked.pop("warnings")
    assert asked == plain
    assert warnings
    assert [done.stderr.count(warning) for warning in warnings] == [1] * len(warnings)


def freeze(process):
    """Stop a process, and wait for that: one that is only signalled may still finish a read."""
    process.suspend()
    while sys.platform != "win32" and process.status() != psutil.STATUS_STOPPED:
        time.sleep(0.002)


def test_a_child_that_hangs_or_dies_is_replaced():
    own = Client("--timeout", "100")
    large = np.random.default_rng(0).integers(-9, 10, (400, 400)).tolist()
    first_child = own.child()
    assert fault(own.call("jordan_form", A=large, timeout=0.01)) == (-32001, "TimeLimitError")
    assert own.child() == first_child  # it stopped at a checkpoint, and so is sound
    children = set()
    # Without memory, Linux kills a process. Windows never does.
    killed = (-32603, "WorkerError") if sys.platform == "win32" else (-32002, "MemoryError")
    for timeout, stop, expected in (
        (0.8, freeze, (-32001, "TimeLimitError")),  # as a call that never returns
        (100, psutil.Process.kill, killed),
    ):
        children.add(child := own.child())
        small = request("is_similar", A=A, B=A)
        own.exchange(json.dumps(small))
        batch = [small, request("jordan_form", A=large, threads=1, timeout=timeout), small]
        before = child.cpu_times().user
        own.send(f"{json.dumps(batch)}\n{json.dumps(small)}")
        while child.cpu_times().user < before + 0.1:
            time.sleep(0.002)
        stop(child)
        first, second, third = own.receive()
        assert (first["result"], fault(second), third["result"]) == (True, expected, True)
        assert own.receive()["result"] is True
    children.add(child := own.child())
    freeze(child)  # so that it reads nothing before it dies
    own.send(json.dumps(small))
    child.kill()
    assert own.receive()["result"] is True
    assert len(children | {own.child()}) == 4
    own.close()


@pytest.mark.needs("Linux")
def test_a_child_that_freezes_before_its_clock_starts_is_replaced():
    own = Client()
    freeze(child := own.child())
    assert fault(own.call("is_similar", A=A, B=A, timeout=0.1)) == (-32001, "TimeLimitError")
    assert own.child() != child
    own.close()


@pytest.mark.needs("Linux")
@pytest.mark.needs("a real processor")  # qemu makes up what a process reads of its own state
@pytest.mark.parametrize(
    ("is_frozen", "limit", "given_up_at"),
    [(True, 0, 0.7), (True, 5, 5.7), (True, 40, 40.7), (False, 5, 35.7), (True, math.inf, None)],
)
def test_when_a_child_that_says_nothing_is_given_up(monkeypatch, is_frozen, limit, given_up_at):
    now = 0
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: now))
    with subprocess.Popen([sys.executable, "-Sc", "import time; time.sleep(100)"]) as frozen:
        try:
            freeze(psutil.Process(frozen.pid))
            watched = clock.Clock(frozen.pid if is_frozen else os.getpid(), lambda: limit)
            while now < 10_000 and not watched.has_run_out():
                now += 0.1
        finally:
            frozen.kill()
    assert now >= 10_000 if given_up_at is None else now == pytest.approx(given_up_at, abs=0.11)


def test_a_child_that_was_interrupted_in_sympy_is_replaced():
    own = Client()
    child, formula = own.child(), "(x^2 + 1)^150 / (x^3 + x + 1)^150"
    for _ in range(20):  # a limit may also fall at a checkpoint
        response = own.call("matrix_function", A=jordan_block(40), f=formula, timeout=0.3)
        assert fault(response) == (-32001, "TimeLimitError")
        if own.child() != child:
            break
    assert own.child() != child
    assert "result" in own.call("expm", A=A)
    own.close()


def jordan_block(n):
    return (np.eye(n, dtype=int) + np.eye(n, k=1, dtype=int)).tolist()


def test_a_child_killed_while_it_writes_leaves_whole_lines():
    own = Client()
    child = own.child()
    matrix = np.random.default_rng(1).integers(-9, 10, (90, 90)).tolist()
    own.send(json.dumps(request("rational_jordan_form", A=matrix)))
    own.process.stdout.peek(1)  # the response has begun, and fills the pipe
    child.kill()
    assert json.loads(own.process.stdout.readline())["result"]["n"] == 90
    own.close()


@pytest.mark.needs("Unix")
def test_streams_that_do_not_block_and_no_room_on_the_disk():
    import resource

    def prepare():
        os.set_blocking(0, False)
        os.set_blocking(1, False)
        os.close(2)
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    own = Client(preexec_fn=prepare)
    assert own.call("version")["result"] == jf.__version__
    entry = int("7" * 4000)  # it is doubted on standard error
    line = json.dumps(request("jordan_chevalley", A=[[entry] * 8] * 8)).encode()
    for start in range(0, len(line), 50_000):
        own.process.stdin.write(line[start : start + 50_000])
        own.process.stdin.flush()
        time.sleep(0.01)
    own.send("")
    assert own.receive()["result"] == [[[str(entry)] * 8] * 8, [["0"] * 8] * 8]
    own.close()


def test_the_last_line_needs_no_end_and_the_server_has_a_default_limit():
    lines = "\r\n".join([json.dumps(request("is_similar", A=A, B=A))] * 2).encode()
    printed = subprocess.check_output([*COMMAND, "--serve", "--timeout", "0"], input=lines)
    assert [fault(json.loads(line))[0] for line in printed.splitlines()] == [-32001] * 2


@pytest.mark.needs("Unix")
def test_sigterm_takes_the_child_along():
    own = Client()
    child = own.child()
    own.process.terminate()
    assert own.process.communicate()[0] == b""
    assert own.process.returncode == 143
    assert not child.is_running()


@pytest.mark.skipif(sys.platform == "darwin", reason="there a child ends only once it is idle")
def test_a_busy_child_ends_with_a_parent_that_is_killed():
    own = Client()
    freeze(child := own.child())  # so that it cannot notice the end of its input
    own.process.kill()
    own.process.communicate()
    with suppress(psutil.NoSuchProcess):
        for _ in range(6000):
            if not child.is_running() or child.status() == psutil.STATUS_ZOMBIE:
                return
            time.sleep(0.01)
        child.kill()
        pytest.fail("the child has outlived its parent")


@pytest.mark.skipif(not shutil.which("node"), reason="it needs Node.js")
def test_the_client_in_the_manual(tmp_path):
    page = (Path(__file__).parents[3] / "docs" / "back-end.md").read_text()
    code, printed = re.search(r"```javascript\n(.*?)```.*?```text\n(.*?)```", page, re.S).groups()
    (tmp_path / "client.mjs").write_text(code)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run = ["node", tmp_path / "client.mjs"]
    assert subprocess.check_output(run, text=True, env=os.environ | {"PATH": path}) == printed


@pytest.mark.needs("a memory cap")
def test_a_request_too_large_to_parse_keeps_its_id_and_fails_alone():
    import resource

    client = Client()
    for process in (client.child(), psutil.Process(client.process.pid)):
        process.rlimit(resource.RLIMIT_AS, (process.memory_info().vms + (80 << 20), -1))
    large = json.dumps(request("jordan_form", A=[[1.5] * 1_500_000]) | {"id": 77})
    small = json.dumps(request("jordan_structure", A=[[1]]))
    first, middle, last = client.exchange(f"[{small},{large},{small}]")
    assert (middle["id"], fault(middle)) == (77, (protocol.OUT_OF_MEMORY, "MemoryError"))
    assert first["id"] == last["id"] == 1 and "result" in first
    client.close()


def test_a_negative_limit_is_quoted_as_it_was_sent(client):
    assert client.call("jordan_form", A=[[1]], timeout=-1)["error"]["message"].endswith("not -1")
